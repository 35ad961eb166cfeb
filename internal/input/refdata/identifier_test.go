package refdata

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/tidwall/gjson"
)

func TestIdentifiersAreReadByThemselvesOrWithWhatTheyName(t *testing.T) {
	const header = "Firm,LEI,Market,MIC,Basket,ISIN\n"
	assert.JSONEq(t, `[{"participant":"A","lei":"5493001KJTIIGC8Y1R12"},{"market":"A","mic":"TNRM"},{"basket":"A","isin":"DE000A0AE077"}]`,
		itemsOf(t, batchOf(Identifiers, header+"A,5493001kjtiigc8y1r12,,,,\n,,A,tnrm,,\n,,,,A,DE000A0AE077\n")))
	firms := itemsOf(t, batchOf(Participants, "participant,markets,lei\nA,M,5493001KJTIIGC8Y1R12\nB,M,\n"))
	assert.JSONEq(t, `[["5493001KJTIIGC8Y1R12"],[]]`, gjson.Get(firms, "#.[lei]").Raw)
	basket := itemsOf(t, batchOf(Baskets, "basket,markets,isin,basket_isin\nGC,M,DE0001135275,DE000A0AE077\nGC,,DE0001102580,\n"))
	assert.JSONEq(t, `["DE000A0AE077",["DE0001135275","DE0001102580"]]`, gjson.Get(basket, "0.[isin,isins]").Raw)

	for text, want := range map[string]string{
		header + "A,5493001KJTIIGC8Y1R13,,,,\n": "check digits",
		header + "A,,,,,\n":                     "one pair",
		header + ",,M,TNRM,,\n,,M,TNRX,,\n":     "f:2 gives it other values",
		"name,code\nA,TNRM\n":                   "name the columns participant, lei, market, mic",
	} {
		_, err := batchOf(Identifiers, text).Command()
		assert.ErrorContains(t, err, want)
	}
}
