package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A trade repository refuses any other order of reports.
func TestEachUTIIsNewOnceAndThenEnds(t *testing.T) {
	all := venueScenarios(t)
	for seed := range uint64(3) {
		all[fmt.Sprint("seed ", seed)] = randomWeeks(t, seed)
	}
	for name, events := range all {
		lives := map[string]string{}
		reports := map[string]bool{} // the securities under one UTI are one report
		for _, r := range rowsOf(t, SFTR(Scope{}), events, "seq index action_type market uti counterparty_side") {
			if cells := strings.SplitN(r, " ", 4); !reports[r] {
				reports[r] = true
				lives[cells[3]] += cells[2] + " "
			}
		}
		for key, life := range lives {
			assert.Regexp(t, `^NEWT (MODI |COLU |ETRM )*(EROR )?$`, life, "%s: %s", name, key)
		}
	}
}

// 18m at 2% for a week earns 7,000.
func TestANewAllocationReplacesTheOld(t *testing.T) {
	events := eurexGC().add(allocateBoth).add(`{"type":"allocate","participant":"B","trade":1,"securities":[{"isin":"DE0001102580","cash":"36000000"}]}`).play(t)
	assert.Equal(t, []string{"withdrawn 18007000.00", "withdrawn 18007000.00", "confirmed 36014000.00"}, rowsOf(t, Confirmations(Scope{}), events, "status end_cash"))
	assert.Equal(t, []string{"start DE0001102580 36000000.00", "end DE0001102580 36014000.00"}, rowsOf(t, Settlement(Scope{}), events, "leg isin cash"))
	assert.Equal(t, "change allocation DE0001102580 36000000.00", rowsOf(t, Clearing(Scope{}), events, "action reason isin cash")[3])
	assert.Equal(t, []string{"NEWT", "COLU", "COLU", "COLU"}, rowsOf(t, SFTR(Scope{Participant: "A"}), events, "action_type"))
	assert.Equal(t, []string{"transaction 42.00"}, items(t, events, "2027-01", "A", "transaction"), "36m for 7 days at 0.6 basis points")
}

// 36m earns 1,000 a day for each per cent.
func TestACorrectedFixingOwesOnlyTheDifference(t *testing.T) {
	const fixing = `{"type":"set_fixing","rate_index":"ESTR","date":%q,"rate":%q}`
	s := eurex("").add(fixing, "2027-01-04", "1").trade(1, "GCP-EUR", 36, `"start":"2027-01-05","end":"2027-01-06","rate_index":"ESTR"`)
	events := s.at("2027-01-06T08:00").add(fixing, "2027-01-05", "1").at("2027-02-15T09:00").add(fixing, "2027-01-05", "1.5").play(t)
	assert.Equal(t, []string{"2027-01-05 start A 36000000.00", "2027-01-06 end B 36003000.00", "2027-02-15 adjustment B 500.00"}, rowsOf(t, Settlement(Scope{}), events, "date leg payer cash"))
	assert.Equal(t, []string{"new - -", "interest 3000.00 -", "interest 3500.00 3000.00"}, rowsOf(t, Clearing(Scope{}), events, "action interest replaces_interest"))
	assert.Equal(t, []string{"NEWT -", "MODI 36003000.00", "MODI 36003500.00"}, rowsOf(t, SFTR(Scope{Participant: "A"}), events, "action_type principal_on_maturity_date"))
}

func TestAMovedStartReachesEveryReport(t *testing.T) {
	events := eurex("").trade(1, "GCP-EUR", 36, `"start":"2027-01-06","end":"2027-01-15"`).add(`{"type":"override","trade":1,"start":"2027-01-05"}`).play(t)
	assert.Equal(t, []string{"2027-01-05 36000000.00", "2027-01-15 36020000.00"}, rowsOf(t, Settlement(Scope{}), events, "date cash"))
	assert.Equal(t, []string{"new 2027-01-06", "change 2027-01-05"}, rowsOf(t, Clearing(Scope{}), events, "action start"))
	assert.Equal(t, []string{"NEWT 2027-01-06", "MODI 2027-01-05"}, rowsOf(t, SFTR(Scope{Participant: "A"}), events, "action_type value_date"))
	assert.Equal(t, []string{"2027-01-06"}, rowsOf(t, Confirmations(Scope{}), events, "start"))
	assert.Equal(t, []string{"transaction 60.00"}, items(t, events, "2027-01", "A", "transaction"), "36m for 10 days at 0.6 basis points")
}

func TestALaterChangeOutlivesACorrection(t *testing.T) {
	s := eurex("").trade(1, "GCP-EUR", 36, `"start":"2027-01-05","open_ended":true`).at("2027-01-06T09:00")
	s.add(`{"type":"override","trade":1,"rate":"3","effective":"2027-01-12"}`).add(`{"type":"override","trade":1,"quantity":18000000,"effective":"2027-01-13"}`)
	events := s.add(`{"type":"override","trade":1,"rate":"2.5","quantity":30000000,"effective":"2027-01-08"}`).play(t)
	assert.Equal(t, []string{"2027-01-05 A 36000000.00", "2027-01-08 B 6000000.00", "2027-01-13 B 12000000.00"}, rowsOf(t, Settlement(Scope{}), events, "date payer cash"))
	assert.Equal(t, []string{"3 18000000 3"}, rowsOf(t, Trades(Scope{}), events, "rate quantity changes"))
	told := rowsOf(t, Clearing(Scope{}), events, "effective rate nominal payment")
	require.Len(t, told, 6)
	assert.Equal(t, []string{"2027-01-08 2.5 30000000 -6000000.00", "2027-01-12 3 30000000 -", "2027-01-13 3 18000000 -12000000.00"}, told[3:])
}

// 36m at 2% earns 2,000 a day.
func TestAStartThatMovesBeforeAllocationGetsItsNewCash(t *testing.T) {
	events := eurexGC().add(`{"type":"override","trade":1,"start":"2027-02-03"}`).play(t)
	assert.Equal(t, []string{"NEWT 2027-02-01 36014000.00", "MODI 2027-02-03 -", "MODI 2027-02-03 36010000.00"},
		rowsOf(t, SFTR(Scope{Participant: "A"}), events, "action_type value_date principal_on_maturity_date"))
	assert.Equal(t, []string{"new 2027-02-01 36014000.00", "change 2027-02-03 -", "change 2027-02-03 36010000.00"}, rowsOf(t, Clearing(Scope{}), events, "action start end_cash"))
}
