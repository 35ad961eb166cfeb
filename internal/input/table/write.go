package table

import (
	"bufio"
	"encoding/csv"
	"io"
	"regexp"
	"unicode"
	"unicode/utf8"
)

var (
	negativeNumber = regexp.MustCompile(`^-\d+(\.\d+)?$`)
	// Some spreadsheets also start a cell after a semicolon, a tab or a line's end.
	formulaStart = regexp.MustCompile(`(^|[;\t\r\n])([\p{Z}"]*[-=+@＝＋－＠])`)
)

const writeBytes = 64 << 10

// Writer writes comma-separated UTF-8. Text that a spreadsheet would run as a
// formula gets an apostrophe before it, and a negative number stays a number.
type Writer struct {
	records *csv.Writer
	safe    []string
}

// NewWriter returns a Writer that has written the header.
func NewWriter(w io.Writer, header ...string) *Writer {
	writer := &Writer{records: csv.NewWriter(bufio.NewWriterSize(w, writeBytes))}
	writer.Write(header...)
	return writer
}

// Write adds a row. Flush reports a failure.
func (w *Writer) Write(cells ...string) {
	w.safe = append(w.safe[:0], cells...)
	for i, cell := range cells {
		if !isPlain(cell) && !negativeNumber.MatchString(cell) {
			w.safe[i] = formulaStart.ReplaceAllString(cell, "$1'$2")
		}
	}
	_ = w.records.Write(w.safe) // the buffer keeps the error
}

// isPlain spares most cells the patterns: a spreadsheet sees one cell, which starts with a letter or a digit.
func isPlain(cell string) bool {
	for i := range len(cell) {
		if cell[i] < ' ' || cell[i] == ';' {
			return false
		}
	}
	return cell == "" || cell[0] < utf8.RuneSelf && (unicode.IsLetter(rune(cell[0])) || unicode.IsDigit(rune(cell[0])))
}

// Flush writes what is buffered, and returns the first error in writing.
func (w *Writer) Flush() error {
	w.records.Flush()
	return w.records.Error()
}
