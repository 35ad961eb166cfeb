package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const absent = -1

// ErrHeaderLacks reports a header without a column that is needed.
var ErrHeaderLacks = errors.New("the header lacks")

// header is a line read as the names of columns.
type header struct {
	line      int
	separator rune
	cells     []string
	places    []int  // of each Column among the cells, or absent
	found     int    // how many are not absent
	repeated  string // a Column that two cells name
}

// cutTitle finds the header, and returns the text from there on. Of the first
// lines, split by each separator, it is the one that names the most columns.
func (t *Table) cutTitle(text string) (fromHeader string, err error) {
	for line := 1; text != "" && line <= maxTitleLines+1; line++ {
		for _, separator := range ",;\t" {
			h := t.headerAt(text, line, separator)
			if h.found <= t.header.found {
				continue
			}
			// Joined files can have different headers, and the first file must not pass for a title.
			if above := strings.TrimSuffix(fromHeader, text); t.header.found > 1 && t.checkHeader() == nil && hasRows(above) {
				return "", t.errorAt(line, fmt.Errorf("this header differs from that on line %d: put each table in a file of its own", t.header.line))
			}
			t.header, fromHeader = h, text
		}
		_, text, _ = strings.Cut(text, "\n")
	}
	return fromHeader, t.checkHeader()
}

func hasRows(fromHeader string) bool {
	_, rows, _ := strings.Cut(fromHeader, "\n")
	return Key(rows) != ""
}

func (t *Table) headerAt(text string, line int, separator rune) header {
	cells, err := newRecordReader(text[:min(len(text), maxLineBytes)], separator).Read()
	if err != nil || text[0] == '\n' {
		return header{}
	}
	return t.headerOf(cells, line, separator)
}

func (t *Table) headerOf(cells []string, line int, separator rune) header {
	h := header{line: line, separator: separator, cells: trimmed(cells), places: slices.Repeat([]int{absent}, len(t.columns))}
	for place, cell := range cells {
		key := Key(cell)
		switch i := slices.IndexFunc(t.columns, func(c Column) bool { return c.hasKey(key) }); {
		case i < 0:
		case h.places[i] != absent:
			h.repeated = t.columns[i].Name
		default:
			h.places[i] = place
			h.found++
		}
	}
	return h
}

func (c Column) hasKey(key string) bool {
	return key != "" && (key == Key(c.Name) || slices.ContainsFunc(c.Aliases, func(alias string) bool { return key == Key(alias) }))
}

func (t *Table) checkHeader() error {
	var missing, all []string
	for i, c := range t.columns {
		all = append(all, c.Name)
		if !c.Optional && t.options.Defaults[c.Name] == "" && (t.header.found == 0 || t.header.places[i] == absent) {
			missing = append(missing, c.Name)
		}
	}
	switch list := strings.Join(missing, ", "); {
	case t.header.found == 0:
		return fmt.Errorf("%s: there is no header: name the columns %s, between commas, semicolons or tabs", t.name, cmp.Or(list, strings.Join(all, ", ")))
	case len(missing) > 0:
		return t.HeaderError(fmt.Errorf("%w %s", ErrHeaderLacks, list))
	case t.header.repeated != "":
		return t.HeaderError(fmt.Errorf("the header has %s twice", t.header.repeated))
	}
	return nil
}
