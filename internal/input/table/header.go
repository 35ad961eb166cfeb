package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

const absent = -1

// LacksError reports a header without columns that are needed.
type LacksError struct {
	Columns []string
	Unread  []string // the header's cells that match no column
}

func (e *LacksError) Error() string { return "the header lacks " + strings.Join(e.Columns, ", ") }

// header is a line read as the names of columns.
type header struct {
	line      int
	separator rune
	cells     []string
	places    []int    // of each Column among the cells, or absent
	found     int      // how many are not absent
	repeated  string   // a Column that two cells name
	mapped    []string // the keys of Options.Columns that found a cell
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
				return "", t.secondHeader(line)
			}
			t.header, fromHeader = h, text
		}
		_, text, _ = strings.Cut(text, "\n")
	}
	return fromHeader, t.checkHeader()
}

func (t *Table) secondHeader(line int) error {
	return t.errorAt(line, fmt.Errorf("this header differs from that on line %d: put each table in a file of its own", t.header.line))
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
	// find gives a column the cell that fits it, of those that no other has.
	find := func(i int, fits func(cell string) bool) {
		if h.places[i] != absent {
			return
		}
		for place, cell := range cells {
			switch {
			case !fits(cell) || slices.Contains(h.places, place):
			case h.places[i] != absent:
				h.repeated = t.columns[i].Name
			default:
				h.places[i] = place
				h.found++
			}
		}
	}
	for i, c := range t.columns {
		if key := t.options.keyFor(c); key != "" {
			find(i, func(cell string) bool { return isCalled(cell, t.options.Columns[key]) })
			find(i, func(cell string) bool { return hasCode(cell, t.options.Columns[key]) })
			if h.places[i] != absent {
				h.mapped = append(h.mapped, key)
			}
		}
	}
	for i, c := range t.columns {
		find(i, func(cell string) bool { return c.hasKey(Key(cell)) })
	}
	for i, c := range t.columns {
		for _, name := range c.Fallbacks {
			find(i, func(cell string) bool { return isCalled(cell, name) })
		}
	}
	return h
}

func isCalled(cell, name string) bool {
	return name != "" && (cell == name || Key(name) != "" && Key(cell) == Key(name))
}

// hasCode finds a series' code, such as IUDSOIA, as the last word of a publisher's long header.
func hasCode(cell, code string) bool {
	words := strings.Fields(cell)
	return len(words) > 1 && code == strings.ToUpper(code) && strings.Trim(words[len(words)-1], "()[]") == code
}

func (c Column) hasKey(key string) bool {
	isAlias := func(alias string) bool { return key == Key(alias) }
	return key != "" && (isAlias(c.Name) || slices.ContainsFunc(c.Aliases, isAlias) || c.Series != "" && strings.HasSuffix(key, Key(c.Series)))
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
		return t.Lacks(missing)
	case t.header.repeated != "":
		return t.HeaderError(fmt.Errorf("the header has %s twice", t.header.repeated))
	}
	return nil
}

// Lacks returns the error for a header without some columns.
func (t *Table) Lacks(columns []string) error {
	return t.HeaderError(&LacksError{columns, t.unread()})
}
