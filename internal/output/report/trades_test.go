package report

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// The sums in these tests were worked out from the rules with Python's decimal.

func tradeReports(s Scope) []*Report {
	return []*Report{Trades(s), Confirmations(s), Settlement(s), Clearing(s), SFTR(s), Orders(s), Rates(s)}
}

func example(t *testing.T, name string) *script { return load(t, "../../../examples/"+name+".jsonl") }

func week(rate string) string { return `"tenor":"SPOT1W","rate":"` + rate + `"` }

func (s *script) deal(millions int, terms string) *script {
	return s.order("A", 1, "bid", "store", millions, terms).order("B", 2, "offer", "fak", millions, terms)
}

// eventfulDay has five cleared repos from 3 to 10 March, at a dirty price of 110.5 + 4 x 58/365.
// The first is reversed once it has settled, the third is void, the fourth is restated,
// and the fifth is re-rated from 8 March.
func eventfulDay() *script {
	s := brokerTec("brokertec-repo-2024", "LCH SA").at("2027-03-01T09:00")
	s.deal(10, week("2")).deal(20, week("2.1")).deal(5, week("3")).deal(10, week("2.3")).deal(5, week("2.05"))
	s.add(`{"type":"void_trade","trade":3}`).add(`{"type":"override","trade":4,"rate":"1.95","quantity":7000000}`)
	s.at("2027-03-05T09:00").add(`{"type":"void_trade","trade":1}`)
	return s.add(`{"type":"override","trade":5,"rate":"2.5","effective":"2027-03-08"}`)
}

func TestTradesStandOnTheirLatestTerms(t *testing.T) {
	for _, until := range []string{"2027-03-05T10:00", "2027-06-01T10:00"} { // live, and long ended
		events := eventfulDay().at(until).play(t)
		assert.Equal(t, []string{
			"1 reversed A 2 10000000 11113561.64 11117883.58 operator - 6",
			"2 confirmed A 2.1 20000000 22227123.29 22236199.37 - - -",
			"3 void A 3 5000000 5556780.82 5560022.28 operator - -",
			"4 changed A 1.95 7000000 7779493.15 7782442.87 operator 2.3 -",
			"5 changed A 2.5 5000000 5556780.82 5559134.73 operator 2.05 -",
		}, rowsOf(t, Trades(onDay(t, "2027-03-01", "")), events, "trade status buyer rate quantity cash end_cash reason matched_level reversed_by"))
		assert.Equal(t, []string{"6 B 2027-03-05 11116648.74 1"}, rowsOf(t, Trades(onDay(t, "2027-03-05", "")), events, "trade buyer start end_cash reverses"))
		assert.Equal(t, []string{"TENORT3L1 void 3 5560022.28", "TENORT4L1 changed 2.3 11118531.87"},
			rowsOf(t, Confirmations(Scope{}), events, "uti status rate end_cash")[2:4])
		// (20 x 2.1 + 7 x 1.95 + 5 x 2.05) / 32
		assert.Equal(t, []string{"2027-03-01 2027-03-03 2027-03-10 3 32000000 2.059375 1.95 2.1"}, rowsOf(t, Rates(Scope{}), events, "date start end trades volume rate low high"))
	}
}

func TestEndedTradesAreLetGo(t *testing.T) {
	r := Trades(onDay(t, "2027-03-05", ""))
	eventfulDay().at("2027-03-22T10:00").play(t).tell(t, r)
	assert.Empty(t, r.view.(*shelvingBlotter).live)
	assert.Empty(t, r.view.(*shelvingBlotter).shelved)
	assert.Len(t, rowsIn(t, r.view.(*shelvingBlotter).out), 1)
}

const movementCells = "date leg deliverer isin nominal payer cash"

func TestSettlementLeavesOutVoidTradesAndKeepsReversedOnes(t *testing.T) {
	events := eventfulDay().play(t)
	assert.Equal(t, []string{"1 B 10000000 A 11113561.64", "2 B 20000000 A 22227123.29", "4 B 7000000 A 7779493.15", "5 B 5000000 A 5556780.82"},
		rowsOf(t, Settlement(onDay(t, "2027-03-03", "")), events, "trade deliverer nominal payer cash"))
	assert.Equal(t, []string{"6 A B 11113561.64"}, rowsOf(t, Settlement(onDay(t, "2027-03-05", "")), events, "trade deliverer payer cash"))
	assert.Equal(t, []string{"1 A B 11117883.58", "2 A B 22236199.37", "4 A B 7782442.87", "5 A B 5559134.73", "6 B A 11116648.74"},
		rowsOf(t, Settlement(onDay(t, "2027-03-10", "")), events, "trade deliverer payer cash"))
}

