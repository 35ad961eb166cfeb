package table_test

import (
	"archive/zip"
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/table"
)

func gzipped(t *testing.T, text string) string {
	var out strings.Builder
	w, err := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	require.NoError(t, err)
	_, err = io.WriteString(w, text)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return out.String()
}

// zipped takes names and contents in turn.
func zipped(t *testing.T, files ...string) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for i := 0; i < len(files); i += 2 {
		file, err := w.Create(files[i])
		require.NoError(t, err)
		_, err = io.WriteString(file, files[i+1])
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return out.String()
}

// workbookOf has a hidden sheet, and then one with these rows below its header.
// Style 1 is a date, 2 a percentage, and 3 a number whose format only mentions days.
func workbookOf(t *testing.T, properties, rows string) string {
	const header = `<row r="2"><c r="A2" t="s"><v>0</v></c><c r="B2" t="str"><v>Clean price</v></c><c r="C2" t="str"><v>cash</v></c><c r="D2" t="str"><v>date</v></c></row>`
	return zipped(t,
		"xl/workbook.xml", `<workbook xmlns:r="r"><workbookPr `+properties+`/><sheets><sheet name="Old" state="hidden" r:id="1"/><sheet name="New" sheetId="7" r:id="2"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="1" Target="old.xml"/><Relationship Id="2" Target="/xl/new.xml"/>
			<Relationship Id="3" Type="x/styles" Target="styles.xml"/><Relationship Id="4" Type="x/sharedStrings" Target="strings.xml"/></Relationships>`,
		"xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd\.mm\.yyyy"/><numFmt numFmtId="165" formatCode="[Red]0 &quot;days&quot;"/></numFmts>
			<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="10"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
		"xl/strings.xml", `<sst><si><t>name</t></si><si><r><t>Soci</t></r><r><t>été</t></r></si></sst>`,
		"xl/old.xml", `<worksheet>`+header+`<row r="3"><c r="A3" t="str"><v>old</v></c></row></worksheet>`,
		"xl/new.xml", `<worksheet>`+header+rows+`</worksheet>`)
}

func TestPackedFiles(t *testing.T) {
	const plain = "name,clean_price\nA,99.25\n"
	packed := gzipped(t, plain)
	for _, c := range []struct{ file, want string }{
		{packed, "A 99.25"},
		{zipped(t, "a.csv", plain, "__MACOSX/._a.csv", "x"), "A 99.25"},
		{zipped(t, "a.csv.gz", packed), "A 99.25"},
		{packed[:len(packed)-6], "damaged or cut off"},
		{zipped(t, "a.csv", plain, "b.csv", plain), "the archive has 2 files"},
		{gzipped(t, gzipped(t, packed)), "compressed over and over"},
		{gzipped(t, strings.Repeat("a", 41<<20)), "more than 40 MiB"},
		{"\xfd7zXZ\x00", "compressed, but not by gzip or zip"},
	} {
		assert.Contains(t, read(c.file, table.Options{}), c.want)
	}
}

func TestAWorkbooksCellsAreReadAsTheyAreHeld(t *testing.T) {
	const rows = `<row r="3"><c r="A3" t="s"><v>1</v></c><c r="B3" s="2"><v>2.3E-2</v></c><c r="C3" s="3"><v>1.234</v></c><c r="D3" s="1"><v>46398</v></c><c r="F3"><v>1</v></c></row>
		<row r="9"><c r="A9" t="inlineStr"><is><t>B</t></is></c><c r="C9"><f>1+1</f><v>110.50000000000001</v></c></row>`
	assert.Equal(t, "Société 2.3 1.234 2027-01-11|B 110.5", read(workbookOf(t, "", rows), table.Options{Decimal: table.Comma}))
	assert.Contains(t, read(workbookOf(t, `date1904="1"`, rows), table.Options{}), "2031-01-12")
	for cell, want := range map[string]string{
		`<c r="B5"><f>A1</f></c>`:               "f.csv:5: clean_price: its formula has no saved result",
		`<c r="A5" t="e"><v>#REF!</v></c>`:      "f.csv:5: name: #REF! is a spreadsheet's error",
		`<c r="A5" t="s"><v>9</v></c>`:          "its text is missing",
		`<c r="D5" s="1"><v>46398.5</v></c>`:    `"2027-01-11 12:00:00" is not a date`,
		`<c r="A5" t="str"><v>cut off</v></c><`: "the workbook is damaged",
	} {
		assert.Contains(t, read(workbookOf(t, "", `<row r="5">`+cell+`</row>`), table.Options{}), want)
	}
	sparse := strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 400)
	assert.Contains(t, read(workbookOf(t, "", sparse), table.Options{}), "more than 5000000 cells")
}

func TestAMappedHeaderComesBeforeTheUsualOne(t *testing.T) {
	options := table.Options{Columns: map[string]string{"clean_price": "mid", "id": "X1"}}
	assert.Equal(t, "A 2", read("The long name [a] X1,clean_price,Mid\nA,1,2\n", options))
	assert.Equal(t, "A 1", read("name,clean_price\nA,1\n", options))
}

func TestAQuotationMarkAmongTabs(t *testing.T) {
	assert.Equal(t, `Bank "A" 1`, read("name\tcash\nBank \"A\"\t1\n", table.Options{}))
	assert.Contains(t, read("name\tcash\n\"A\t1\nB\t2\n", table.Options{}), "a quotation mark is out of place")
}
