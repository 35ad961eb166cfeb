package refdata

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/tidwall/gjson"
)

func TestASecurityHasARatioForEachDateAndOnePrice(t *testing.T) {
	const prices = "ISIN;Price;Index Ratio;Ratio Date\nDE0001102580;98,5;1,25;13.01.2027\n"
	assert.JSONEq(t, `[
		{"isin":"DE0001102580","clean_price":"98.5","index_ratio":"1.25","ratio_date":"2027-01-13"},
		{"isin":"DE0001102580","clean_price":"98.5","index_ratio":"1.26","ratio_date":"2027-01-14"},
		{"isin":"DE0001102580","clean_price":"98.5","index_ratio":"1.2"}]`,
		itemsOf(t, batchOf(Prices, prices+"DE0001102580;98,5;1,26;14.01.2027\nDE0001102580;98,50;1,2;N/A\n")))

	for row, want := range map[string]string{
		"DE0001102580;98,5;1,26;13.01.2027": "f:3: DE0001102580 2027-01-13: f:2 gives it other values",
		"DE0001102580;99;1,26;14.01.2027":   "f:3: clean_price: f:2 gives DE0001102580 another",
		"DE0001102580;99;;":                 "f:3: clean_price: f:2 gives DE0001102580 another",
		"DE0001102580;98,5;1,26;soon":       "f:3: ratio_date: ",
	} {
		_, err := batchOf(Prices, prices+row+"\n").Command()
		assert.ErrorContains(t, err, want)
	}
}

func TestABondsConventionIsReadOrLeftToTheVenue(t *testing.T) {
	const (
		header = "isin,markets,currency,coupon,frequency,day_count,issue_date,maturity_date,Bond Convention\n"
		terms  = ",M,EUR,4,2,ACT/ACT,2022-04-30,2035-04-30,"
	)
	items := itemsOf(t, batchOf(Securities, header+"DE0001102580"+terms+"Italian\nIT0005508590"+terms+"STANDARD\nIT0005631590"+terms+"\n"))
	assert.JSONEq(t, `[["italian"],["standard"],[]]`, gjson.Get(items, "#.[convention]").Raw)

	_, err := batchOf(Securities, header+"DE0001102580"+terms+"french\n").Command()
	assert.ErrorContains(t, err, "f:2: bond_convention: ")
}
