package table

import (
	"encoding/csv"
	"io"
	"regexp"
)

var (
	negativeNumber = regexp.MustCompile(`^-\d+(\.\d+)?$`)
	// Some spreadsheets also start a cell after a semicolon, a tab or a line's end.
	formulaStart = regexp.MustCompile(`(^|[;\t\r\n])([\p{Z}"]*[-=+@＝＋－＠])`)
)

// Writer writes comma-separated UTF-8. Text that a spreadsheet would run as a
// formula gets an apostrophe before it, and a negative number stays a number.
type Writer struct{ records *csv.Writer }

// NewWriter returns a Writer that has written the header.
func NewWriter(w io.Writer, header ...string) *Writer {
	writer := &Writer{csv.NewWriter(w)}
	writer.Write(header...)
	return writer
}

// Write adds a row. Flush reports a failure.
func (w *Writer) Write(cells ...string) {
	safe := make([]string, len(cells))
	for i, cell := range cells {
		if !negativeNumber.MatchString(cell) {
			cell = formulaStart.ReplaceAllString(cell, "$1'$2")
		}
		safe[i] = cell
	}
	_ = w.records.Write(safe) // the buffer keeps the error
}

// Flush writes what is buffered, and returns the first error in writing.
func (w *Writer) Flush() error {
	w.records.Flush()
	return w.records.Error()
}
