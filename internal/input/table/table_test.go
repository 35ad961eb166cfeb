package table_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/unit"
)

var columns = []table.Column{
	{Name: "name", Aliases: []string{"id"}},
	{Name: "clean_price", Kind: table.Percent, Optional: true},
	{Name: "cash", Kind: table.Amount, Optional: true},
	{Name: "date", Kind: table.Date, Optional: true},
}

// read returns each row's cells that are not empty, or its fault, between bars.
func read(text string, options table.Options) string {
	t, err := table.Read("f.csv", strings.NewReader(text), columns, options)
	if err != nil {
		return err.Error()
	}
	plain := func(text string) (string, error) { return text, nil }
	var rows []string
	for _, row := range t.Rows {
		line := fmt.Sprintln(row.Text("name"), table.Parse(row, "clean_price", plain), table.Parse(row, "cash", plain))
		if date := row.Date("date"); date != 0 {
			line += date.String()
		}
		if row.Err() != nil {
			line = row.Err().Error()
		}
		rows = append(rows, strings.Join(strings.Fields(line), " "))
	}
	return strings.Join(rows, "|")
}

func column(name string, options table.Options, cells ...string) string {
	return read("name;"+name+"\n;"+strings.Join(cells, "\n;"), options)
}

func TestOneTableSavedInManyWays(t *testing.T) {
	const plain = "name,clean_price\nSociété,99.25\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	require.NoError(t, err)
	for name, text := range map[string]string{
		"plain":          plain,
		"marked":         "\ufeff" + plain,
		"UTF-16":         utf16,
		"Windows-1252":   "name;clean_price\r\nSoci\xe9t\xe9;99\xbc\r\n",
		"returns":        strings.ReplaceAll(plain, "\n", "\r"),
		"semicolons":     "sep=;\nname;clean_price\nSociété;99,25;\n",
		"tabs":           "name\tnote\tclean_price\nSociété\t\t99.25",
		"other headers":  "\"Clean\nPrice (%)\", Note, ID\n\"99,25\", \"a, b\", Société\u00a0\n",
		"title and gaps": "The \"close\", by name\nname\n\n,,\nname,clean_price\n\n , \nSociété,99.25\nname,clean_price\n",
		"missing values": "name,clean_price,cash,date\nSociété,99.25,N/A,-\n",
		"short row":      "name,clean_price,cash\nSociété,99.25\n",
	} {
		assert.Equal(t, "Société 99.25", read(text, table.Options{}), name)
	}
}

func TestNoRowIsLostOrCutShortInSilence(t *testing.T) {
	for text, want := range map[string]string{
		"name,clean_price\nA,1\nname,clean_price,cash\nB,2,3\n": "f.csv:3: this header differs from that on line 1: put each table in a file of its own",
		"name,clean_price\n\nname,clean_price,cash\nB,2,3\n":    "B 2 3",
		"name,clean_price,cash\nA,99.5,1\nB,9":                  "f.csv:3: the file seems cut off in this row: fetch it again, or end the line if it is whole",
		"name,clean_price,cash\nA,99.5,1\nB,9\n":                "A 99.5 1|B 9",
		"name,clean_price,cash\nA,99.5\nB,9":                    "A 99.5|B 9",
	} {
		assert.Equal(t, want, read(text, table.Options{}), text)
	}
}

func TestFilesAndRowsThatAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                                      "f.csv: there is no header: name the columns name,",
		"title\ncash\n5":                        "f.csv:2: the header lacks name",
		"name,ID\n":                             "f.csv:1: the header has name twice",
		"name,cash,date\na,99,5,\n":             "f.csv:2: the row has 4 cells and the header 3",
		"name;cash\na;1;2\n":                    "f.csv:2: the row has 3 cells and the header 2",
		"title\nname\n\"a\nb\n":                 "f.csv:3: a quotation mark is out of place",
		"title\n\nname,cash\n\"a\nb\",1\n\nc,x": `f.csv:7: cash: "x" is not a number`,
		"name\na\x1b[1m":                        "f.csv:2: the line holds a control character",
		"name\né\xe9":                           "f.csv:2: the file is neither all UTF-8 nor all Windows-1252",
		"name\n\xc2\xe5\xf0\xe0":                "f.csv:2: the file is neither all UTF-8 nor all Windows-1252",
		"PK\x03\x04":                            "f.csv: this is a workbook",
		"name\n" + strings.Repeat("a", 65537):   "f.csv:2: the line is longer than 64 KiB",
		"name" + strings.Repeat("\na", 200001):  "f.csv:200002: there are more than 200000 rows",
		strings.Repeat("a", 16<<20+1):           "f.csv: the text is larger than 16 MiB",
	} {
		assert.Contains(t, read(text, table.Options{}), want)
	}
}

func TestNumbers(t *testing.T) {
	for want, cells := range map[string][]string{
		"4.25":       {"4.25", "4,25", "+4.2500", "4.25%", "4,25 %", "4¼%", "4 ¼", "4 1/4%"},
		"0.125":      {"0.125", "0,125", ".125", "0 1/8%", "⅛"},
		"-0.5":       {"-0.5", "−0,5", "(0.5)", "0.5-", "-½"},
		"1234567.89": {"1,234,567.89", "1.234.567,89", "1 234 567,89", "1\u202f234\u202f567,89", "1'234'567.89"},
		"1000000":    {"1,000,000", "1.000.000", "1 000 000"},
		"1.5E-05":    {"1.5E-05", "1,5E-05"},
	} {
		for _, cell := range cells {
			assert.Equal(t, want, column("clean_price", table.Options{}, cell), cell)
		}
	}
	for _, cell := range []string{"1,23,4", "1.2.3", "12 34", "4 1/3", "41/4", "1/0", "--1", ".", "%", "1e", "99-16", "$5"} {
		assert.Contains(t, column("clean_price", table.Options{}, cell), "is not a number", cell)
	}
	assert.Contains(t, column("cash", table.Options{}, "5%"), "cannot be a percentage")
}

