package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

const counters = "entries trades entered_volume traded_volume count_ratio volume_ratio mifid_count_ratio mifid_volume_ratio"

// totals leaves out the rows for single instruments.
func totals(t *testing.T, scope Scope, events journal, names string) (rows []string) {
	for _, r := range rowsOf(t, Ratios(scope), events, "level "+names) {
		if level, rest, _ := strings.Cut(r, " "); level != "instrument" {
			rows = append(rows, rest)
		}
	}
	return rows
}

// A has one order for one trade in the first bond. In the other it enters and cancels 2m, which is four minimums.
func TestEachInstrumentHasItsOwnMiFIDRatios(t *testing.T) {
	const quote = `{"type":"quote","participant":"A","id":1,"market":"M","isin":%q,"tenor":"TN","side":"bid","rate":"2","quantity":2000000}`
	s := special("").add(otherBund).add(quote, "DE0001135275").add(`{"type":"take","participant":"B","order":1,"rate":"2","quantity":2000000}`)
	events := s.add(quote, "DE0001102580").add(`{"type":"cancel","participant":"A","id":1}`).play(t)
	assert.Equal(t, []string{
		"segment A - 3 3 2.0000 1.0000", "segment B - 0 1 0.0000 0.0000",
		"instrument A DE0001102580 - 2 1.0000 3.0000", "instrument A DE0001135275 - 1 0.0000 0.0000", "instrument B DE0001135275 - 1 0.0000 0.0000",
	}, rowsOf(t, Ratios(Scope{}), events, "level participant isin entries mifid_orders mifid_count_ratio mifid_volume_ratio"))
}

func TestRatiosOfTheWholeMonth(t *testing.T) {
	events := load(t, "testdata/month.jsonl").play(t)
	want := []string{
		// Its quote for 50m of the special, its offer of 200m in GC, and the Select trades that it accepted.
		"2027-03-01 special 1 1 50000000 50000000 1.0000 1.0000 0.0000 0.0000 7500 false false",
		"2027-03-01 gc 1 1 200000000 200000000 1.0000 1.0000 0.0000 0.0000 500 false false",
		// Entered: 5, 72, 72, 500, 36 and 36m. Traded: those, void or not, and the broker's 3,000m, whose acceptance MiFID II counts as an order.
		"2027-03-01 gc_pooling 6 7 721000000 3721000000 0.8571 0.1938 0.0000 0.0000 500 false false",
		"2027-03-01 select_invest 0 2 0 60000000 0.0000 0.0000 0.0000 0.0000 - - -",
		"2027-03-01 select_finance 0 2 0 120000000 0.0000 0.0000 0.0000 0.0000 - - -",
		// The small open repo. The opposite trade of that morning does not count.
		"2027-03-02 gc_pooling 1 1 3000000 3000000 1.0000 1.0000 0.0000 0.0000 500 false false",
	}
	for _, day := range []string{"02", "03", "04", "05", "08", "09"} {
		// A quote of 2m and its cancellation, over one trade of the minimum.
		want = append(want, "2027-03-"+day+" hqlax 2 0 2000000 0 2.0000 2.0000 1.0000 1.0000 500 false true")
	}
	assert.Equal(t, want, totals(t, inMonth(t, "2027-03", "LP1"), events, "date segment "+counters+" count_ratio_limit breach excessive_usage"))

	// Three currencies together. Entered: 100, 300 and 2m. Traded: those, 90 and 1m with FUND, 3,000m, 72m twice, 500m and 36m twice.
	assert.Contains(t, totals(t, onDay(t, "2027-03-01", "LP2"), events, "segment "+counters),
		"gc_pooling 3 11 402000000 4209000000 0.2727 0.0955 0.0000 0.0000")
}

// agreesWithUsage asks the venue for each firm's counters in a market, which must be its only one.
func agreesWithUsage(t *testing.T, s *script, market string, firms ...string) {
	for _, firm := range firms {
		s.add(`{"type":"usage","participant":%q,"market":%q}`, firm, market)
	}
	events := s.play(t)
	var want []string
	for _, u := range eventsOf[*message.Usage](t, events) {
		want = append(want, fmt.Sprintf("%s %d %d %s %s %s %s %s %s", u.Participant, u.Entries, u.Trades, u.EnteredVolume, u.TradedVolume,
			u.CountRatio, u.VolumeRatio, u.MiFIDCountRatio, u.MiFIDVolumeRatio))
	}
	require.Len(t, want, len(firms))
	assert.Equal(t, want, totals(t, Scope{}, events, "participant "+counters))
}

