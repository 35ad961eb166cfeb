package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/tenor/tenor/internal/input/textfile"
)

// decode makes the file's text UTF-8, with lines that end in \n.
func (f *File) decode(data []byte) error {
	raw, err := io.ReadAll(io.LimitReader(textfile.NewReader(bytes.NewReader(data)), maxBytes+1))
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", f.name, err)
	case len(raw) > maxBytes:
		return fmt.Errorf("%s: the text is larger than %d MiB: split the file", f.name, maxBytes>>20)
	}
	text := strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", textfile.ByteOrderMark, "").Replace(string(raw))
	f.text = strings.TrimSuffix(text, "\x1a") // DOS marks the end of a file
	f.isXML = startsLikeXML.MatchString(f.text)
	isUTF8 := utf8.ValidString(f.text)
	isGuessed := !isUTF8 && f.options.Encoding == nil
	if err := f.checkLines(isGuessed); err != nil || isUTF8 {
		return err
	}
	if f.text, err = cmp.Or(f.options.Encoding, charmap.Windows1252).NewDecoder().String(f.text); isGuessed {
		f.noteGuess()
	}
	return err
}

// noteGuess quotes the first line that depends on the code page.
func (f *File) noteGuess() {
	at := max(0, strings.IndexFunc(f.text, func(r rune) bool { return r >= utf8.RuneSelf }))
	start := max(strings.LastIndexByte(f.text[:at], '\n')+1, at-30)
	sample, _, _ := strings.Cut(f.text[start:], "\n")
	f.notes = append(f.notes, fmt.Sprintf("%s:%d: the file is not UTF-8, so its encoding is guessed to be Windows-1252, which gives %.60q: if that is wrong, give --encoding",
		f.name, strings.Count(f.text[:at], "\n")+1, sample))
}

func (f *File) checkLines(isGuessed bool) error {
	number := 0
	for line := range strings.Lines(f.text) {
		number++
		switch {
		case strings.ContainsFunc(line, func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' }):
			return f.errorAt(number, errors.New("the line holds a control character: remove it"))
		case len(line) > maxLineBytes && !f.isXML:
			return f.errorAt(number, fmt.Errorf("the line is longer than %d KiB", maxLineBytes>>10))
		case isGuessed && !likeWindows1252(line):
			return f.errorAt(number, errors.New("the file is neither all UTF-8 nor all Windows-1252: save it as UTF-8, or give --encoding"))
		}
	}
	return nil
}

// likeWindows1252 is false for a line with some UTF-8 in it, with a byte that
// the code page lacks, or with a word in another alphabet.
func likeWindows1252(line string) bool {
	const mostAccentsTogether = 3
	accents := 0
	for i, r := range line {
		switch {
		case r < utf8.RuneSelf:
			accents = 0
		case r != utf8.RuneError, charmap.Windows1252.DecodeByte(line[i]) == utf8.RuneError, accents == mostAccentsTogether:
			return false
		case line[i] != 0xa0: // no-break spaces come in runs
			accents++
		}
	}
	return true
}

// trimmed strips each cell of the space around it, visible or not.
func trimmed(cells []string) []string {
	for i, cell := range cells {
		cells[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	}
	return cells
}

func blank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}

// meansNothing knows the ways of writing "no value". Some could be names.
func meansNothing(cell string, kind Kind) bool {
	cell = strings.ToLower(cell)
	if strings.HasPrefix(cell, "#n/a ") { // a terminal adds the reason
		return true
	}
	switch cell {
	case "n/a", "#n/a":
		return true
	case "na", "n.a.", "null", "none", "nan", "-", "--", "–", "—":
		return kind != Text
	}
	return false
}

// isFormulaError knows what a spreadsheet leaves where it could not work a value out.
func isFormulaError(cell string) bool {
	return slices.Contains([]string{"#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"}, cell)
}

// Key returns a name's letters and digits in lower case, so that "Clean Price"
// and "clean_price" are equal.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}
