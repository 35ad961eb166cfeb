package refdata

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// batchOf reads a file named f. The defaults are columns and values in turn.
func batchOf(kind Kind, text string, defaults ...string) *Batch {
	options := Options{Options: table.Options{Defaults: map[string]string{}}}
	for i := 0; i < len(defaults); i += 2 {
		options.Defaults[defaults[i]] = defaults[i+1]
	}
	b := New(options)
	b.Read(kind, "f", strings.NewReader(text))
	return b
}

func itemsOf(t *testing.T, b *Batch) string {
	command, err := b.Command()
	require.NoError(t, err)
	return gjson.GetBytes(message.AppendJSON(nil, command), string(b.reading)).Raw
}

func reportOf(t *testing.T, b *Batch, answer message.Imported) string {
	b.FitTo(rules.Newest, new(message.Import))
	at, err := unit.ParseTime("2027-01-12T09:00:00Z")
	require.NoError(t, err)
	result, err := b.Result([]message.Event{&answer}, at)
	require.NoError(t, err)
	return result.String()
}

func TestADefaultForOneFileDoesNotNarrowAnother(t *testing.T) {
	const bond = "isin,markets,coupon,frequency,day_count,issue_date,maturity_date\nDE0001102580,M,0,1,ACT/ACT,2022-02-15,2032-02-15\n"
	b := batchOf(Securities, bond, "currency", "EUR")
	b.Read(Credit, "lines", strings.NewReader("participant,counterparty,ccy,limit\nA,B,GBP,5\n"))
	command, err := b.Command()
	require.NoError(t, err)
	assert.EqualValues(t, "GBP", command.Credit[0].Currency)

	b.Read(Credit, "blocks", strings.NewReader("participant,counterparty,limit,blocked\nA,C,,yes\n"))
	_, err = b.Command()
	assert.ErrorContains(t, err, "f needs currency, but it would also change the meaning of rows in blocks")
}

func TestEachKindIsRead(t *testing.T) {
	for kind, c := range map[Kind]struct{ file, want string }{
		Securities: {
			"Our bonds\n\nMaturity;ISIN;Market;Ccy;Coupon;Frequency;Day Count;Issue Date;Inflation linked\n15.02.2032;de0001102580;A, B C;eur;4¼%;1;Act/Act;07.01.2022;Yes\n",
			`[{"isin":"DE0001102580","markets":["A","B C"],"currency":"EUR","coupon":"4.25","frequency":1,"day_count":"ACT/ACT-ICMA",
			"issue_date":"2022-01-07","maturity_date":"2032-02-15","inflation_linked":true}]`,
		},
		Prices: {"ISIN;Price;Index ratio\nDE0001102580;87,42;1,25\n;;\nDE0001135275;N/A;\n", `[{"isin":"DE0001102580","clean_price":"87.42","index_ratio":"1.25"}]`},
		Baskets: {
			"basket,markets,isin,bands\nG,M,DE0001102580,Italian\nH,M,DE0001102580 GB0004893086,\nG,,DE0001135275,\n",
			`[{"basket":"G","markets":["M"],"isins":["DE0001102580","DE0001135275"],"bands":"italian"},{"basket":"H","markets":["M"],"isins":["DE0001102580","GB0004893086"]}]`,
		},
		Participants: {
			"firm,markets,clears through,self match,member of\nC,M,Société,,none\nSociété,M|N,,Cancel Resting,LCH SA\n",
			`[{"participant":"Société","markets":["M","N"],"self_match":"cancel_resting","member_of":["LCH SA"]},{"participant":"C","markets":["M"],"member_of":[],"clears_through":"Société"}]`,
		},
		Credit: {
			"participant;counterparty;currency;limit;blocked\nA;B;eur;1.000.000;\nB;A;EUR;Unlimited;no\nA;C;;;x\nC;A;EUR;0;\n",
			`[{"participant":"A","counterparty":"B","currency":"EUR","limit":1000000},{"participant":"B","counterparty":"A","currency":"EUR"},
			{"participant":"A","counterparty":"C","blocked":true},{"participant":"C","counterparty":"A","currency":"EUR","limit":0}]`,
		},
		Holidays: {"Date,Calendar\n24 Dec 2027,target\n2027-12-24,TARGET\n", `[{"calendar":"TARGET","date":"2027-12-24"}]`},
		Fixings: {
			"index,date,rate\n€STR,13/01/2027,-0.578\n€STR,12/01/2027,0\n€STR,11/01/2027,N/A\n",
			`[{"rate_index":"ESTR","date":"2027-01-12","rate":"0"},{"rate_index":"ESTR","date":"2027-01-13","rate":"-0.578"}]`,
		},
	} {
		wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(c.file)
		require.NoError(t, err)
		legacy, err := charmap.Windows1252.NewEncoder().String(c.file)
		require.NoError(t, err)
		for _, text := range []string{c.file, wide, legacy} {
			assert.JSONEq(t, c.want, itemsOf(t, batchOf(kind, text)), kind)
		}
	}
}