func TestRatiosAgreeWithUsageInAnOrderBook(t *testing.T) {
	const repo, spread = `"tenor":"SPOT1W","rate":"2"`, `"tenor":"SPOT1W","rate":"-0.1","spread":"par_filled","against":"DE0001102580"`
	s := brokerTec("brokertec-repo-2020", "LCH SA").at("2027-03-01T09:00")
	s.order("A", 1, "offer", "store", 50, repo).order("B", 1, "bid", "fak", 20, repo).order("B", 2, "bid", "fok", 90, repo)
	s.order("B", 3, "bid", "fas", 5, `"tenor":"SPOT1W","rate":"2.1"`).add(`{"type":"amend","participant":"B","id":3,"rate":"2"}`)
	s.add(`{"type":"amend","participant":"A","id":1,"quantity":40000000}`).add(`{"type":"void_trade","trade":1}`)
	s.add(`{"type":"set_reference","market":"M","isin":"DE0001102580","rate":"2"}`)
	s.order("A", 2, "offer", "store", 10, spread).order("B", 4, "bid", "fak", 7, spread)
	s.order("C", 1, "offer", "store", 3, repo).add(`{"type":"kill_switch","participant":"C"}`).add(`{"type":"cancel_all","participant":"A"}`)
	agreesWithUsage(t, s, "M", "A", "B", "C")
}

func TestRatiosAgreeWithUsageInNegotiation(t *testing.T) {
	const leg = `"market":"M","isin":"DE0001135275","tenor":"SPOT1W","side":"bid","quantity":5000000`
	s := brokerTec("brokertec-repo-2024", "bilateral").at("2027-03-01T09:00")
	s.add(`{"type":"rfq","participant":"A","to":["B","C"],%s,"package":[{%[1]s}]}`, leg)
	for _, firm := range []string{"B", "B", "C"} {
		s.add(`{"type":"quote_rfq","participant":%q,"id":1,"rfq":1,"rate":"2","package_rates":["2"]}`, firm)
	}
	s.add(`{"type":"cancel","participant":"C","id":1}`).add(`{"type":"counter","participant":"A","id":1,"order":2,"rate":"2.1","package_rates":["2"]}`)
	agreesWithUsage(t, s.add(`{"type":"accept_offer","participant":"B","order":4}`), "M", "A", "B", "C")
}

func TestRatiosAgreeWithUsageForLinkedQuotes(t *testing.T) {
	s := eurex("")
	for id, tenor := range []string{"ON", "TN", "SN"} {
		s.add(`{"type":"quote","participant":"A","id":%d,"market":"GCP-EUR","basket":"GCP-ECB","tenor":%q,"side":"bid","rate":"2","quantity":10000000,"link_group":1}`, id+1, tenor)
	}
	s.add(`{"type":"take","participant":"B","order":1,"rate":"2","quantity":4000000}`).add(`{"type":"amend","participant":"A","id":2,"rate":"2.1"}`)
	agreesWithUsage(t, s.add(`{"type":"delete_quote","order":3}`), "GCP-EUR", "A", "B")
}

// With no trade, 500m entered is 500 times the minimum.
func TestBreachesUseTheLimitAtTheClose(t *testing.T) {
	quote := func(s *script, quantity int) *script {
		return s.add(`{"type":"quote","participant":"A","id":1,"market":"GCP-EUR","basket":"GCP-ECB","tenor":"ON","side":"bid","rate":"2","quantity":%d}`, quantity)
	}
	s := quote(eurex(""), 499_999_999)
	quote(s.at("2027-01-05T09:00"), 500_000_000)
	quote(s.at("2027-01-06T09:00"), 500_000_000).add(`{"type":"change_market","market":"GCP-USD","volume_ratio_limit":501}`)
	events := s.at("2027-01-06T20:00").add(`{"type":"change_market","market":"GCP-USD","volume_ratio_limit":500}`).at("2027-01-07T09:00").play(t)
	assert.Equal(t, []string{"2027-01-04 500 false", "2027-01-05 500 true", "2027-01-06 501 false"}, totals(t, Scope{}, events, "date volume_ratio_limit breach"))
	breaches := eventsOf[*message.RatioBreach](t, events)
	require.Len(t, breaches, 1)
	assert.Equal(t, "2027-01-05", breaches[0].Date.String())
}
