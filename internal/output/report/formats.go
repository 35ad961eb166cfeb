package report

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/message"
)

const writeBytes = 64 << 10

func (t *Table) header() (names []string) {
	for _, c := range t.columns {
		names = append(names, c.name)
	}
	return names
}

// WriteCSV writes a header and the rows, with every column.
func (t *Table) WriteCSV(w io.Writer) error {
	out := table.NewWriter(w, t.header()...)
	err := t.each(func(cells []string) error {
		out.Write(cells...)
		return nil
	})
	return cmp.Or(err, out.Flush())
}

// writeLines writes what format makes of each row, after some first lines.
func (t *Table) writeLines(w io.Writer, first []byte, format func(b []byte, cells []string) []byte) error {
	out := bufio.NewWriterSize(w, writeBytes)
	_, _ = out.Write(first) // Flush has the error
	var line []byte
	err := t.each(func(cells []string) error {
		line = format(line[:0], cells)
		_, err := out.Write(line)
		return err
	})
	return cmp.Or(err, out.Flush())
}

// WriteJSON writes an object for each row, without its empty cells.
func (t *Table) WriteJSON(w io.Writer) error {
	if t.command != nil {
		_, err := fmt.Fprintf(w, "%s\n", message.AppendJSON(nil, t.command))
		return err
	}
	keys := t.header()
	for i, name := range keys {
		keys[i] = `"` + name + `":`
	}
	return t.writeLines(w, nil, func(b []byte, cells []string) []byte {
		b = append(b, '{')
		for i, cell := range cells {
			switch {
			case cell == "":
			case t.columns[i].kind == literal:
				b = append(append(append(b, keys[i]...), cell...), ',')
			default:
				b = append(jsonform.AppendHTMLSafe(append(b, keys[i]...), cell), ',')
			}
		}
		return append(bytes.TrimSuffix(b, []byte(",")), "}\n"...)
	})
}

// WriteText writes aligned columns for people, less those that are empty throughout.
func (t *Table) WriteText(w io.Writer) error {
	if t.command != nil {
		return t.WriteJSON(w)
	}
	widths, rows, err := t.measure()
	if err != nil {
		return err
	}
	if rows == 0 {
		_, err := io.WriteString(w, "nothing to report\n")
		return err
	}
	const gap = 2
	spaces := bytes.Repeat([]byte(" "), slices.Max(widths)+gap)
	align := func(b []byte, cells []string) []byte {
		for i, cell := range cells {
			if widths[i] == 0 {
				continue
			}
			padding := widths[i] - utf8.RuneCountInString(cell)
			if t.columns[i].kind == words {
				b = append(append(b, cell...), spaces[:padding+gap]...)
			} else {
				b = append(append(append(b, spaces[:padding]...), cell...), spaces[:gap]...)
			}
		}
		return append(bytes.TrimRight(b, " "), '\n')
	}
	return t.writeLines(w, align(nil, t.header()), align)
}

// measure returns each column's width, which is zero if it has no cells.
func (t *Table) measure() (widths []int, rows int, err error) {
	widths = make([]int, len(t.columns))
	err = t.each(func(cells []string) error {
		rows++
		for i, cell := range cells {
			if len(cell) > widths[i] {
				widths[i] = max(widths[i], utf8.RuneCountInString(cell), len(t.columns[i].name))
			}
		}
		return nil
	})
	return widths, rows, err
}
