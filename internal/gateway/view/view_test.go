package view

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

// trading has SELLER (firm 1) trade with BUYER (firm 2), while firm 3 looks on.
const trading = `
{"type":"add_market","time":"2027-01-12T09:00:00Z","market":"M","rulebook":"brokertec-repo-2024",TERMS,"currency":"EUR","calendar":"TARGET"}
{"type":"add_security","isin":"DE0001135275","markets":["M"],"currency":"EUR","coupon":"4","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2005-01-04","maturity_date":"2037-01-04"}
{"type":"set_price","isin":"DE0001135275","clean_price":"110.5"}
{"type":"add_participant","participant":"SELLER","markets":["M"]}
{"type":"add_participant","participant":"BUYER","markets":["M"]}
{"type":"add_participant","participant":"THIRD","markets":["M"]}
{"type":"set_credit","participant":"SELLER","counterparty":"BUYER","market":"M","limit":77000000}
{"type":"order","participant":"SELLER","id":1111,"market":"M","isin":"DE0001135275","tenor":"SN","side":"offer","kind":"store","rate":"2","quantity":9000000}
{"type":"order","participant":"BUYER","id":2222,"market":"M","isin":"DE0001135275","tenor":"SN","side":"bid","kind":"fak","rate":"2","quantity":5000000}
{"type":"cancel","participant":"SELLER","id":3333}
{"type":"tick","time":"2027-01-13T09:00:00Z"}
`

// transcript returns as JSON what show makes of each event.
func transcript(t *testing.T, terms string, show func(*venue.Record) ([]byte, error)) (text string) {
	v := venue.New()
	for i, step := range scenariotest.Parse(t, strings.Replace(trading, "TERMS", terms, 1)) {
		for record := range venue.Records(v.Apply(nil, message.Seq(i+1), step.Time, step.Record)) {
			shown, err := show(&record)
			require.NoError(t, err)
			if len(shown) > 0 {
				event, err := message.DecodeEvent(shown)
				require.NoError(t, err)
				text += string(message.AppendJSON(nil, event))
			}
		}
	}
	return text
}

func seenBy(t *testing.T, viewer Viewer, terms string) string {
	return transcript(t, terms, func(r *venue.Record) ([]byte, error) {
		if !viewer.Sees(r) {
			return nil, nil
		}
		return viewer.Append(nil, r)
	})
}

func TestWhoLearnsTheCounterparty(t *testing.T) {
	for terms, disclosed := range map[string]bool{
		`"clearing":"LCH SA"`: false, `"clearing":"bilateral"`: true, `"clearing":"LCH SA","disclose_names":true`: true,
	} {
		buyer := seenBy(t, Viewer{Firms: []venue.FirmID{2}}, terms)
		assert.Contains(t, buyer, `"bid_id":2222`)
		assert.Contains(t, buyer, `"type":"confirmation"`)
		assert.Equal(t, disclosed, strings.Contains(buyer, "SELLER"), terms)
		for _, secret := range []string{"1111", "3333", "77000000", "9000000"} {
			assert.NotContains(t, buyer, secret)
		}
		third := seenBy(t, Viewer{Firms: []venue.FirmID{3}}, terms)
		assert.NotRegexp(t, "SELLER|BUYER|match", third)
	}
}

func TestAnOperatorSeesEverythingWithWording(t *testing.T) {
	assert.Regexp(t, `"buyer":"BUYER","seller":"SELLER","bid_id":2222,"offer_id":1111.*no live order has id 3333`,
		seenBy(t, Viewer{Operator: true}, `"clearing":"LCH SA"`))
}

func TestTheTapeHasNoNamesEvenWhereTheyAreDisclosed(t *testing.T) {
	tape := transcript(t, `"clearing":"bilateral"`, func(r *venue.Record) ([]byte, error) {
		shown, _, err := AppendTape(nil, r)
		return shown, err
	})
	assert.Contains(t, tape, `"quantity":5000000`)
	assert.NotRegexp(t, "SELLER|BUYER|1111|2222", tape)
}

func TestEachSideLearnsOnlyItsOwnClearingHouse(t *testing.T) {
	for firm, want := range map[venue.FirmID]message.Clearing{1: "LCH SA", 2: "CCG"} {
		e := message.Confirmation{Clearing: "LCH SA", SellerClearing: "CCG"}
		viewer := Viewer{Firms: []venue.FirmID{firm}}
		viewer.Redact(&e, venue.Audience{First: 1, Second: 2, Flags: venue.Sided})
		assert.Equal(t, message.Confirmation{Clearing: want}, e)
	}
}
