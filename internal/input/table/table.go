// Package table reads CSV as people and spreadsheets save it, workbooks, and XML that
// has an element for each row. It writes CSV that a spreadsheet opens safely.
package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// The limits on what Read takes.
const (
	maxBytes      = 16 << 20
	maxLineBytes  = 64 << 10
	maxRows       = 200_000
	maxTitleLines = 50
)

// Kind says what a column holds.
type Kind uint8

// The kinds. All but Text and the dates are read with Parse.
const (
	Text     Kind = iota
	Date          // read with Row.Date
	PastDate      // and since 1970, so its year can have two digits
	Number        // a count or a ratio
	Percent       // a price, which can end in %
	Rate          // likewise, and never in the thousands
	Amount        // a nominal or cash, which often has a thousands separator, or ends as 500m does
)

// Column is one that the caller reads. A header matches its Name or one of its
// Aliases whatever the case, spacing and punctuation.
type Column struct {
	Name     string
	Aliases  []string
	Kind     Kind
	Optional bool // the header can lack it
	// Fallbacks are headers that serve, the first before the rest, if none has the Name or an alias.
	Fallbacks []string
	// Series is a publisher's code, with which a longer header ends.
	Series string
	// Words stand for values, by their Key.
	Words map[string]string
	// Dates is the publisher's order, for a file that does not show its own.
	Dates DateOrder
}

// Table is a file's rows, cut down to the columns asked for.
//
// The whole file is read first, because one cell can settle how to read the
// rest: 25/12/2027 shows that 01/02/2027 is in February. A value that is still
// ambiguous is an error in its row.
type Table struct {
	Rows []*Row

	File
	columns []Column
	header  header
	filled  []string // the columns in which a default stands for a cell
	shown   Options  // by the cells that can be read in only one way
}

// Read is Load and then Table.
func Read(name string, source io.Reader, columns []Column, options Options) (*Table, error) {
	f, err := Load(name, source, options)
	if err != nil {
		return nil, err
	}
	return f.Table(columns)
}

// Table fails if the file is not a table with these columns. A fault in a cell waits until that cell is read.
func (f *File) Table(columns []Column) (_ *Table, err error) {
	t := &Table{File: *f, columns: columns}
	switch {
	case t.sheets != nil:
		err = t.readSheets()
	case t.isXML:
		err = t.readElements()
	default:
		var text string
		if text, err = t.cutTitle(t.text); err == nil {
			err = t.readRows(text)
		}
	}
	if err != nil {
		return nil, err
	}
	t.learnStyle()
	t.fillDefaults()
	return t, nil
}

// Has reports whether the header has a column, or the options a default for it.
func (t *Table) Has(column string) bool {
	return t.InHeader(column) || t.options.Defaults[column] != ""
}

// InHeader reports whether the file itself has a column.
func (t *Table) InHeader(column string) bool { return t.header.places[t.index(column)] != absent }

// HasHeader reports whether the header has a cell, whichever Column it is read as.
func (t *Table) HasHeader(name string) bool {
	return slices.ContainsFunc(t.header.cells, func(cell string) bool { return Key(cell) == Key(name) })
}

// Mapped returns the keys of Options.Columns that found their header.
func (t *Table) Mapped() []string { return t.header.mapped }

// Notes returns what was guessed or passed over in opening the file.
func (t *Table) Notes() []string { return t.notes }

// NoteOnUnread names the columns in the header that match no Column. It is empty if there are none.
func (t *Table) NoteOnUnread() string {
	if len(t.unread()) == 0 {
		return ""
	}
	return fmt.Sprintf("%s: these columns are not read: %.40q", t.name, t.unread())
}

func (t *Table) unread() (names []string) {
	for place, cell := range t.header.cells {
		if cell != "" && !slices.Contains(t.header.places, place) {
			names = append(names, cell)
		}
	}
	return names
}

// Filled reports whether a default stands for any cell of a column.
func (t *Table) Filled(column string) bool { return slices.Contains(t.filled, column) }

