package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	workbookPart     = "xl/workbook.xml"
	maxWorkbookBytes = 128 << 20 // of all its XML
	maxWorkbookCells = 5_000_000 // with the empty ones between
)

// noSavedResult stands for a formula that no spreadsheet has worked out. It is a fault only in a column that is read.
const noSavedResult = "#UNCALCULATED"

type sheet struct {
	name string
	rows []sheetRow
}

type sheetRow struct {
	line     int
	cells    []string
	isNumber []bool // the cell holds a number, which has a decimal point however it is shown
}

// display is what a cell's format makes of a number.
type display uint8

const (
	asNumber display = iota
	asDate
	asPercentage
)

// workbook reads the values in an .xlsx file. It does not work out formulas, but takes their saved results.
type workbook struct {
	archive   *zip.Reader
	bytesLeft int64
	cellsLeft int
	epoch     time.Time
	shared    []string
	displays  []display // by style
}

// readWorkbook returns the sheets that are not hidden or empty.
func readWorkbook(archive *zip.Reader) (sheets []sheet, err error) {
	w := &workbook{archive: archive, bytesLeft: maxWorkbookBytes, cellsLeft: maxWorkbookCells, epoch: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	type properties struct {
		From1904 bool `xml:"date1904,attr"`
	}
	type listed struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		ID    string `xml:"id,attr"`
	}
	var list []listed
	parts, err := w.readParts()
	err = errors.Join(err,
		each(w, workbookPart, "sheet", func(s listed) error { list = append(list, s); return nil }),
		each(w, workbookPart, "workbookPr", func(p properties) error {
			if p.From1904 {
				w.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
			}
			return nil
		}))
	if err != nil {
		return nil, err
	}
	for _, l := range list {
		if l.State == "hidden" || l.State == "veryHidden" {
			continue
		}
		s := sheet{name: l.Name}
		if err := each(w, parts[l.ID], "row", func(r storedRow) error { return w.addRow(&s, r) }); err != nil {
			return nil, fmt.Errorf("sheet %.40q: %w", l.Name, err)
		}
		if len(s.rows) > 0 {
			sheets = append(sheets, s)
		}
	}
	if len(sheets) == 0 {
		return nil, errors.New("the workbook is empty")
	}
	return sheets, nil
}

// each decodes every element of a name in one of the workbook's parts.
func each[Element any](w *workbook, part, name string, use func(Element) error) error {
	file, err := w.archive.Open(part)
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer func(file fs.File) { _ = file.Close() }(file) // it is in memory
	limited := &io.LimitedReader{R: file, N: w.bytesLeft}
	defer func() { w.bytesLeft = limited.N }()
	for decoder := xml.NewDecoder(limited); ; {
		token, err := decoder.Token()
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == name {
			var element Element
			if err = decoder.DecodeElement(&element, &start); err == nil {
				if err := use(element); err != nil {
					return err
				}
			}
		}
		switch {
		case limited.N == 0:
			return fmt.Errorf("the workbook unpacks to more than %d MiB: split it", maxWorkbookBytes>>20)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("the workbook is damaged: %s: %w", part, err)
		}
	}
}