func TestAnAmbiguousNumberIsNotGuessed(t *testing.T) {
	var none table.Options
	point, comma := table.Options{Decimal: table.Point}, table.Options{Decimal: table.Comma}
	assert.Equal(t, `f.csv:2: cash: "1.234" can be 1.234 or 1234: give --decimal point or --decimal comma`, column("cash", none, "1.234"))
	assert.Equal(t, "1.234|1234", column("cash", point, "1.234", "1,234"))
	assert.Equal(t, "1234|1.234", column("cash", comma, "1.234", "1,234"))
	assert.Contains(t, column("cash", comma, "1.5"), "not a number with the mark that --decimal gives")

	assert.Equal(t, "1234|0.5", column("cash", none, "1.234", "0,5"), "another cell settles it")
	assert.Equal(t, "99.125|0.5", column("clean_price", none, "99,125", "0,5"))
	assert.Contains(t, column("cash", none, "1.234", "0,5", "0.5"), "give --decimal", "other cells disagree")
	assert.Contains(t, column("clean_price", none, "99,125", "0.5"), "give --decimal", "a price in thousands")

	assert.Equal(t, "a 99.125", read("name,clean_price\na,99.125", none), "plain CSV")
	assert.Contains(t, read("name,clean_price\na,\"99,125\"", none), "give --decimal")
	assert.Contains(t, read("name,cash\na,5.000", none), "give --decimal")
}

func TestDates(t *testing.T) {
	for _, cell := range []string{
		"2031-02-03", "2031/2/3", "2031.02.03", "20310203", "2031-Feb-03", "03-Feb-2031", "3 February 2031", "03FEB2031", "Feb 3, 2031",
		"Monday, February 3rd, 2031", "2031-02-03T00:00:00", "2031-02-03 00:00:00.000", "2031-02-03T00:00:00Z", "3 Feb 2031 12:00:00 AM",
	} {
		assert.Equal(t, "2031-02-03", column("date", table.Options{}, cell), cell)
	}
	for cell, want := range map[string]string{
		"2031-02-29": "not a real date", "13/13/2031": "not a real date", "3 Foo 2031": "not a real date", "2200-01-01": "not a real date",
		"03-Feb-31": "four digits", "47882": "not a date", "Feb 2031": "not a date", "2031-02-03T23:00:00Z": "not a date",
	} {
		assert.Contains(t, column("date", table.Options{}, cell), want, cell)
	}
}

func TestAnAmbiguousDateIsNotGuessed(t *testing.T) {
	var none table.Options
	assert.Equal(t, `f.csv:2: date: "01/02/2027" can be 2027-02-01 or 2027-01-02: give --dates dmy or --dates mdy`, column("date", none, "01/02/2027"))
	assert.Equal(t, "2027-02-01", column("date", table.Options{Dates: table.DayFirst}, "01/02/2027"))
	assert.Equal(t, "2027-01-02", column("date", table.Options{Dates: table.MonthFirst}, "01/02/2027"))
	assert.Contains(t, column("date", table.Options{Dates: table.MonthFirst}, "25/12/2027"), "the order that --dates gives")
	assert.Equal(t, "2027-05-05", column("date", none, "5/5/2027"))
	assert.Equal(t, "2027-02-01|2027-12-25", column("date", none, "01.02.2027", "25.12.2027"))
	assert.Equal(t, "2027-01-02|2027-12-25", column("date", none, "1/2/2027", "12/25/2027"))
	assert.Equal(t, 3, strings.Count(column("date", none, "1/2/2027", "12/25/2027", "25/12/2027"), "--dates dmy"))
	assert.Contains(t, column("date", none, "1/2/2027", "2027-12-25", "25 Dec 2027"), "--dates dmy")
}

func TestAnyCellGivesAValueOrNamesItsLine(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cell := rapid.StringMatching(`(\d{1,4}|[-+.,/ ()%¼eé]|feb){0,8}`).Draw(t, "cell")
		assert.Regexp(t, `^(|-?\d+(\.\d+)?(e[-+]?\d+)?|f\.csv:2: clean_price: .+)$`, column("clean_price", table.Options{}, cell))
		if got := column("date", table.Options{}, cell); got != "" && !strings.HasPrefix(got, "f.csv:2: date: ") {
			_, err := unit.ParseDate(got)
			assert.NoError(t, err)
		}
	})
}

func TestWrittenTextStaysText(t *testing.T) {
	var out strings.Builder
	w := table.NewWriter(&out, "a", "b")
	w.Write("=1+1", "-0.25")
	w.Write("-1+1", " @SUM(A1)")
	w.Write("x;=1", `+"a",b`)
	w.Write("2027-01-04", "a=b")
	require.NoError(t, w.Flush())
	assert.Equal(t, "a,b\n'=1+1,-0.25\n'-1+1,' @SUM(A1)\nx;'=1,\"'+\"\"a\"\",b\"\n2027-01-04,a=b\n", out.String())
}

func TestFlushReportsAFailedWrite(t *testing.T) {
	full := errors.New("disk full")
	r, out := io.Pipe()
	require.NoError(t, r.CloseWithError(full))
	w := table.NewWriter(out, strings.Repeat("a", 10_000))
	assert.ErrorIs(t, w.Flush(), full)
}
