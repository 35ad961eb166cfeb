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

const fourFirms = `
{"type":"add_security","isin":"DE0001102580","markets":["M"],"currency":"EUR","coupon":"0","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2022-02-15","maturity_date":"2032-02-15"}
{"type":"set_price","isin":"DE0001102580","clean_price":"88"}
{"type":"add_participant","participant":"ASKER","markets":["M"]}
{"type":"add_participant","participant":"WINNER","markets":["M"]}
{"type":"add_participant","participant":"LOSER","markets":["M"]}
{"type":"add_participant","participant":"UNASKED","markets":["M"]}
`

const asker, winner, loser, unasked venue.FirmID = 1, 2, 3, 4

func repoMarket(clearing string) string {
	return `{"type":"add_market","time":"2027-01-12T09:00:00Z","market":"M","rulebook":"brokertec-repo-2024","clearing":"` +
		clearing + `","currency":"EUR","calendar":"TARGET"}` + fourFirms
}

// toldTo returns as JSON the events of a scenario that a firm's trader gets.
func toldTo(t *testing.T, firm venue.FirmID, scenario string) (text string) {
	v, viewer := venue.New(), Viewer{Firms: []venue.FirmID{firm}}
	for i, step := range scenariotest.Parse(t, scenario) {
		for record := range venue.Records(v.Apply(nil, message.Seq(i+1), step.Time, step.Record)) {
			if viewer.Sees(&record) {
				shown, err := viewer.Append(nil, &record)
				require.NoError(t, err)
				event, err := message.DecodeEvent(shown)
				require.NoError(t, err)
				text += string(message.AppendJSON(nil, event)) + "\n"
			}
		}
	}
	return text
}

const (
	request = `{"type":"rfq","participant":"ASKER","to":["WINNER","LOSER"],"market":"M","isin":"DE0001102580","tenor":"SN","side":"offer","quantity":5000000}
{"type":"quote_rfq","participant":"LOSER","rfq":1,"id":7777,"rate":"2.777","trader":"desk-l"}
`
	haggle = `{"type":"quote_rfq","participant":"WINNER","rfq":1,"id":6666,"rate":"2.666","trader":"desk-w"}
{"type":"counter","participant":"ASKER","order":2,"id":5555,"rate":"2.555","trader":"desk-a"}
`
	probe  = `{"type":"accept_offer","participant":"LOSER","order":3}` + "\n"
	accept = `{"type":"accept_offer","participant":"WINNER","order":3}
{"type":"tick","time":"2027-01-12T09:15:00Z"}`
)

func TestNoDealerSeesAnothersQuote(t *testing.T) {
	for clearing, disclosed := range map[string]bool{"LCH SA": false, "bilateral": true} {
		scenario := repoMarket(clearing) + request + haggle + probe + accept

		seen := toldTo(t, asker, scenario)
		assert.Regexp(t, `(?s)2\.777.*2\.666.*"confirmation"`, seen)
		assert.NotRegexp(t, `7777|6666|desk-l|desk-w`, seen)
		assert.Equal(t, disclosed, strings.Contains(seen, `"counterparty":"WINNER"`), clearing)

		seen = toldTo(t, winner, scenario)
		assert.Regexp(t, `(?s)2\.555.*"confirmation"`, seen)
		assert.NotRegexp(t, `LOSER|2\.777|7777|5555|desk-l|desk-a`, seen)
		assert.Equal(t, disclosed, strings.Contains(seen, "ASKER"), clearing)

		assert.NotRegexp(t, `"rfq":|ASKER|WINNER|LOSER`, toldTo(t, unasked, scenario))
	}
}

func TestALosingDealerCannotTellATradeFromAWithdrawal(t *testing.T) {
	for _, clearing := range []string{"LCH SA", "bilateral"} {
		lost := toldTo(t, loser, repoMarket(clearing)+request+haggle+probe+accept)
		withdrawn := toldTo(t, loser, repoMarket(clearing)+request+probe+`{"type":"cancel_rfq","participant":"ASKER","rfq":1}`)
		assert.Regexp(t, `(?s)2\.777.*unknown_order.*"type":"rfq_ended"`, lost)
		assert.Equal(t, withdrawn, lost)
	}
}

func TestADealerIsNotToldThatTheRequesterIsStopped(t *testing.T) {
	for command, reason := range map[string]string{"suspend": "suspended", "kill_switch": "kill_switch"} {
		scenario := repoMarket("bilateral") + request + `{"type":"` + command + `","participant":"ASKER"}`
		assert.Regexp(t, `"offer_ended".*"reason":"`+reason, toldTo(t, asker, scenario))
		assert.Contains(t, toldTo(t, loser, scenario), `"offer_ended"`)
		assert.NotContains(t, toldTo(t, loser, scenario), reason)
	}
}

func TestAPoolIsSecretUntilAdmittedAndThenNamesNoSeller(t *testing.T) {
	scenario := repoMarket("LCH SA") + `{"type":"propose_basket","participant":"ASKER","market":"M","basket":"OURS","isins":["DE0001102580"]}
{"type":"set_basket","basket":"OURS","isins":["DE0001102580"]}
`
	assert.Contains(t, toldTo(t, asker, scenario), "basket_set")
	assert.NotContains(t, toldTo(t, unasked, scenario), "OURS")
	seen := toldTo(t, unasked, scenario+`{"type":"admit_basket","basket":"OURS"}`)
	assert.Contains(t, seen, "OURS")
	assert.NotContains(t, seen, "ASKER")
}

func TestClearedBondTradesDiscloseNamesInFranceAndPortugal(t *testing.T) {
	const trade = `{"type":"order","participant":"ASKER","id":1,"market":"M","isin":"DE0001102580","side":"offer","kind":"store","price":"88","quantity":5000000}
{"type":"order","participant":"WINNER","id":1,"market":"M","isin":"DE0001102580","side":"bid","kind":"fak","price":"88","quantity":5000000}`
	for country, disclosed := range map[string]bool{"FR": true, "PT": true, "DE": false, "IT": false} {
		scenario := `{"type":"open_markets","time":"2027-01-12T09:00:00Z","rulebook":"brokertec-bonds-2019"}` +
			strings.ReplaceAll(fourFirms+trade, `"M"`, `"BOND-`+country+`-LCH-SA"`)
		seen := toldTo(t, winner, scenario)
		assert.Contains(t, seen, `"type":"confirmation"`)
		assert.Equal(t, disclosed, strings.Contains(seen, "ASKER"), country)
		assert.NotRegexp(t, "ASKER|WINNER", toldTo(t, unasked, scenario))
	}
}