func TestAnOpenRepoFromStartToNotice(t *testing.T) {
	s := example(t, "open-repo").at("2027-03-01T09:00")
	events := s.add(`{"type":"adjust_cash","trade":1,"buyer":"BETA","seller":"ALPHA","market":"DE-BILATERAL","amount":"12.50"}`).play(t)
	assert.Equal(t, []string{
		"2027-01-14 start ALPHA DE0001135275 10000000 BETA 11060958.90",
		"2027-01-19 change BETA DE0001135275 10000000 ALPHA 11060958.90",
		"2027-01-19 change ALPHA DE0001141851 11600000 BETA 11024767.12",
		"2027-01-21 end BETA DE0001141851 11600000 ALPHA 11029294.52",
		"2027-03-01 adjustment - - - ALPHA 12.50",
	}, rowsOf(t, Settlement(Scope{}), events, movementCells))
	assert.Equal(t, []string{"changed DE0001141851 2027-01-21 2.25 11024767.12 11029294.52 3 notice"},
		rowsOf(t, Trades(Scope{}), events, "status isin end rate cash end_cash changes reason"))
	assert.Equal(t, []string{"10000000 2.000000"}, rowsOf(t, Rates(Scope{}), events, "volume rate"))
	assert.Equal(t, []string{
		"NEWT 2027-01-12 GIVE BETA true - 2 DE0001135275 2037-01-04 11060958.90 -",
		"MODI 2027-01-15 GIVE BETA true - 2.25 DE0001135275 2037-01-04 11060958.90 -",
		"MODI 2027-01-18 GIVE BETA true - 2.25 DE0001141851 2030-01-04 11024767.12 -",
		"COLU 2027-01-18 GIVE BETA true - 2.25 DE0001141851 2030-01-04 11024767.12 -",
		"MODI 2027-01-20 GIVE BETA false 2027-01-21 2.25 DE0001141851 2030-01-04 11024767.12 11029294.52",
	}, rowsOf(t, SFTR(Scope{Participant: "ALPHA"}), events,
		"action_type event_date counterparty_side other_counterparty open_term maturity_date fixed_rate collateral collateral_maturity principal_on_value_date principal_on_maturity_date"))
}

func TestAnOpenRepoHasNoEndUntilItIsGivenOne(t *testing.T) {
	s := brokerTec("brokertec-repo-2024", "bilateral").at("2027-03-01T09:00").deal(10, `"start":"2027-03-03","open_ended":true,"rate":"2"`)
	assert.Equal(t, []string{"matched -"}, rowsOf(t, Trades(Scope{}), s.play(t), "status cash"))
	assert.Empty(t, rowsOf(t, Settlement(Scope{}), s.play(t), "leg"), "it can still be unwound")
	table, err := build(t, Rates(Scope{}), s.play(t))
	require.NoError(t, err)
	assert.Contains(t, table.Warning, "not yet confirmed (1)")

	assert.Equal(t, []string{"start"}, rowsOf(t, Settlement(Scope{}), s.at("2027-06-01T09:00").play(t), "leg"))
	// 90 days' interest is 55,567.81.
	events := s.add(`{"type":"override","trade":1,"end":"2027-06-01"}`).play(t)
	assert.Equal(t, []string{"end 11169129.45"}, rowsOf(t, Settlement(inMonth(t, "2027-06", "")), events, "leg cash"))
	assert.Equal(t, []string{"ETRM A TAKE 2027-06-01", "ETRM B GIVE 2027-06-01"},
		rowsOf(t, SFTR(inMonth(t, "2027-06", "")), events, "action_type reporting_counterparty counterparty_side termination_date"))
}