func TestAFaultNamesItsRowAndItsCure(t *testing.T) {
	const credit = "participant,counterparty,market,limit\n"
	for _, c := range []struct {
		kind       Kind
		file, want string
	}{
		{Holidays, "calendar,date\nUK,01/02/2027\n", `f:2: date: "01/02/2027" can be 2027-02-01 or 2027-01-02: give --dates`},
		{Holidays, "calendar,date\nUK,46188\n", "may be a spreadsheet's day number: format the column as dates"},
		{Prices, "Gilt Name,ISIN,Type,Clean Price\nB,GB0000000025,Index-linked,98\n", "f:1: the header lacks dirty_price, accrued_interest"},
		{Credit, credit + `A,B,M,"5,000"`, `f:2: limit: "5,000" can be 5000 or 5: give --decimal`},
		{Credit, credit + "A,B,M,-\n", `f:2: limit: give an amount or "unlimited"`},
		{Credit, credit + "A,B,M\n", `f:2: limit: give an amount or "unlimited"`},
		{Credit, credit + "A,B,,5\n", `f:2: set_credit: `},
		{Credit, "participant,counterparty,limt\nA,B,5\n", "f:1: the header lacks limit"},
		{Prices, "isin,price\nDE0001102581,99\n", `f:2: isin: "DE0001102581" is not an ISIN`},
		{Prices, "isin,price\nDE0001102580,99\nDE0001102580,98\n", "f:3: DE0001102580: f:2 gives it other values"},
		{Prices, "isin,price\n", "f:1: there are no rows"},
		{Baskets, "basket,markets,isin\nG,M,DE0001102580\nG,N,DE0001135275\n", "f:3: markets: it is not as in f:2"},
		{Participants, "participant,markets,no_quote\nA,M,perhaps\n", `f:2: no_quote: "perhaps" is not yes or no`},
		{Participants, "participant,markets\nA,\n", "f:2: markets: a market is needed"},
		{Fixings, "date,rate\n2027-01-11,2\n", "f:1: the header lacks rate_index (--set"},
		{Securities, giltsInIssue, "the header lacks markets (--set"},
		{Securities, giltsInIssue[:len(giltsInIssue)-20], "XML syntax error"},
		{Securities, "<html><body>Not found</body></html>", "f: the XML has no element"},
	} {
		_, err := batchOf(c.kind, c.file).Command()
		assert.ErrorContains(t, err, c.want)
	}
	_, err := batchOf(Prices, "isin,price\nDE0001102580,99\n", "ratio", "2").Command()
	assert.ErrorContains(t, err, `no use for "ratio"`)
}

func gilt(kind, name, isin, issue, maturity, exDividend string) string {
	return fmt.Sprintf(`<View_GILTS_IN_ISSUE CLOSE_OF_BUSINESS_DATE="2027-01-12T00:00:00" INSTRUMENT_TYPE=%q INSTRUMENT_NAME=%q ISIN_CODE=%q `+
		`REDEMPTION_DATE="%sT00:00:00" FIRST_ISSUE_DATE="%sT00:00:00" CURRENT_EX_DIV_DATE="%sT00:00:00" TOTAL_AMOUNT_IN_ISSUE="1.00" />`,
		kind, name, isin, maturity, issue, exDividend)
}

// These gilts are made up, in the shape of the published report.
var giltsInIssue = "\r\n<Data>" +
	gilt("Conventional ", "2¾ % Treasury Gilt 2040", "GB0000000017", "2020-03-12", "2040-09-07", "2027-02-25") +
	gilt("Index-linked 3 months", "0 1/8% Index-linked Treasury Gilt 2041", "GB0000000025", "2020-03-12", "2041-03-22", "2027-03-11") +
	gilt("Index-linked 8 months", "2% Index-linked Treasury Stock 2042", "GB0000000033", "2002-03-12", "2042-01-26", "2027-01-15") +
	gilt("Conventional ", "4% Treasury Gilt 2043", "GB0000000041", "2027-01-08", "2043-03-07", "2027-08-26") +
	gilt("Conventional ", "4% Treasury Gilt 2044", "GB0000000058", "2026-11-05", "2044-03-07", "2027-02-25") +
	gilt("Conventional ", "4% Treasury Gilt 2045", "GB0000000066", "2026-10-01", "2045-10-22", "2027-04-13") + "</Data>"

