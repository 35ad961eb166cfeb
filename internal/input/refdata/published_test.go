package refdata

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"golang.org/x/text/encoding/charmap"

	"github.com/tenor/tenor/message"
)

func TestTheCentralBanksFixings(t *testing.T) {
	const sonia = `[{"rate_index":"SONIA","date":"2027-01-11","rate":"3.7255"}]`
	const estr = `[{"rate_index":"ESTR","date":"2027-01-11","rate":"1.932"}]`
	for file, want := range map[string]string{
		`"DATE","TIME PERIOD","Euro short-term rate (EST.B.EU000A2X2A25.WT)"` + "\n" + `"2027-01-11","11 Jan 2027","1.932"`: estr,
		"\"Date\",\"Daily rate \t\t[a] [b] \t\tIUDSOIA\"\n\"11 Jan 27\",\"3.7255\"":                                         sonia,
		"DATE,IUDSOIA\n11 Jan 2027,3.7255":       sonia,
		"index;date;rate\nESTR;11.01.2027;1,932": estr,
	} {
		assert.JSONEq(t, want, itemsOf(t, batchOf(Fixings, file)), file)
	}
	assert.Contains(t, itemsOf(t, batchOf(Fixings, "DATE,IUDSOIA\n02 Jan 97,5.94")), "1997-01-02")

	_, err := batchOf(Fixings, "DATE,IUDSOIA\n11 Jan 2027,3.7255", "rate_index", "ESTR").Command()
	assert.ErrorContains(t, err, "the header says that the file has SONIA")
	_, err = batchOf(Fixings, "DATE,Rate at 75th percentile (EST.B.EU000A2X2A25.R75)\n2027-01-11,2", "rate_index", "ESTR").Command()
	assert.ErrorContains(t, err, "the header lacks rate (--column rate=HEADER")
}

func TestTheEuroReferenceRates(t *testing.T) {
	command, err := batchOf(ExchangeRates, "Date, USD, IDR, CZK, \n11 January 2027, 1.125, 19900.00, N/A, \n").Command()
	require.NoError(t, err)
	assert.JSONEq(t, `[{"currency":"USD","date":"2027-01-11","per_euro":"1.125"}]`, gjson.GetBytes(message.AppendJSON(nil, command), "exchange_rates").Raw)
}

func TestEligibleAssets(t *testing.T) {
	b := batchOf(Securities, strings.ReplaceAll(`ISIN_CODE|TYPE|DENOMINATION|ISSUANCE_DATE|MATURITY_DATE|COUPON_RATE (%)|ISSUER_NAME|ISSUER_GROUP|COUPON_DEFINITION
DE0001135275|AT01|EUR|04/01/2005 00:00:00|04/01/2037 00:00:00|4|Bank "A"|IG4|CD4
IT0003256820|AT01|EUR|01/02/2002 00:00:00|01/02/2033 00:00:00|5.75|Italy|IG2|CD4
DE0000000017|AT03|EUR|01/12/2026 00:00:00|01/11/2027 00:00:00||Germany|IG2|CD1
DE0001102580|AT02|EUR|01/12/2026 00:00:00|01/11/2030 00:00:00|2.1|Floater|IG4|CD2
GB0000000017|AT02|DEM|01/12/1996 00:00:00|01/11/2030 00:00:00|2.1|Old|IG4|CD4
`, "|", "\t"), "markets", "M")
	assert.JSONEq(t, `[[1,"ACT/ACT-ICMA","2037-01-04","Bank \"A\" 4% 2037-01-04","corporate"],
		[2,"ACT/ACT-ICMA","2033-02-01","Italy 5.75% 2033-02-01"],[0,"ACT/360","2027-11-01","Germany 0% 2027-11-01"]]`,
		gjson.Get(itemsOf(t, b), "#.[frequency,day_count,maturity_date,name,issuer]").Raw)
	report := reportOf(t, b, message.Imported{})
	assert.Contains(t, report, "note f:2: the list gives no frequency")
	assert.Contains(t, report, "3 imported, 0 unchanged, 2 skipped")
}

