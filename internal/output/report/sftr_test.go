package report

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// eurexGC has A lend 36m to B at 2% for a week from 1 February, which earns 14,000.
func eurexGC() *script {
	s := new(script).add(`{"type":"add_market","time":"2027-01-04T09:00:00Z","market":"M","rulebook":"eurex-repo-2026","clearing":"CCP","currency":"EUR","calendar":"TARGET","segment":"gc"}`)
	s.add(bund).add(otherBund).add(`{"type":"add_basket","basket":"GC","markets":["M"],"isins":["DE0001135275","DE0001102580"]}`)
	s.add(`{"type":"add_participant","participant":"A","markets":["M"]}`).add(`{"type":"add_participant","participant":"B","markets":["M"]}`)
	s.add(`{"type":"quote","participant":"A","id":1,"market":"M","basket":"GC","start":"2027-02-01","end":"2027-02-08","side":"bid","rate":"2","quantity":36000000}`)
	return s.add(`{"type":"take","participant":"B","order":1,"rate":"2","quantity":36000000}`)
}

const allocateBoth = `{"type":"allocate","participant":"B","trade":1,"securities":[{"isin":"DE0001135275","cash":"18000000"},{"isin":"DE0001102580","cash":"18000000"}]}`

func TestATradeThatBindsIsReportedBeforeItsCollateral(t *testing.T) {
	underEachVersion(t, eurexGC().at("2027-01-20T09:00").add(allocateBoth), func(t *testing.T, events journal) {
		assert.Equal(t, []string{
			"NEWT 2027-01-04 TENORT1L1 NTAV - 36000000.00 36014000.00",
			"COLU 2027-01-20 TENORT1L1 NTAV DE0001135275 36000000.00 36014000.00", "COLU 2027-01-20 TENORT1L1 NTAV DE0001102580 36000000.00 36014000.00",
		}, rowsOf(t, SFTR(Scope{Participant: "A"}), events, "action_type event_date uti collateral_basket collateral principal_on_value_date principal_on_maturity_date"))
		assert.Equal(t, []string{
			"ccp new - GC - 36000000.00 36014000.00", "ccp change allocation - DE0001135275 18000000.00 36014000.00", "ccp change allocation - DE0001102580 18000000.00 -",
		}, rowsOf(t, Clearing(Scope{}), events, "route action reason basket isin cash end_cash"))
	})
	events := eurexGC().add(`{"type":"void_trade","trade":1}`).play(t)
	assert.Equal(t, []string{"NEWT TENORT1L1", "EROR TENORT1L1"}, rowsOf(t, SFTR(Scope{Participant: "A"}), events, "action_type uti"))
	assert.Equal(t, []string{"new", "cancel"}, rowsOf(t, Clearing(Scope{}), events, "action"))
}

func TestSelectInvestIsClearedFromItsNovation(t *testing.T) {
	const cells = "action_type event_date uti cleared ccp clearing_member report_tracking_number"
	s := eurex("").invest("2027-01-06", "2027-01-13").at("2027-01-06T09:00").add(funded).add(`{"type":"answer_clearing","trade":1,"accept":true}`)
	assert.Equal(t, []string{
		"NEWT 2027-01-04 TENORT1L1 false - - -", "ETRM 2027-01-06 TENORT1L1 false - - -", "NEWT 2027-01-06 TENORT1L1N true Eurex Clearing A TENORT1L1",
		"MODI 2027-01-06 TENORT1L1N true Eurex Clearing A TENORT1L1",
	}, rowsOf(t, SFTR(Scope{Participant: "A"}), s.add(`{"type":"override","trade":1,"rate":"3"}`).play(t), cells))

	events := eurex("").invest("2027-01-06", "2027-01-13").at("2027-01-07T09:00").play(t)
	assert.Equal(t, []string{"NEWT false", "EROR false"}, rowsOf(t, SFTR(Scope{Participant: "A"}), events, "action_type cleared"))
}

// 110.5 + 4 x 58/365 is 111.135616438…
func TestEachKindOfTradeHasOnlyItsOwnFields(t *testing.T) {
	const cells = "type_of_sft fixed_rate day_count open_term security_price price_per_unit"
	s := brokerTec("brokertec-repo-2024", "LCH SA").at("2027-03-01T09:00").deal(10, week("2")).deal(10, week("2")+`,"contract":"buy_sell_back"`)
	assert.Equal(t, []string{"REPO 2 A004 false - 111.13561644", "SBSC - - - 111.13561644 111.13561644"}, rowsOf(t, SFTR(Scope{Participant: "A"}), s.play(t), cells))
	assert.Equal(t, "SLEB - - -", rowsOf(t, SFTR(Scope{}), example(t, "eurex-hqlax").play(t), "type_of_sft fixed_rate day_count price_per_unit")[0])

	s = eurex("").add(`{"type":"admit","market":"GCP-GBP","participants":["A","B"]}`)
	s.add(`{"type":"set_fixing","rate_index":"SONIA","date":"2026-12-31","rate":"4"}`).trade(1, "GCP-GBP", 10, `"tenor":"SPOT1W","rate_index":"SONIA"`)
	assert.Equal(t, []string{"SONA A005"}, rowsOf(t, SFTR(Scope{Participant: "A"}), s.play(t), "floating_rate day_count"))
}
