package message

import (
	"encoding/binary"
	"errors"
	"fmt"
	"unicode"
	"unicode/utf8"
)

// Limits on text, in bytes of UTF-8.
const (
	MaxNameBytes = 64
	MaxNoteBytes = 512
)

// Participant names a firm. Like every name it is 1 to MaxNameBytes of text
// without control characters, and its case matters.
type Participant string

// Market names a market.
type Market string

// Basket names a pool of general collateral.
type Basket string

// User names a person or program that logs in.
type User string

// Label is any other name, such as a trader's, a link's or a time zone's.
type Label string

// Currency is an ISO 4217 code.
type Currency string

// Calendar names a set of business days, such as TARGET.
type Calendar string

// Rulebook names a rulebook profile, such as brokertec-repo-2024.
type Rulebook string

// Clearing is Bilateral or the name of a clearing house.
type Clearing string

// Bilateral marks a market without a clearing house.
const Bilateral Clearing = "bilateral"

// Tenor names a repo's dates by convention, such as ON or SPOT1W.
type Tenor string

// ISIN names a security.
type ISIN string

// Valid reports whether the ISIN has the form and check digit of ISO 6166.
func (i ISIN) Valid() bool {
	if len(i) != 12 {
		return false
	}
	digits := make([]int, 0, 24)
	for at, c := range []byte(i) {
		switch {
		case c >= 'A' && c <= 'Z' && at < 11:
			value := int(c-'A') + 10
			digits = append(digits, value/10, value%10)
		case c >= '0' && c <= '9' && at >= 2:
			digits = append(digits, int(c-'0'))
		default:
			return false
		}
	}
	sum := 0
	for at, digit := range digits {
		if (len(digits)-at)%2 == 0 {
			digit *= 2
		}
		sum += digit/10 + digit%10
	}
	return sum%10 == 0
}

// Note is free text of up to MaxNoteBytes.
type Note string

// Check reports text that is empty, too long or not printable.
func (n Note) Check() error { return checkText(string(n), MaxNoteBytes) }

// NoteOf makes any text a valid Note, by cutting it and replacing what is not
// printable.
func NoteOf(text string) Note {
	note := make([]byte, 0, len(text))
	for _, r := range text {
		if !printable(r) {
			r = '?'
		}
		if len(note)+utf8.RuneLen(r) > MaxNoteBytes {
			break
		}
		note = utf8.AppendRune(note, r)
	}
	return Note(note)
}

// checkName passes most names, short ones in ASCII, by looking at their two ends.
func checkName(name string) error {
	le, text := binary.LittleEndian, []byte(name)
	switch size := len(text); {
	case size >= 8 && size <= 16:
		if oddBytes(le.Uint64(text))|oddBytes(le.Uint64(text[size-8:])) == 0 {
			return nil
		}
	case size >= 4 && size < 8:
		if oddBytes(uint64(le.Uint32(text))|uint64(le.Uint32(text[size-4:]))<<32) == 0 {
			return nil
		}
	}
	return checkText(name, MaxNameBytes)
}

const eachByte = 0x0101010101010101

// oddBytes is zero if a word is all printable ASCII. Any other byte borrows when a
// space is taken from it, or has its top bit set once 1 is added.
func oddBytes(word uint64) uint64 {
	return ((word - ' '*eachByte) | (word + eachByte)) & (0x80 * eachByte)
}

var errEmpty = errors.New("is empty")

func checkText(text string, maxBytes int) error {
	if text == "" {
		return errEmpty
	}
	if len(text) > maxBytes {
		return fmt.Errorf("is %d bytes long (at most %d)", len(text), maxBytes)
	}
	for i := range len(text) {
		if text[i]-' ' > '~'-' ' {
			return checkRunes(text)
		}
	}
	return nil
}

func checkRunes(text string) error {
	for _, r := range text {
		if r == utf8.RuneError {
			return fmt.Errorf("%q is not valid UTF-8", text)
		}
		if !printable(r) {
			return fmt.Errorf("%q has a control character", text)
		}
	}
	return nil
}

// printable names fixed ranges rather than Unicode's tables, which change with
// the Go release: a journaled name must always read the same way.
func printable(r rune) bool {
	reordersText := r >= 0x2028 && r <= 0x202e || r >= 0x2066 && r <= 0x2069
	return !unicode.IsControl(r) && !reordersText && r != utf8.RuneError
}