func TestGiltsInIssueAsCSV(t *testing.T) {
	b := batchOf(Securities, `INSTRUMENT_TYPE,INSTRUMENT_NAME,ISIN_CODE,REDEMPTION_DATE,FIRST_ISSUE_DATE,BASE_RPI_87
Conventional ,4¼% Treasury Gilt 2040,GB0000000017,2040-12-07T00:00:00,2006-09-06T00:00:00,
Conventional ,4% Treasury Gilt 2044,GB0000000058,2044-03-07T00:00:00,2026-11-05T00:00:00,
`, "markets", "UK")
	assert.Equal(t, `["4.25","4"]`, gjson.Get(itemsOf(t, b), "#.coupon").Raw)
	assert.Regexp(t, `^note f:3: GB0000000058: .* first coupon .*\nsecurities: 2 imported`, reportOf(t, b, message.Imported{}))
}

func TestOnlyAllGrantsEveryMembership(t *testing.T) {
	firm := func(cell string, defaults ...string) *Batch {
		return batchOf(Participants, "firm,markets,member_of,primary_dealer_in\nF,M,"+cell+","+cell+"\n", defaults...)
	}
	const none, all = `[{"participant":"F","markets":["M"],"member_of":[],"primary_dealer_in":[]}]`, `[{"participant":"F","markets":["M"]}]`
	for _, cell := range []string{"N/A", "#N/A", "-", "None", "no"} {
		assert.JSONEq(t, none, itemsOf(t, firm(cell, "member_of", "all")), cell)
	}
	assert.JSONEq(t, all, itemsOf(t, firm("All")))
	assert.JSONEq(t, all, itemsOf(t, firm("", "member_of", "all", "primary_dealer_in", "all")))
	assert.Contains(t, itemsOf(t, firm("NO")), `"primary_dealer_in":["NO"]`, "Norway")
	assert.Contains(t, itemsOf(t, firm("LCH\u00a0SA")), `"member_of":["LCH SA"]`)
	_, err := firm("").Command()
	assert.ErrorContains(t, err, "f:2: primary_dealer_in: an empty cell could mean all or none")
	_, err = batchOf(Credit, "firm,counterparty,market,limit\nA,B,M,none\n", "limit", "unlimited").Command()
	assert.ErrorContains(t, err, `give an amount or "unlimited"`)
}

func TestOrdinaryCells(t *testing.T) {
	assert.Equal(t, "[1,2]", gjson.Get(itemsOf(t, batchOf(Securities, "isin,frequency\nDE0001135275,Annual\nDE0001102580,Semi-annual\n",
		"markets", "M", "currency", "EUR", "coupon", "4", "day_count", "ACT/ACT", "issue_date", "2020-01-04", "maturity_date", "2037-01-04")), "#.frequency").Raw)
	assert.JSONEq(t, `[{"isin":"DE0001135275","clean_price":"110.5"}]`, itemsOf(t, batchOf(Prices, "isin,price\nDE0001135275,110.50000000000001\nDE0001102580,#N/A N/A\n")))
	assert.Equal(t, "[500000000,1500000000]", gjson.Get(itemsOf(t, batchOf(Credit, "firm,counterparty,market,limit\nA,B,M,500m\nB,A,M,1.5 bn\n")), "#.limit").Raw)
	_, err := batchOf(Prices, "isin,price\nDE0001135275,110.123456789012\n").Command()
	assert.ErrorContains(t, err, "decimal places", "only noise is rounded")
}

func TestAGuessedEncodingIsNamed(t *testing.T) {
	file, err := charmap.Windows1250.NewEncoder().String("firm,markets\nBank Śląski,M\n")
	require.NoError(t, err)
	assert.Contains(t, reportOf(t, batchOf(Participants, file), message.Imported{}), `note f:2: the file is not UTF-8, so its encoding is guessed to be Windows-1252, which gives "Bank Œl¹ski,M"`)

	var options Options
	require.NoError(t, options.SetEncoding("mac-roman"))
	require.NoError(t, options.SetEncoding("CP1250"))
	b := New(options)
	b.Read(Participants, "f", strings.NewReader(file))
	assert.Contains(t, itemsOf(t, b), "Bank Śląski")
	assert.NotContains(t, reportOf(t, b, message.Imported{}), "note")
}
