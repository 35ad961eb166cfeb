package table

import (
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

// readText returns the file as UTF-8 with lines that end in \n.
func (t *Table) readText(source io.Reader) (string, error) {
	raw, err := io.ReadAll(io.LimitReader(textfile.NewReader(source), maxBytes+1))
	text := string(raw)
	switch {
	case err != nil:
		return "", fmt.Errorf("%s: %w", t.name, err)
	case len(text) > maxBytes:
		return "", fmt.Errorf("%s: the text is larger than %d MiB: split the file", t.name, maxBytes>>20)
	case strings.HasPrefix(text, "PK\x03\x04"), strings.HasPrefix(text, "\xd0\xcf\x11\xe0"):
		return "", fmt.Errorf("%s: this is a workbook or an archive: save it as CSV", t.name)
	}
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", textfile.ByteOrderMark, "").Replace(text)
	text = strings.TrimSuffix(text, "\x1a") // DOS marks the end of a file
	t.isXML = startsLikeXML.MatchString(text)
	if err := t.checkLines(text); err != nil {
		return "", err
	}
	if utf8.ValidString(text) {
		return text, nil
	}
	return charmap.Windows1252.NewDecoder().String(text)
}

func (t *Table) checkLines(text string) error {
	number, isUTF8 := 0, utf8.ValidString(text)
	for line := range strings.Lines(text) {
		number++
		switch {
		case strings.ContainsFunc(line, func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' }):
			return t.errorAt(number, errors.New("the line holds a control character: remove it"))
		case len(line) > maxLineBytes && !t.isXML:
			return t.errorAt(number, fmt.Errorf("the line is longer than %d KiB", maxLineBytes>>10))
		case !isUTF8 && !likeWindows1252(line):
			return t.errorAt(number, errors.New("the file is neither all UTF-8 nor all Windows-1252: save it as UTF-8"))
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
	switch strings.ToLower(cell) {
	case "n/a", "#n/a":
		return true
	case "na", "n.a.", "null", "none", "nan", "-", "--", "–", "—":
		return kind != Text
	}
	return false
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
