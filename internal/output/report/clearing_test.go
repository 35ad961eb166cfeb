package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestInstructionsOfTheWholeMonth(t *testing.T) {
	events := load(t, "testdata/month.jsonl").play(t)
	rows := rowsOf(t, Clearing(inMonth(t, "2027-03", "")), events, "trade route action nominal end reason reverses")
	of := func(trade string) []string {
		return slices.DeleteFunc(slices.Clone(rows), func(r string) bool { return !strings.HasPrefix(r, trade+" ") })
	}
	assert.Equal(t, []string{"2 ccp change 50000000 - consent -"}, of("2"))
	assert.Equal(t, []string{"17 triparty new 1000000 2027-03-02 - -"}, of("17"))
	assert.Equal(t, []string{
		"18 hqlax new 100000000 2027-03-23 - -", "18 hqlax change 100000000 2027-04-06 extension -", "18 hqlax change 100000000 2027-04-20 extension -",
	}, of("18"))
	assert.Equal(t, []string{"22 ccp new 500000000 2027-03-10 - -", "22 ccp cancel 500000000 2027-03-10 operator -"}, of("22"))
	assert.Equal(t, []string{"25 ccp new 36000000 2027-03-11 - 24"}, of("25"))
	assert.Equal(t, []string{"14 Eurex Clearing TAKER", "15 Eurex Clearing TAKER"}, rowsOf(t, Clearing(Scope{Participant: "FINANCE"}), events, "trade ccp buyer_clears_through"))
}

func TestSelectInvestIsInstructedOnRelease(t *testing.T) {
	s := eurex("").add(`{"type":"add_participant","participant":"I","markets":["SELECT-INVEST-EUR"],"select":"invest"}`)
	s.add(`{"type":"admit","market":"SELECT-INVEST-EUR","participants":["A"]}`)
	for order := 1; order <= 2; order++ {
		s.add(`{"type":"offer","participant":"I","id":1,"to":"A","pre_arranged":true,"market":"SELECT-INVEST-EUR","basket":"GCP-ECB","tenor":"TN","side":"bid","rate":"2","quantity":18000000}`)
		s.add(`{"type":"accept_offer","participant":"A","order":%d}`, order)
	}
	// The funds cover only the first, so the second is void at the cut-off and the CCP never hears of it.
	s.at("2027-01-05T10:00").add(`{"type":"set_funds","participant":"I","market":"SELECT-INVEST-EUR","cash":"18000000"}`)
	events := s.add(`{"type":"answer_clearing","trade":1,"accept":true}`).at("2027-01-05T20:00").play(t)
	assert.Equal(t, []string{"2027-01-05T10:00:00Z 1 new 18000000.00 18001000.00"}, rowsOf(t, Clearing(Scope{}), events, "time trade action cash end_cash"))
	assert.Empty(t, rowsOf(t, Clearing(onDay(t, "2027-01-04", "")), events, "trade"))
}

func TestBilateralInstructions(t *testing.T) {
	const repo = `"tenor":"SPOT1W","rate":"2"`
	s := brokerTec("brokertec-repo-2024", "bilateral").at("2027-03-01T09:00").order("A", 1, "bid", "store", 10, repo).order("B", 1, "offer", "fak", 10, repo)
	s.order("C", 1, "bid", "store", 10, repo).order("D", 1, "offer", "fak", 10, repo).add(`{"type":"reject_match","participant":"C","trade":2}`)
	s.at("2027-03-02T09:00").add(`{"type":"override","trade":1,"rate":"3"}`)
	events := s.at("2027-04-01T09:00").add(`{"type":"adjust_cash","trade":1,"buyer":"A","seller":"B","market":"M","amount":"12.50"}`).play(t)
	r := Clearing(Scope{})
	// 10m x (110.5 + 4 x 58/365)% = 11,113,561.64. Seven days' interest is 4,321.94 at 2% and 6,482.91 at 3%.
	assert.Equal(t, []string{
		"2027-03-01T09:02:00Z bilateral new TENORT1L1 A B 2 11113561.64 11117883.58 -",
		"2027-03-02T09:00:00Z bilateral change TENORT1L1 A B 3 11113561.64 11120044.55 -",
		"2027-04-01T09:00:00Z bilateral adjust_cash - A B - - - -12.50",
	}, rowsOf(t, r, events, "time route action uti buyer seller rate cash end_cash payment"))
	require.Empty(t, r.view.(*clearing).live, "ended trades are let go")
}

// 5m x (110 + 4 x 58/365)% = 5,531,780.82.
func TestBondInstructions(t *testing.T) {
	s := bonds().at("2027-03-01T08:00").order("A", 1, "bid", "store", 5, at("110")).order("B", 1, "offer", "fak", 5, at("110"))
	assert.Equal(t, []string{"LCH SA new outright 2027-03-03 110 5531780.82 -", "LCH SA cancel outright 2027-03-03 110 5531780.82 clearing_rejected"},
		rowsOf(t, Clearing(Scope{}), s.add(`{"type":"answer_clearing","trade":1,"accept":false}`).play(t), "ccp action contract start price cash reason"))
}

// 100m at 3% for 181 days, and then for 366.
func TestAChangeRestatesThePaymentsOfALongRepo(t *testing.T) {
	s := eurex("").trade(1, "GCP-EUR", 100, `"start":"2027-01-05","end":"2028-07-05"`).add(`{"type":"override","trade":1,"rate":"3"}`)
	assert.Equal(t, []string{"new 2027-07-05 1005555.56 102033333.33", "change 2027-07-05 1508333.33 103050000.00"},
		rowsOf(t, Clearing(Scope{}), s.play(t), "action interest_payments end_cash"))
}
