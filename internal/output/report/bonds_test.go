package report

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

func bonds() *script { return brokerTec("brokertec-bonds-2019", "LCH SA") }

func at(price string) string { return `"price":"` + price + `"` }

func (s *script) twoWay(firm, bid, offer string) *script {
	return s.order(firm, 1, "bid", "store", 10, at(bid)).order(firm, 2, "offer", "store", 10, at(offer))
}

// The market is open from 07:00 to 17:15 UTC: 36,900 seconds.
func TestDealerStatistics(t *testing.T) {
	s := bonds().at("2027-03-01T08:00").twoWay("A", "110", "110.1").order("A", 3, "bid", "store", 50, at("109"))
	s.order("C", 1, "bid", "store", 5, at("108"))
	s.at("2027-03-01T09:00").order("B", 1, "bid", "fak", 4, at("110.1")).add(`{"type":"amend","participant":"A","id":1,"price":"109.9"}`)
	s.at("2027-03-01T12:00").order("B", 2, "bid", "fak", 6, at("110.1")) // A has no offer left
	s.at("2027-03-02T15:15").order("A", 1, "bid", "store", 30, at("110")+`,"show":2000000`).order("A", 2, "offer", "store", 3, at("110.4"))
	s.order("A", 3, "offer", "store", 1, at("110.4")).order("B", 1, "offer", "fak", 7, at("110")).order("B", 2, "offer", "fak", 1, at("110"))
	s.add(`{"type":"void_trade","trade":4}`)
	s.at("2027-03-02T16:15").add(`{"type":"halt_market","market":"M"}`).at("2027-03-02T20:00")
	events := s.play(t)

	const names = "period participant open_seconds quoted_seconds quoted_percent spread bid_size offer_size " +
		"bought_trades bought_volume sold_trades sold_volume maker_trades maker_volume taker_trades taker_volume"
	assert.Equal(t, []string{
		// One hour 0.1 wide with 10m offered, and three 0.2 wide with 6m.
		"2027-03-01 A 36900 14400 39.02 0.175000 10000000 7000000 0 0 2 10000000 2 10000000 0 0",
		"2027-03-01 B 36900 0 0.00 - - - 2 10000000 0 0 0 0 2 10000000",
		"2027-03-01 C 36900 0 0.00 - - - 0 0 0 0 0 0 0 0",
		// One hour, until a halt that takes an hour off the day.
		"2027-03-02 A 33300 3600 10.81 0.400000 2000000 4000000 1 7000000 0 0 1 7000000 0 0",
		"2027-03-02 B 33300 0 0.00 - - - 0 0 1 7000000 0 0 1 7000000",
	}, rowsOf(t, Dealers(Scope{}, false), events, names))
	// Spread (0.1 + 0.6 + 0.4) / 5, bid (40 + 2) / 5, offer (10 + 18 + 4) / 5.
	assert.Equal(t, []string{"2027-03 A 70200 18000 25.64 0.220000 8400000 6400000 1 7000000 2 10000000 3 17000000 0 0"},
		rowsOf(t, Dealers(inMonth(t, "2027-03", "A"), true), events, names))
	assert.Equal(t, []string{"2027-03-02 3600"}, rowsOf(t, Dealers(onDay(t, "2027-03-02", "A"), false), events, "period quoted_seconds"))
}

func TestDealerStatisticsDuringTheDay(t *testing.T) {
	s := bonds().at("2027-03-01T08:00").twoWay("A", "110", "110.1").at("2027-03-01T11:00").order("B", 1, "bid", "store", 1, at("100"))
	assert.Equal(t, []string{"14400 10800 75.00"}, rowsOf(t, Dealers(Scope{Participant: "A"}, false), s.play(t), "open_seconds quoted_seconds quoted_percent"))
}

func TestStandingQuotesDecideAReview(t *testing.T) {
	s := bonds().at("2027-03-01T08:00").twoWay("A", "110", "110.1").twoWay("B", "109.9", "110.2").twoWay("C", "109.95", "110.15")
	s.twoWay("D", "109.8", "110.2").twoWay("E", "109", "111").twoWay("F", "109.7", "110.3").order("A", 3, "bid", "store", 10, at("105"))
	s.add(`{"type":"order","participant":"E","id":3,"market":"M","isin":"DE0001102580","side":"offer","kind":"store","quantity":1000000,"price":"109.01"}`)
	// G's own bid would make it the tightest, but is the order under review. It sweeps all six offers.
	s.order("G", 1, "offer", "store", 1, at("111.001")).order("G", 2, "bid", "fak", 60, at("111"))
	table, err := build(t, Quotes(6), s.play(t))
	require.NoError(t, err)
	var command bytes.Buffer
	require.NoError(t, table.WriteText(&command))
	assert.JSONEq(t, `{"type":"survey","trade":6,"standing":true,"quotes":[
		{"participant":"A","bid":"110","offer":"110.1"},{"participant":"C","bid":"109.95","offer":"110.15"},{"participant":"B","bid":"109.9","offer":"110.2"},
		{"participant":"D","bid":"109.8","offer":"110.2"},{"participant":"F","bid":"109.7","offer":"110.3"}]}`, command.String())

	reviews := eventsOf[*message.Review](t, s.add(`{"type":"request_review","participant":"G","trade":6}`).add("%s", &command).play(t))
	assert.Equal(t, message.StageError, reviews[len(reviews)-1].Stage)
}

func TestStandingQuotesAreThoseBeforeAnAmendment(t *testing.T) {
	s := bonds().at("2027-03-01T08:00").twoWay("A", "110", "110.1").twoWay("B", "109.9", "110.2")
	s.order("C", 1, "bid", "fas", 10, at("109")).order("C", 2, "offer", "store", 10, at("111")).add(`{"type":"amend","participant":"C","id":1,"price":"110.1"}`)
	events := s.order("D", 1, "bid", "fak", 1, at("111")).play(t)
	assert.Equal(t, []string{"A 110 110.1", "B 109.9 110.2", "C 109 111"}, rowsOf(t, Quotes(1), events, "participant bid offer"))

	_, err := build(t, Quotes(2), events)
	assert.ErrorContains(t, err, "just before trade 2 (1 did), so a survey is needed")
	_, err = build(t, Quotes(3), events)
	assert.EqualError(t, err, "the journal has no trade 3")
}

func TestACloseAtMidnightBelongsToTheDayBefore(t *testing.T) {
	s := bonds().add(`{"type":"change_market","market":"M","close":"24:00"}`).at("2027-03-01T19:00").twoWay("A", "110", "110.1").at("2027-03-02T01:00")
	assert.Equal(t, []string{"2027-03-01 57600 14400"}, rowsOf(t, Dealers(Scope{}, false), s.play(t), "period open_seconds quoted_seconds"))
}
