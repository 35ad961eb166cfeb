package report

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/message"
)

// Table is a finished report. Every cell is already text, so the three formats
// cannot disagree.
type Table struct {
	// Warning says why the figures may yet change, or is empty.
	Warning string

	columns []column
	rows    []row
	command message.Command // that the rows make up, if they do
}

// row has a cell for each column that applies to it.
type row map[string]string

func amended(r, changes row) row {
	r = maps.Clone(r)
	maps.Copy(r, changes)
	return r
}

type column struct {
	name string
	kind kind
}

type kind uint8

const (
	words   kind = iota
	exact        // a decimal, which JSON quotes as it does in events
	literal      // a whole number, true or false
)

func columns(kind kind, names ...string) (all []column) {
	for _, name := range names {
		all = append(all, column{name, kind})
	}
	return all
}

func text[T any](value T) string { return fmt.Sprint(value) }

// unlessZero leaves a cell empty for a value that means "none".
func unlessZero[T comparable](value T) string {
	var zero T
	return ifSet(message.Optional[T]{Value: value, Set: value != zero})
}

func ifSet[T any](o message.Optional[T]) string {
	if !o.Set {
		return ""
	}
	return text(o.Value)
}

func cellsOf(r row, columns []column) []string {
	cells := make([]string, len(columns))
	for i, c := range columns {
		cells[i] = r[c.name]
	}
	return cells
}

func header(columns []column) row {
	names := row{}
	for _, c := range columns {
		names[c.name] = c.name
	}
	return names
}

// WriteCSV writes a header and the rows, with every column.
func (t *Table) WriteCSV(w io.Writer) error {
	out := table.NewWriter(w, cellsOf(header(t.columns), t.columns)...)
	for _, r := range t.rows {
		out.Write(cellsOf(r, t.columns)...)
	}
	return out.Flush()
}

// WriteJSON writes an object for each row, without its empty cells.
func (t *Table) WriteJSON(w io.Writer) error {
	if t.command != nil {
		_, err := fmt.Fprintf(w, "%s\n", message.AppendJSON(nil, t.command))
		return err
	}
	out := bufio.NewWriter(w)
	for _, r := range t.rows {
		var fields []string
		for _, c := range t.columns {
			if cell := r[c.name]; cell != "" {
				fields = append(fields, `"`+c.name+`":`+c.inJSON(cell))
			}
		}
		_, _ = out.WriteString("{" + strings.Join(fields, ",") + "}\n") // Flush has the error
	}
	return out.Flush()
}

func (c column) inJSON(cell string) string {
	if c.kind == literal {
		return cell
	}
	quoted, _ := json.Marshal(cell) // a string cannot fail
	return string(quoted)
}

// WriteText writes aligned columns for people, less those that are empty throughout.
func (t *Table) WriteText(w io.Writer) error {
	if t.command != nil {
		return t.WriteJSON(w)
	}
	if len(t.rows) == 0 {
		_, err := io.WriteString(w, "nothing to report\n")
		return err
	}
	shown := slices.DeleteFunc(slices.Clone(t.columns), func(c column) bool {
		return !slices.ContainsFunc(t.rows, func(r row) bool { return r[c.name] != "" })
	})
	rows, widths := append([]row{header(shown)}, t.rows...), make([]int, len(shown))
	for _, r := range rows {
		for i, c := range shown {
			widths[i] = max(widths[i], utf8.RuneCountInString(r[c.name]))
		}
	}
	out := bufio.NewWriter(w)
	for _, r := range rows {
		cells := cellsOf(r, shown)
		for i, c := range shown {
			cells[i] = c.padded(cells[i], widths[i])
		}
		_, _ = out.WriteString(strings.TrimRight(strings.Join(cells, "  "), " ") + "\n") // Flush has the error
	}
	return out.Flush()
}

func (c column) padded(cell string, width int) string {
	if c.kind == words {
		width = -width
	}
	return fmt.Sprintf("%*s", width, cell)
}