func TestAVariableRepoWaitsForItsFixings(t *testing.T) {
	s := example(t, "eurex-variable-repo")
	early, _, _ := strings.Cut(s.String(), "# The last one")
	const cells = "date leg basket nominal cash pending"
	assert.Equal(t, []string{"2027-01-14 start GCP-ECB 100000000 100000000.00 -", "2027-01-19 end GCP-ECB 100000000 - fixing"},
		rowsOf(t, Settlement(Scope{}), new(script).add("%s", early).play(t), cells))
	events := s.play(t)
	assert.Equal(t, "2027-01-19 end GCP-ECB 100000000 100027361.11 -", rowsOf(t, Settlement(Scope{}), events, cells)[1])
	assert.Equal(t, []string{"confirmed ESTR 0.05 100027361.11"}, rowsOf(t, Trades(Scope{}), events, "status rate_index rate end_cash"))
	assert.Equal(t, []string{"NEWT REPO true Eurex Clearing - - ESTR 5 A004 GENE NTAV -", "MODI REPO true Eurex Clearing - - ESTR 5 A004 GENE NTAV 100027361.11"},
		rowsOf(t, SFTR(Scope{Participant: "BETA"}), events,
			"action_type type_of_sft cleared ccp other_counterparty fixed_rate floating_rate spread day_count general_collateral collateral_basket principal_on_maturity_date"))
	assert.Equal(t, "A005", dayCountCode("GBP"))
}

func TestALoanMovesNoCashButItsFee(t *testing.T) {
	events := example(t, "eurex-hqlax").play(t)
	assert.Equal(t, []string{"2027-01-14 start ALPHA - 36000000 - -", "2027-01-19 change ALPHA - 36000000 - -", "2027-01-22 end BETA - 72000000 BETA 2200.00"},
		rowsOf(t, Settlement(Scope{}), events, movementCells))
	assert.Equal(t, []string{"72000000.00 - 2200.00"}, rowsOf(t, Trades(Scope{}), events, "cash end_cash loan_fee"))
	assert.Equal(t, []string{"NEWT SLEB TAKE 0.2 36000000.00", "MODI SLEB TAKE 0.2 72000000.00", "MODI SLEB TAKE 0.2 72000000.00"},
		rowsOf(t, SFTR(Scope{Participant: "ALPHA"}), events, "action_type type_of_sft counterparty_side lending_fee loan_value"))
}

func TestEachAllocatedSecurityHasItsOwnRows(t *testing.T) {
	s := example(t, "brokertec-gc-allocation")
	ends := func() []string {
		return rowsOf(t, Settlement(onDay(t, "2027-01-21", "")), s.play(t), "uti nominal cash")
	}
	assert.Equal(t, []string{"TENORT1L1 10000000 11065260.38", "TENORT1L2 40000000 35213688.89"}, ends())
	assert.Equal(t, []string{"GERMAN-GC - 46260958.90 46278949.27"}, rowsOf(t, Trades(Scope{}), s.play(t), "basket isin cash end_cash"))

	s.add(`{"type":"override","trade":1,"rate":"3"}`)
	assert.Equal(t, []string{"TENORT1L1 10000000 11087944.46", "TENORT1L2 40000000 35200000.00"}, ends(), "the first has all the interest")

	s.add(`{"type":"override","trade":1,"securities":[{"isin":"DE0001102580","nominal":50000000}]}`).add(`{"type":"void_trade","trade":1}`)
	assert.Equal(t, []string{
		"NEWT TENORT1L1 10000000", "NEWT TENORT1L2 40000000", "MODI TENORT1L1 10000000", "MODI TENORT1L2 40000000",
		"MODI TENORT1L2 50000000", "COLU TENORT1L2 50000000", "ETRM TENORT1L1 10000000", "EROR TENORT1L2 50000000",
	}, rowsOf(t, SFTR(Scope{Participant: "BETA"}), s.play(t), "action_type uti collateral_nominal"))
}

// 100m at 2% for 181 days, and then for 366.
func TestInterestOfALongRepoIsPaidOnTheWay(t *testing.T) {
	events := eurex("").trade(1, "GCP-EUR", 100, `"start":"2027-01-05","end":"2028-07-05"`).play(t)
	assert.Equal(t, []string{"2027-01-05 start A 100000000.00", "2027-07-05 interest B 1005555.56", "2028-07-05 end B 102033333.33"},
		rowsOf(t, Settlement(Scope{}), events, "date leg payer cash"))
}

func TestBondsSettleOnceAndAreNotFinancing(t *testing.T) {
	s := bonds().at("2027-03-01T08:00").deal(5, at("110")).deal(10, at("110.1")).add(`{"type":"override","trade":1,"price":"110.2"}`)
	events := s.play(t)
	rows := rowsOf(t, Settlement(Scope{}), events, movementCells)
	assert.Len(t, rows, 2)
	assert.Equal(t, "2027-03-03 outright B DE0001135275 5000000 A 5541780.82", rows[0])
	assert.Equal(t, []string{"outright - 110.133333"}, rowsOf(t, Rates(Scope{}), events, "contract rate price"))
	assert.Empty(t, rowsOf(t, SFTR(Scope{}), events, "uti"))
}