func (t *Table) fillDefaults() {
	for i, c := range t.columns {
		value, used := t.options.Defaults[c.Name], false
		for _, row := range t.Rows {
			if row.cells[i] == (cell{}) && value != "" {
				row.cells[i], used = c.cellOf(value), true
			}
		}
		if used {
			t.filled = append(t.filled, c.Name)
		}
	}
}

// HeaderError returns an error that points at the header's line.
func (t *Table) HeaderError(cause error) error { return t.errorAt(t.header.line, cause) }

func (t *Table) index(column string) int {
	i := slices.IndexFunc(t.columns, func(c Column) bool { return c.Name == column })
	if i < 0 {
		panic("table: the column " + column + " was not given to Read")
	}
	return i
}

func newRecordReader(text string, separator rune) *csv.Reader {
	records := csv.NewReader(strings.NewReader(text))
	records.Comma, records.FieldsPerRecord = separator, -1
	records.TrimLeadingSpace = separator != '\t' // it would swallow empty cells
	// Tab-separated lists often quote nothing, and then a quotation mark is only a character.
	records.LazyQuotes = separator == '\t' && !strings.HasPrefix(text, `"`) && !strings.Contains(text, "\t\"") && !strings.Contains(text, "\n\"")
	return records
}

// readRows takes text that starts at the header.
func (t *Table) readRows(text string) error {
	records, anyShort := newRecordReader(text, t.header.separator), false
	for {
		cells, err := records.Read()
		if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
			return t.errorAt(t.header.line-1+malformed.StartLine,
				errors.New(`a quotation mark is out of place: put the whole cell in "…" and double each " inside it`))
		} else if err != nil {
			return nil //nolint:nilerr // a string can fail only by ending
		}
		line, _ := records.FieldPos(0)
		line += t.header.line - 1
		// Some programs leave out empty cells at the end of a row, but then not only on an unfinished last line.
		isShort := len(cells) < len(t.header.cells) && !blank(trimmed(cells))
		if isShort && !anyShort && len(t.Rows) > 0 && records.InputOffset() == int64(len(text)) && !strings.HasSuffix(text, "\n") {
			return t.errorAt(line, errors.New("the file seems cut off in this row: fetch it again, or end the line if it is whole"))
		}
		anyShort = anyShort || isShort
		if err := t.addRow(line, trimmed(cells), nil); err != nil {
			return err
		}
	}
}

func (t *Table) addRow(line int, cells []string, isNumber []bool) error {
	width := len(t.header.cells)
	switch {
	case blank(cells), slices.Equal(cells, t.header.cells): // joined files repeat the header
		return nil
	case len(t.Rows) == maxRows:
		return t.errorAt(line, fmt.Errorf("there are more than %d rows: split the file", maxRows))
	}
	row := &Row{Line: line, record: len(t.Rows) + 1, table: t, cells: make([]cell, len(t.columns))}
	// An unquoted 99,5 moves the cells after it along, even if the last is empty.
	if len(cells) > width && (t.header.separator == ',' || !blank(cells[width:])) {
		row.err = t.errorAt(line, fmt.Errorf("the row has %d cells and the header %d: put a cell that holds %q in quotation marks",
			len(cells), width, t.header.separator))
	} else {
		for i, place := range t.header.places {
			if place == absent || place >= len(cells) {
				continue
			}
			c := t.columns[i]
			row.cells[i] = c.cellOf(cells[place])
			row.cells[i].isNumber = place < len(isNumber) && isNumber[place]
			if cells[place] == noSavedResult {
				row.Fail(c.Name, errors.New("its formula has no saved result: open the workbook in a spreadsheet, and save it"))
			} else if c.Kind == Text && isFormulaError(cells[place]) {
				row.Fail(c.Name, fmt.Errorf("%s is a spreadsheet's error, not a value", cells[place]))
			}
		}
	}
	t.Rows = append(t.Rows, row)
	return nil
}

func (t *Table) learnStyle() {
	for _, row := range t.Rows {
		for i, cell := range row.cells {
			switch kind := t.columns[i].Kind; {
			case cell.text == "" || cell.isNumber || kind == Text:
			case kind == Date || kind == PastDate:
				t.shown.Dates |= orderShownBy(cell.text)
			default:
				t.shown.Decimal |= markShownBy(cell.text)
			}
		}
	}
}