// readParts reads the strings and the styles, and returns where each part is, by its id.
func (w *workbook) readParts() (map[string]string, error) {
	type relationship struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:"Type,attr"`
		Target string `xml:"Target,attr"`
	}
	parts := map[string]string{}
	return parts, each(w, "xl/_rels/workbook.xml.rels", "Relationship", func(r relationship) error {
		part, isAbsolute := strings.CutPrefix(r.Target, "/")
		if !isAbsolute {
			part = path.Join("xl", part)
		}
		parts[r.ID] = part
		switch path.Base(r.Type) {
		case "sharedStrings":
			err := each(w, part, "si", func(s richText) error { w.shared = append(w.shared, s.String()); return nil })
			if !errors.Is(err, fs.ErrNotExist) { // a workbook without text may leave it out
				return err
			}
		case "styles":
			return each(w, part, "styleSheet", w.readStyles)
		}
		return nil
	})
}

type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

// A workbook writes a carriage return as _x000D_.
func (t richText) String() string {
	return strings.ReplaceAll(t.Plain+strings.Join(t.Runs, ""), "_x000D_", "")
}

type numberFormat struct {
	ID   int    `xml:"numFmtId,attr"`
	Code string `xml:"formatCode,attr"`
}

type styleSheet struct {
	Formats []numberFormat `xml:"numFmts>numFmt"`
	Styles  []numberFormat `xml:"cellXfs>xf"`
}

// literalInFormat matches what a format shows as it is, and its colours and locales.
var literalInFormat = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func (w *workbook) readStyles(s styleSheet) error {
	byFormat := map[int]display{9: asPercentage, 10: asPercentage, 14: asDate, 15: asDate, 16: asDate, 17: asDate, 22: asDate} // built in
	for _, format := range s.Formats {
		switch code := literalInFormat.ReplaceAllString(format.Code, ""); {
		case strings.ContainsAny(code, "dDyY"):
			byFormat[format.ID] = asDate
		case strings.Contains(code, "%"):
			byFormat[format.ID] = asPercentage
		default:
			byFormat[format.ID] = asNumber
		}
	}
	for _, style := range s.Styles {
		w.displays = append(w.displays, byFormat[style.ID])
	}
	return nil
}

type storedRow struct {
	Line  int          `xml:"r,attr"`
	Cells []storedCell `xml:"c"`
}

type storedCell struct {
	Place   string   `xml:"r,attr"`
	Type    string   `xml:"t,attr"`
	Style   uint     `xml:"s,attr"`
	Formula *string  `xml:"f"`
	Value   string   `xml:"v"`
	Inline  richText `xml:"is"`
}

func (w *workbook) addRow(s *sheet, stored storedRow) error {
	row, column := sheetRow{line: stored.Line}, 0
	if row.line == 0 {
		row.line = len(s.rows) + 1
	}
	for _, c := range stored.Cells {
		column = max(column+1, columnOf(c.Place))
		text, isNumber, err := w.valueOf(&c)
		if err != nil {
			return fmt.Errorf("cell %.12s: %w", c.Place, err)
		} else if text == "" {
			continue
		}
		gap := column - len(row.cells) - 1
		if w.cellsLeft -= gap + 1; w.cellsLeft < 0 {
			return fmt.Errorf("the workbook has more than %d cells: split it", maxWorkbookCells)
		}
		row.cells = append(append(row.cells, make([]string, gap)...), text)
		row.isNumber = append(append(row.isNumber, make([]bool, gap)...), isNumber)
	}
	if !blank(trimmed(row.cells)) {
		s.rows = append(s.rows, row)
	}
	return nil
}

// columnOf returns 28 for AB7.
func columnOf(place string) (column int) {
	for _, letter := range place[:min(len(place), len("XFD"))] {
		if letter >= 'A' && letter <= 'Z' {
			column = column*26 + int(letter-'A') + 1
		}
	}
	return column
}

func (w *workbook) valueOf(c *storedCell) (text string, isNumber bool, err error) {
	switch c.Type {
	case "s":
		i, err := strconv.Atoi(c.Value)
		if err != nil || i < 0 || i >= len(w.shared) {
			return "", false, errors.New("its text is missing from the workbook")
		}
		return w.shared[i], false, nil
	case "inlineStr":
		return c.Inline.String(), false, nil
	case "b":
		return strconv.FormatBool(c.Value == "1"), false, nil
	case "str", "e", "d":
		return c.Value, false, nil
	}
	if c.Value == "" && c.Formula != nil {
		return noSavedResult, false, nil
	} else if c.Value == "" {
		return "", false, nil
	}
	number, err := strconv.ParseFloat(c.Value, 64)
	if err != nil {
		return "", false, fmt.Errorf("%.40q is not a number", c.Value)
	}
	shown := asNumber
	if c.Style < uint(len(w.displays)) {
		shown = w.displays[c.Style]
	}
	const lastDay, secondsInDay = 3_000_000, 24 * 60 * 60
	switch {
	case shown == asDate && number >= 0 && number < lastDay:
		at := time.Unix(w.epoch.Unix()+int64(number*secondsInDay+0.5), 0).UTC()
		return strings.TrimSuffix(at.Format(time.DateTime), " 00:00:00"), false, nil
	case shown == asPercentage:
		return asSpreadsheetShows(number*100) + "%", true, nil
	}
	return asSpreadsheetShows(number), true, nil
}
