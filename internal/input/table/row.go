package table

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tenor/tenor/unit"
)

// Row is one row of a Table. An empty cell reads as a zero value. So does a bad
// one, and the row keeps the first fault: read every cell, then check Err.
type Row struct {
	Line int // in the file, from 1

	record int // among the rows, from 1
	table  *Table
	cells  []cell // one for each Column
	err    error
}

type cell struct {
	text     string
	saysNone bool // as N/A does. Its text is then empty.
	isNumber bool // in a workbook
}

func (c Column) cellOf(text string) cell {
	if meansNothing(text, c.Kind) {
		return cell{saysNone: true}
	}
	if c.Words != nil {
		text = cmp.Or(c.Words[Key(text)], text)
	}
	return cell{text: text}
}

// Place returns "FILE:LINE". XML is often one line, so its rows are numbered too.
func (r *Row) Place() string {
	if r.table.isXML {
		return fmt.Sprintf("%s:%d: record %d", r.table.name, r.Line, r.record)
	}
	return fmt.Sprintf("%s:%d", r.table.name, r.Line)
}

// Err returns the row's first fault as "FILE:LINE: column: cause", or nil.
func (r *Row) Err() error { return r.err }

// Fail records a fault in a column, unless the row has one or cause is nil.
func (r *Row) Fail(column string, cause error) {
	if r.err == nil && cause != nil {
		r.err = fmt.Errorf("%s: %s: %w", r.Place(), column, cause)
	}
}

// Require fails the row if one of these cells is empty.
func (r *Row) Require(columns ...string) {
	for _, column := range columns {
		if r.Text(column) == "" {
			r.Fail(column, errors.New("a value is needed"))
		}
	}
}

// Text returns a cell without the space around it. N/A is empty.
func (r *Row) Text(column string) string { return r.cells[r.table.index(column)].text }

// InHeader reports whether the file itself has a column.
func (r *Row) InHeader(column string) bool { return r.table.InHeader(column) }

// IsBlank reports a cell that the file has, but with nothing in it, not even N/A.
func (r *Row) IsBlank(column string) bool {
	return r.table.InHeader(column) && r.cells[r.table.index(column)] == cell{}
}

// SaysNone reports a cell such as N/A, a dash or "none", in a column that cannot hold such a name.
func (r *Row) SaysNone(column string) bool {
	c := r.cells[r.table.index(column)]
	return c.saysNone || meansNothing(c.text, Number)
}

// Assume gives an empty cell a value, and reports whether it was empty.
func (r *Row) Assume(column, text string) bool {
	c := &r.cells[r.table.index(column)]
	isEmpty := c.text == ""
	if isEmpty {
		*c = cell{text: text}
	}
	return isEmpty
}

// Date reads a cell in a Date column.
func (r *Row) Date(column string) unit.Date {
	date, err := r.TryDate(column)
	r.Fail(column, err)
	return date
}

// TryDate is Date for a cell whose fault is not the row's.
func (r *Row) TryDate(column string) (unit.Date, error) {
	i := r.table.index(column)
	if r.cells[i].text == "" {
		return 0, nil
	}
	return r.table.date(r.cells[i].text, &r.table.columns[i])
}

// Parse reads a cell with a function such as unit.ParseRate. A number reaches
// it in plain form, as "-1234.5".
func Parse[T any](r *Row, column string, parse func(string) (T, error)) (value T) {
	i := r.table.index(column)
	text := r.cells[i].text
	if text == "" {
		return value
	}
	var err error
	if kind := r.table.columns[i].Kind; kind != Text {
		text, err = r.table.number(r.cells[i], kind)
	}
	if err == nil {
		value, err = parse(text)
	}
	r.Fail(column, err)
	return value
}

// JoinFaults returns the first few faults as one error, and nil for none.
func JoinFaults(faults []error) error {
	const mostShown = 20
	if more := len(faults) - mostShown; more > 0 {
		faults = append(faults[:mostShown:mostShown], fmt.Errorf("and %d more", more))
	}
	return errors.Join(faults...)
}