func TestGiltsInIssue(t *testing.T) {
	b := batchOf(Securities, giltsInIssue, "markets", "UK")
	gilts := gjson.Parse(itemsOf(t, b))
	assert.JSONEq(t, `{"isin":"GB0000000017","markets":["UK"],"currency":"GBP","coupon":"2.75","frequency":2,"day_count":"ACT/ACT-ICMA",
		"issue_date":"2020-03-12","maturity_date":"2040-09-07","ex_dividend_days":7,"calendar":"UK","name":"2¾ % Treasury Gilt 2040"}`, gilts.Get("0").Raw)
	assert.Equal(t, `["0.125",true]`, gilts.Get("1.[coupon,inflation_linked]").Raw)
	assert.Equal(t, "2027-09-07", gilts.Get("2.first_coupon_date").Str, "it passes over 7 March")
	assert.Len(t, gilts.Get("#.first_coupon_date").Array(), 1)
	assert.Equal(t, "skipped f:2: record 3: GB0000000033: "+eightMonthLag+`
note f:2: record 6: GB0000000066: the report does not say whether the first coupon is that of 2026-10-22, as assumed, or a long one on 2027-04-22
securities: 5 imported, 0 unchanged, 1 skipped
`, reportOf(t, b, message.Imported{}))

	long := `<?xml version="1.0" encoding="utf-8"?>` + strings.Replace(giltsInIssue, "<Data>", "<Data>"+strings.Repeat(" ", 100_000), 1)
	assert.Equal(t, gilts.Raw, itemsOf(t, batchOf(Securities, long, "markets", "UK")), "XML has no limit on a line")
}

func TestClosingPrices(t *testing.T) {
	// 98 × 1.23456 + 0.05 = 121.03688
	b := batchOf(Prices, "\ufeff"+`"Gilt Name","Close of Business Date","ISIN","Type","Coupon","Clean Price","Dirty Price","Accrued Interest"
"A","12/01/2027","GB0000000017","Conventional","2.750","90.125","91.125","1.000"
"B","12/01/2027","GB0000000025","Index-linked","0.125","98.000","121.036880","0.050000"
"C","12/01/2027","GB0000000033","Index-linked","2.000","240.000","242.500000","2.500000"
"D","12/01/2027","GB0000000041","Bills","N/A","99.900000","N/A","N/A"
`)
	assert.JSONEq(t, `[{"isin":"GB0000000017","clean_price":"90.125","if_listed":true},
		{"isin":"GB0000000025","clean_price":"98","index_ratio":"1.23456","if_listed":true},{"isin":"GB0000000041","clean_price":"99.9","if_listed":true}]`, itemsOf(t, b))
	assert.Equal(t, `set f:3: GB0000000025: clean_price 98, index_ratio 1.23456
skipped f:4: GB0000000033: its price shows no index ratio, as with an eight-month indexation lag
skipped f:5: GB0000000041: the venue does not list it
prices: 1 to import, 1 unchanged, 2 skipped
dry run: nothing was changed
`, reportOf(t, b, message.Imported{DryRun: true, Unchanged: []message.ItemNumber{1}, Skipped: []message.ItemNumber{3}}))
}

func TestARefusalIsTracedToItsRowAfterSorting(t *testing.T) {
	b := batchOf(Fixings, "date,rate\n2027-01-12,2\n2027-01-11,2\n", "rate_index", "SONIA")
	b.Read(Prices, "g", strings.NewReader("isin,price\nDE0001102580,99\n"))
	_, err := b.Command()
	require.NoError(t, err)
	_, err = b.Result([]message.Event{&message.Rejected{Message: "one", Item: 1}, &message.Rejected{Message: "two", Item: 3}, &message.Rejected{Message: "all"}}, 0)
	assert.EqualError(t, err, "g:2: one\nf:2: two\nall")
}

func TestColumnsThatAreNotReadAreNamed(t *testing.T) {
	assert.Contains(t, reportOf(t, batchOf(Participants, "participant,markets,no_qoute\nA,M,yes\n"), message.Imported{}), `note f: these columns are not read: ["no_qoute"]`)
}
