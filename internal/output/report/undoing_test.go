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
