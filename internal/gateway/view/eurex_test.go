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

// eurexFirms are MAKER (firm 1), TAKER (2), THIRD (3) and BROKER (4).
const eurexFirms = `
{"type":"add_market","time":"2027-01-12T09:00:00Z","market":"M","rulebook":"eurex-repo-2026",TERMS,"currency":"EUR","calendar":"TARGET"}
{"type":"add_security","isin":"DE0001135275","markets":["M"],"currency":"EUR","coupon":"4","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2005-01-04","maturity_date":"2037-01-04"}
{"type":"set_price","isin":"DE0001135275","clean_price":"110.5"}
{"type":"add_basket","basket":"GC","markets":["M"],"isins":["DE0001135275"]}
{"type":"add_participant","participant":"MAKER","markets":["M"]}
{"type":"add_participant","participant":"TAKER","markets":["M"]PROFILE}
{"type":"add_participant","participant":"THIRD","markets":["M"]}
{"type":"add_participant","participant":"BROKER","markets":["M"],"class":"broker"}
{"type":"set_counterparties","participant":"MAKER","market":"M","basket":"GC","counterparties":["TAKER"]}
{"type":"set_counterparties","participant":"TAKER","market":"M","basket":"GC","counterparties":["MAKER"]}
`

// everyRoute has MAKER sell to TAKER by quote, offer to all, indication and
// broker, and then follows the trades on.
const everyRoute = `
{"type":"quote","participant":"MAKER","id":1111,BOOK,"side":"offer","rate":"2","quantity":9000000,"trader":"MAKER-DESK"}
{"type":"quote","participant":"MAKER","id":1112,BOOK,"side":"offer","rate":"2","quantity":9000000,"to_all":true}
{"type":"depth",BOOK}
{"type":"take","participant":"TAKER","order":1,"rate":"2","quantity":5000000,"trader":"TAKER-DESK"}
{"type":"take","participant":"TAKER","order":2,"rate":"2","quantity":5000000}
{"type":"rfq","participant":"MAKER",BOOK,"side":"offer","quantity":5000000,"indication":true}
{"type":"quote_rfq","participant":"TAKER","rfq":1,"id":2222,"rate":"2"}
{"type":"counter","participant":"MAKER","order":3,"id":1113,"rate":"1.995"}
{"type":"accept_offer","participant":"TAKER","order":4}
{"type":"broker_offer","participant":"BROKER","id":1,"buyer":"TAKER","seller":"MAKER",BOOK,"rate":"2","quantity":5000000}
{"type":"accept_offer","participant":"MAKER","order":5}
{"type":"accept_offer","participant":"TAKER","order":5}
{"type":"allocate","participant":"MAKER","trade":1,"securities":[{"isin":"DE0001135275","cash":"5000000"}]}
{"type":"propose","participant":"MAKER","trade":1,"cancel":true}
{"type":"answer","participant":"TAKER","trade":1,"proposal":1,"accept":true}
{"type":"suspend","participant":"MAKER"}
{"type":"tick","time":"2027-01-15T09:00:00Z"}
`

const preArranged = `
{"type":"offer","participant":"MAKER","id":1111,"to":"TAKER",BOOK,"side":"offer","rate":"2","quantity":5000000,"pre_arranged":true}
{"type":"accept_offer","participant":"TAKER","order":1}
`

// eurexViews returns what each firm sees, as JSON. Every firm is shown the depth.
func eurexViews(t *testing.T, terms, profile, book, story string) (maker, taker, third string) {
	text := strings.NewReplacer("TERMS", terms, "PROFILE", profile, "BOOK", `"market":"M","tenor":"SN",`+book).Replace(eurexFirms + story)
	setUp := len(strings.Split(strings.TrimSpace(eurexFirms), "\n"))
	var seen [3]string
	v := venue.New()
	for i, step := range scenariotest.Parse(t, text) {
		for record := range venue.Records(v.Apply(nil, message.Seq(i+1), step.Time, step.Record)) {
			for at := range seen {
				if i >= setUp {
					seen[at] += shownTo(t, Viewer{Firms: []venue.FirmID{venue.FirmID(at + 1)}}, &record)
				}
			}
		}
	}
	return seen[0], seen[1], seen[2]
}

func shownTo(t *testing.T, viewer Viewer, record *venue.Record) string {
	shown, err := viewer.Append(nil, record)
	require.NoError(t, err)
	event, err := message.DecodeEvent(shown)
	require.NoError(t, err)
	if _, isDepth := event.(*message.Depth); !isDepth && !viewer.Sees(record) {
		return ""
	}
	return string(message.AppendJSON(nil, event))
}

func TestEurexsClearedSegmentsAreAnonymousOnEveryRoute(t *testing.T) {
	for segment, book := range map[string]string{"special": `"isin":"DE0001135275"`, "gc": `"basket":"GC"`, "gc_pooling": `"basket":"GC"`} {
		maker, taker, third := eurexViews(t, `"clearing":"Eurex Clearing","segment":"`+segment+`"`, "", book, everyRoute)
		for _, party := range []string{maker, taker} {
			assert.Equal(t, 4, strings.Count(party, `"type":"match"`), segment)
			assert.Contains(t, party, `"reason":"consent"`, segment)
		}
		assert.NotRegexp(t, `TAKER|id":2222`, maker, segment)
		assert.NotRegexp(t, `MAKER|id":111|suspended`, taker, segment)
		assert.Contains(t, third, `"quotes":[{"order":1`, segment)
		assert.NotRegexp(t, `MAKER|TAKER|BROKER|"trade"`, third, segment)
	}
}

func TestEurexsOtherSegmentsNameTheCounterpartyToThePartiesOnly(t *testing.T) {
	for _, c := range []struct{ terms, profile, book string }{
		{`"clearing":"Eurex Clearing","segment":"select_invest"`, `,"select":"invest"`, `"basket":"GC"`},
		{`"clearing":"Eurex Clearing","segment":"select_finance"`, `,"select":"finance"`, `"basket":"GC"`},
		{`"clearing":"bilateral","segment":"etriparty"`, "", `"basket":"GC"`},
		{`"clearing":"bilateral","segment":"hqlax"`, "", `"basket":"GC","contract":"securities_lending","against":"GC"`},
	} {
		maker, taker, third := eurexViews(t, c.terms, c.profile, c.book, preArranged)
		assert.Contains(t, maker, `"buyer":"TAKER","seller":"MAKER"`, c.terms)
		assert.Contains(t, taker, `"buyer":"TAKER","seller":"MAKER"`, c.terms)
		assert.NotContains(t, taker, `id":1111`, c.terms)
		assert.Empty(t, third, c.terms)
	}
}
