package report

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

const (
	reverseFirst = `{"type":"void_trade","trade":1,"settled":true}`
	voidOpposite = `{"type":"void_trade","trade":2,"settled":false}`
)

func TestATradeStandsAgainOnceItsOppositeIsVoid(t *testing.T) {
	s := bonds().at("2027-03-01T08:00").deal(5, at("110")).add(reverseFirst)
	assert.Empty(t, rowsOf(t, Rates(Scope{}), s.play(t), "price"))
	assert.Equal(t, []string{"0"}, rowsOf(t, Dealers(Scope{Participant: "A"}, false), s.play(t), "bought_volume"))

	events := s.add(voidOpposite).play(t)
	assert.Equal(t, []string{"1 confirmed - -", "2 void operator -"}, rowsOf(t, Trades(Scope{}), events, "trade status reason reversed_by"))
	assert.Equal(t, []string{"5000000 110.000000"}, rowsOf(t, Rates(Scope{}), events, "volume price"))
	assert.Equal(t, []string{"5000000 0"}, rowsOf(t, Dealers(Scope{Participant: "A"}, false), events, "bought_volume sold_volume"))
}

// 360m for 7 days at 0.3 basis points is 210.
func TestATradeThatStandsAgainIsBilled(t *testing.T) {
	s := eurex("").trade(1, "GCP-EUR", 360, `"tenor":"SPOT1W"`).add(reverseFirst)
	assert.Empty(t, items(t, s.play(t), "2027-01", "B", "transaction"))
	assert.Equal(t, []string{"transaction 210.00"}, items(t, s.add(voidOpposite).play(t), "2027-01", "B", "transaction"))
}

func TestATradeWithoutCollateralIsFollowedPastItsEnd(t *testing.T) {
	s := brokerTec("brokertec-repo-2024", "LCH SA").add(`{"type":"add_basket","basket":"GC","markets":["M"],"isins":["DE0001102580"]}`).at("2027-03-01T09:00")
	const order = `{"type":"order","participant":%q,"id":1,"market":"M","basket":"GC","side":%q,"kind":"fas","rate":"2","quantity":50000000,"tenor":"SPOT1W"}`
	s.add(order, "A", "bid").add(order, "B", "offer").at("2027-04-01T09:00").add(`{"type":"void_trade","trade":1}`)
	assert.Equal(t, []string{"void"}, rowsOf(t, Trades(Scope{}), s.play(t), "status"))
	assert.Empty(t, rowsOf(t, Rates(Scope{}), s.play(t), "rate"))
}

// 5m at 110 + 4 x 58/365 cost 5,531,780.82, and one point less is 50,000.
func TestABondPriceCorrectedAfterSettlementIsPaidSeparately(t *testing.T) {
	s := bonds().at("2027-03-01T08:00").deal(5, at("110")).add(`{"type":"request_review","participant":"A","trade":1}`)
	events := s.at("2027-03-04T08:00").add(`{"type":"decide_review","trade":1,"error":true,"price":"109","note":"off market"}`).play(t)
	assert.Equal(t, []string{"2027-03-03 outright 5000000 A 5531780.82", "2027-03-04 adjustment - B 50000.00"},
		rowsOf(t, Settlement(Scope{}), events, "date leg nominal payer cash"))
	assert.Equal(t, []string{"new - 5531780.82 -", "change 2027-03-04 5481780.82 -50000.00"}, rowsOf(t, Clearing(Scope{}), events, "action effective cash payment"))
}

func TestAnOpenRepoThatStandsAgainHasNoEnd(t *testing.T) {
	s := brokerTec("brokertec-repo-2024", "bilateral").at("2027-03-01T09:00").deal(10, `"rate":"2","start":"2027-03-03","open_ended":true`)
	events := s.at("2027-03-04T09:00").add(reverseFirst).add(voidOpposite).play(t)
	assert.Equal(t, []string{"1 start"}, rowsOf(t, Settlement(Scope{}), events, "trade leg"))
	assert.Equal(t, []string{"1 new -", "1 change 2027-03-05", "2 new 2027-03-05", "2 cancel 2027-03-05", "1 change -"}, rowsOf(t, Clearing(Scope{}), events, "trade action end"))
	assert.Equal(t, []string{"NEWT -", "MODI 2027-03-05", "NEWT 2027-03-05", "EROR 2027-03-05", "MODI -"},
		rowsOf(t, SFTR(Scope{Participant: "A"}), events, "action_type maturity_date"))
}

func TestARejectedTradeTakesItsOppositeOutOfSettlement(t *testing.T) {
	s := brokerTec("brokertec-repo-2024", "LCH SA").at("2027-03-01T09:00").deal(10, week("2"))
	events := s.at("2027-03-03T09:00").add(reverseFirst).add(`{"type":"answer_clearing","trade":1,"accept":false}`).play(t)
	assert.Empty(t, rowsOf(t, Settlement(Scope{}), events, "trade"))
	assert.Equal(t, []string{"1 void clearing_rejected", "2 void clearing_rejected"}, rowsOf(t, Trades(Scope{}), events, "trade status reason"))
}
