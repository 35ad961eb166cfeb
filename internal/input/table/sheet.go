package table

import (
	"cmp"
	"fmt"
	"slices"
)

// readSheets reads the first sheet that has the columns, and names the others.
func (t *Table) readSheets() error {
	var firstFault error
	for chosen, s := range t.sheets {
		rows, err := t.cutSheetTitle(s.rows)
		if err != nil {
			firstFault = cmp.Or(firstFault, err)
			continue
		}
		for i, other := range t.sheets {
			if i != chosen {
				t.notes = append(t.notes, fmt.Sprintf("%s: the sheet %.40q is read, and %.40q is not", t.name, s.name, other.name))
			}
		}
		for _, row := range rows {
			// A note beside the table moves no cell along.
			if err := t.addRow(row.line, row.cells[:min(len(row.cells), len(t.header.cells))], row.isNumber); err != nil {
				return err
			}
		}
		return nil
	}
	return firstFault
}

// cutSheetTitle is cutTitle for a sheet. It returns the rows below the header.
func (t *Table) cutSheetTitle(rows []sheetRow) (below []sheetRow, err error) {
	t.header = header{}
	for i, row := range rows[:min(len(rows), maxTitleLines+1)] {
		h := t.headerOf(slices.Clone(row.cells), row.line, ',')
		if h.found <= t.header.found {
			continue
		}
		if t.header.found > 1 && t.checkHeader() == nil && len(below) > len(rows[i:]) {
			return nil, t.secondHeader(row.line)
		}
		t.header, below = h, rows[i+1:]
	}
	return below, t.checkHeader()
}