func TestNegativeRatesAndMarketScope(t *testing.T) {
	events := brokerTec("brokertec-repo-2024", "LCH SA").at("2027-03-01T09:00").deal(10, week("-0.5")).deal(20, week("-0.51")).play(t)
	assert.Equal(t, []string{"-0.506667 -0.51 -0.5"}, rowsOf(t, Rates(Scope{Market: "M"}), events, "rate low high"))

	events = example(t, "brokertec-spreads").play(t)
	for _, r := range append(tradeReports(Scope{Market: "DE-LCH-SA"}), Dealers(Scope{Market: "DE-LCH-SA"}, false)) {
		assert.NotContains(t, rowsOf(t, r, events, "market"), "BOND-DE-LCH-SA")
	}
	assert.Equal(t, []string{"3", "4"}, rowsOf(t, Trades(Scope{Market: "BOND-DE-LCH-SA"}), events, "trade"))
	_, err := build(t, Trades(Scope{Market: "m"}), events)
	assert.EqualError(t, err, `the journal has no market "m"`)
}

// The venue's own flag on each match says whether its parties may know each other.
func TestAFirmsReportsNameOnlyWhomTheVenueDoes(t *testing.T) {
	hidden := 0
	for path, events := range venueScenarios(t) {
		secrets := map[message.Participant]map[string]message.Participant{}
		var told []byte
		for _, applied := range events {
			told = append(told, applied.Events...)
		}
		for record := range venue.Records(told) {
			event, err := message.DecodeEvent(record.Event)
			require.NoError(t, err)
			if e, ok := event.(*message.Match); ok && record.Audience.Flags&venue.Disclosed == 0 && e.Buyer != e.Seller {
				for _, s := range sidesOf(e) {
					if secrets[s.firm] == nil {
						secrets[s.firm] = map[string]message.Participant{}
					}
					secrets[s.firm][text(e.Trade)] = s.other
				}
			}
		}
		for firm, others := range secrets {
			for _, r := range tradeReports(Scope{Participant: firm}) {
				table, err := build(t, r, events)
				require.NoError(t, err)
				for _, cells := range rowsIn(t, table) {
					if other := others[cells["trade"]]; other != "" && other != r.known.firms[firm].ClearsThrough {
						hidden++
						for name, cell := range cells {
							require.NotEqual(t, text(other), cell, "%s: %s in the report for %s", path, name, firm)
						}
					}
				}
			}
		}
	}
	require.Positive(t, hidden)
	assert.Equal(t, []string{"- B - 2"}, rowsOf(t, Trades(onDay(t, "2027-03-01", "B")), eventfulDay().play(t), "buyer seller bid_id offer_id")[:1])
	assert.Empty(t, rowsOf(t, Trades(Scope{Participant: "C"}), eventfulDay().play(t), "trade"))
}

func TestEveryRepoThatEndsReturnsWhatItDelivered(t *testing.T) {
	ended := 0
	for path, events := range venueScenarios(t) {
		r := Settlement(Scope{})
		events.tell(t, r)
		for _, trade := range r.view.(*settlement).live {
			if trade.terms.end == 0 || !trade.isConfirmed() {
				continue
			}
			ended++
			held := map[message.ISIN]unit.Nominal{}
			for _, move := range trade.movements() {
				require.True(t, trade.start() <= move.date && (move.date <= trade.terms.end || move.leg == "adjustment"), "%s: trade %d moves on %s", path, trade.Trade, move.date)
				held[move.isin] += move.nominal
			}
			for isin, nominal := range held {
				require.Zero(t, nominal, "%s: trade %d, %s", path, trade.Trade, isin)
			}
		}
	}
	require.Positive(t, ended)
}

// 110.5 + 4 x 58/365 is 111.135616438…
func TestAnSFTRPriceHasElevenDigits(t *testing.T) {
	assert.Equal(t, "111.13561644", rowsOf(t, SFTR(Scope{}), eventfulDay().play(t), "price_per_unit")[0])
	assert.Equal(t, "99.123456789", pricePerUnit(99_1234567894))
}
