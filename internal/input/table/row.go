package table

import (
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
	cells  []string // one for each Column
	err    error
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
func (r *Row) Text(column string) string { return r.cells[r.table.index(column)] }

// Date reads a cell in a Date column.
func (r *Row) Date(column string) unit.Date {
	cell := r.Text(column)
	if cell == "" {
		return 0
	}
	date, err := r.table.date(cell)
	r.Fail(column, err)
	return date
}

// Parse reads a cell with a function such as unit.ParseRate. A number reaches
// it in plain form, as "-1234.5".
func Parse[T any](r *Row, column string, parse func(string) (T, error)) (value T) {
	cell := r.Text(column)
	if cell == "" {
		return value
	}
	var err error
	if kind := r.table.columns[r.table.index(column)].Kind; kind != Text {
		cell, err = r.table.number(cell, kind)
	}
	if err == nil {
		value, err = parse(cell)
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
