package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func builtIn(t *testing.T) *Tariff { return edited(t, "", "") }

func edited(t *testing.T, from, to string) *Tariff {
	tariff, err := ParseTariff([]byte(strings.Replace(BuiltInTariff, from, to, 1)))
	require.NoError(t, err)
	return tariff
}

// items returns a firm's invoice lines of some kinds.
func items(t *testing.T, events journal, month string, firm message.Participant, kinds ...string) []string {
	rows := rowsOf(t, Fees(inMonth(t, month, firm), builtIn(t)), events, "item fee_eur")
	return append([]string{}, slices.DeleteFunc(rows, func(r string) bool { return !slices.Contains(kinds, strings.Fields(r)[0]) })...)
}

// eurex admits A and B to GC Pooling on Monday 4 January 2027.
func eurex(profileOfA string) *script {
	return new(script).add(`{"type":"open_markets","time":"2027-01-04T09:00:00Z","rulebook":"eurex-repo-2026"}`).
		add(`{"type":"add_participant","participant":"A","markets":["GCP-EUR","GCP-USD","GCP-CHF"]%s}`, profileOfA).
		add(`{"type":"add_participant","participant":"B","markets":["GCP-EUR","GCP-USD","GCP-CHF"]}`)
}

// special admits A and B to the Special segment alone, on the same day.
func special(profileOfA string) *script {
	s := new(script).add(`{"type":"add_market","time":"2027-01-04T09:00:00Z","market":"M","rulebook":"eurex-repo-2026","clearing":"Eurex Clearing","currency":"EUR","calendar":"TARGET","segment":"special"}`)
	return s.add(bund).add(`{"type":"add_participant","participant":"A","markets":["M"]%s}`, profileOfA).add(`{"type":"add_participant","participant":"B","markets":["M"]}`)
}

func (s *script) set(profile string) *script {
	return s.add(`{"type":"set_participant","participant":"A"%s}`, profile)
}

// trade has B take a quote of A's, which must get the order number given.
func (s *script) trade(order int, market string, millions int, term string) *script {
	s.add(`{"type":"quote","participant":"A","id":%d,"market":%q,"basket":"GCP-ECB","side":"bid","rate":"2","quantity":%d000000,%s}`, order, market, millions, term)
	return s.add(`{"type":"take","participant":"B","order":%d,"rate":"2","quantity":%d000000}`, order, millions)
}

const (
	provider1 = `,"fee_group":"liquidity_provider_1"`
	provider2 = `,"fee_group":"liquidity_provider_2"`
	noQuote   = `,"no_quote":true`
)

func TestWholeMonth(t *testing.T) {
	s := load(t, "testdata/month.jsonl")
	var want []string
	for line := range strings.Lines(s.String()) {
		if expected, ok := strings.CutPrefix(line, "#="); ok {
			want = append(want, strings.Join(strings.Fields(expected)[:4], " "))
		}
	}
	events := s.play(t)
	assert.ElementsMatch(t, want, rowsOf(t, Fees(inMonth(t, "2027-03", ""), builtIn(t)), events, "participant item trade fee_eur"))

	// February has 5 days of the open repo, 80m x 5 x 0.6bp / 360, and the whole term repo,
	// from its last business day to 31 March: 100m x 33 x 0.3bp / 360.
	assert.Equal(t, []string{"transaction 275.00", "accrual 66.67"}, items(t, events, "2027-02", "TAKER", "transaction", "accrual"))
}

func TestExamplesOfTheRules(t *testing.T) {
	events := load(t, "../../../examples/eurex-fees.jsonl").play(t)
	assert.Equal(t, []string{"transaction 38.89", "transaction 5.00"}, items(t, events, "2027-03", "ALPHA", "transaction"))
	assert.Equal(t, []string{"transaction 58.33", "transaction 10.00"}, items(t, events, "2027-03", "BETA", "transaction"))
}

// 360m for 7 days costs 700 for each basis point.
func TestEveryRateOfTheTable(t *testing.T) {
	for profile, want := range map[string][6]string{ // listed, then other: non-aggressor, aggressor, negotiated
		"":        {"210", "210", "420", "420", "420", "420"},
		provider2: {"140", "210", "420", "280", "420", "420"},
		provider1: {"70", "210", "420", "70", "420", "420"},
	} {
		s := eurex(profile)
		for i, tenor := range []string{"SPOT1W", "TOM1W"} {
			s.trade(3*i+1, "GCP-EUR", 360, `"tenor":"`+tenor+`"`)
			const terms = `"market":"GCP-EUR","basket":"GCP-ECB","side":"bid","rate":"2","quantity":360000000`
			s.add(`{"type":"quote","participant":"B","id":1,"tenor":%q,%s}`, tenor, terms)
			s.add(`{"type":"take","participant":"A","order":%d,"rate":"2","quantity":360000000}`, 3*i+2)
			s.add(`{"type":"offer","participant":"B","id":1,"to":"A","tenor":%q,%s}`, tenor, terms)
			s.add(`{"type":"accept_offer","participant":"A","order":%d}`, 3*i+3)
		}
		got := items(t, s.play(t), "2027-01", "A", "transaction")
		require.Len(t, got, len(want))
		for i, fee := range want {
			assert.Equal(t, "transaction "+fee+".00", got[i], "%s, trade %d", profile, i+1)
		}
	}
}

// After Monday 22 March 2027 five business days remain, Easter aside. In December it is Friday the 24th.
func TestNoticePeriods(t *testing.T) {
	for name, c := range map[string]struct {
		s    *script
		want map[string]string // the annual fee by month, in every month that has one
	}{
		"no change":       {eurex(""), map[string]string{"2027-01": "12000.00", "2028-01": "12000.00"}},
		"on admission":    {eurex("").set(provider2), map[string]string{"2027-01": "25000.00", "2028-01": "25000.00"}},
		"up in time":      {eurex("").at("2027-03-22T12:00").set(provider2), map[string]string{"2027-01": "12000.00", "2027-04": "9750.00", "2028-01": "25000.00"}}, // 13,000 x 9/12
		"up a day late":   {eurex("").at("2027-03-23T12:00").set(provider2), map[string]string{"2027-01": "12000.00", "2027-05": "8666.67", "2028-01": "25000.00"}}, // 13,000 x 8/12
		"up, said again":  {eurex("").at("2027-03-22T12:00").set(provider2).at("2027-03-30T12:00").set(provider2), map[string]string{"2027-01": "12000.00", "2027-04": "9750.00", "2028-01": "25000.00"}},
		"up, withdrawn":   {eurex("").at("2027-03-10T12:00").set(provider2).at("2027-03-11T12:00").set(""), map[string]string{"2027-01": "12000.00", "2028-01": "12000.00"}},
		"down in time":    {eurex(provider1).at("2027-12-24T12:00").set(""), map[string]string{"2027-01": "100000.00", "2028-01": "12000.00"}},
		"down a day late": {eurex(provider1).at("2027-12-27T12:00").set(""), map[string]string{"2027-01": "100000.00", "2028-01": "100000.00"}},
		"limited":         {special(noQuote), map[string]string{}},
		"quoting in time": {special(noQuote).at("2027-03-22T12:00").set(""), map[string]string{"2027-04": "9000.00", "2028-01": "12000.00"}},
		"quoting late":    {special(noQuote).at("2027-03-23T12:00").set(""), map[string]string{"2027-07": "6000.00", "2028-01": "12000.00"}},
		"limited a while": {special("").at("2027-02-01T12:00").set(noQuote).at("2027-05-03T12:00").set(""), map[string]string{"2027-01": "12000.00", "2028-01": "12000.00"}},
	} {
		events, got := c.s.play(t), map[string]string{}
		for month := inMonth(t, "2027-01", "").Period; monthName(month.from) <= "2028-01"; month = monthOf(month.until) {
			for _, line := range items(t, events, monthName(month.from), "A", "annual") {
				got[monthName(month.from)] = strings.TrimPrefix(line, "annual ")
			}
		}
		assert.Equal(t, c.want, got, name)
	}
}

func TestRatesFollowTheNotice(t *testing.T) {
	s := eurex("").at("2027-03-10T12:00").set(provider1).trade(1, "GCP-EUR", 360, `"tenor":"SPOT1W"`)
	events := s.at("2027-04-01T12:00").trade(2, "GCP-EUR", 360, `"tenor":"SPOT1W"`).play(t)
	assert.Equal(t, []string{"transaction 210.00"}, items(t, events, "2027-03", "A", "transaction"))
	assert.Equal(t, []string{"transaction 70.00"}, items(t, events, "2027-04", "A", "transaction"))

	events = special("").at("2027-02-01T12:00").set(noQuote).play(t)
	assert.Equal(t, []string{"monthly 800.00"}, items(t, events, "2027-03", "A", "monthly", "annual"))
	assert.Empty(t, items(t, events, "2027-04", "A", "total"))
}

// 480m for 10 days at 0.6bp is 800 exactly, and 479m is 798.33.
func TestMonthlyFee(t *testing.T) {
	const term = `"start":"2027-01-04","end":"2027-01-14"`
	assert.Empty(t, items(t, eurex("").trade(1, "GCP-EUR", 480, term).play(t), "2027-01", "A", "monthly"))
	events := eurex("").trade(1, "GCP-EUR", 479, term).play(t)
	assert.Equal(t, []string{"monthly 800.00"}, items(t, events, "2027-01", "A", "monthly"))
	assert.Contains(t, rowsOf(t, Fees(inMonth(t, "2027-01", "A"), edited(t, "top_up = false", "top_up = true")), events, "item fee_eur"), "monthly 1.67")
	assert.Empty(t, items(t, events, "2026-12", "A", "total"), "before its admission")
}

// 36m costs B 6 a day.
func TestOpenRepoByMonth(t *testing.T) {
	s := eurex("").trade(1, "GCP-EUR", 36, `"start":"2027-01-29","open_ended":true`).trade(2, "GCP-EUR", 1, `"start":"2027-01-29","open_ended":true`)
	s.at("2027-03-02T09:00").add(`{"type":"propose","participant":"A","trade":1,"quantity":18000000}`)
	s.add(`{"type":"answer","participant":"B","trade":1,"proposal":1,"accept":true}`)
	s.add(`{"type":"terminate","participant":"A","trade":1,"end":"2027-03-10"}`).add(`{"type":"void_trade","trade":2}`)
	events := s.at("2027-05-03T09:00").play(t)
	for month, want := range map[string][]string{
		"2027-01": {"accrual 18.00", "accrual 0.50"},
		"2027-02": {"accrual 168.00", "accrual 4.67"},
		"2027-03": {"accrual 33.00", "accrual 0.17", "minimum 4.67"}, // 2 days of 6 and 7 of 3; 32 days of 1m come to 5.33
		"2027-04": {},
	} {
		assert.Equal(t, want, items(t, events, month, "B", "accrual", "minimum"), month)
	}
	r := Fees(inMonth(t, "2027-04", ""), builtIn(t))
	events.tell(t, r)
	assert.Empty(t, r.view.(*fees).trades, "ended trades are let go")
}

// 31 January 2027 is a Sunday.
func TestMissingExchangeRates(t *testing.T) {
	s := eurex("").trade(1, "GCP-USD", 360, `"tenor":"SPOT1W"`).trade(2, "GCP-CHF", 1, `"tenor":"ON"`).at("2027-02-01T09:00")
	_, err := build(t, Fees(inMonth(t, "2027-01", ""), builtIn(t)), s.play(t))
	for currency, rate := range map[string]string{"USD": "1.05", "CHF": "0.96"} {
		command := `{"type":"set_exchange_rate","currency":"` + currency + `","date":"2027-01-29","per_euro":"RATE"}`
		require.ErrorContains(t, err, command)
		s.add("%s", strings.Replace(command, "RATE", rate, 1))
	}
	events := s.play(t)
	assert.Equal(t, []string{"transaction 200.00", "transaction 12.50"}, items(t, events, "2027-01", "A", "transaction")) // 210 / 1.05, 12 / 0.96

	_, err = build(t, Fees(inMonth(t, "2027-01", ""), edited(t, "CHF = 12, ", "")), events)
	assert.EqualError(t, err, "the tariff has no minimum in CHF under 6.1.2, which market GCP-CHF needs")
}

func TestBrokerBands(t *testing.T) {
	tariff := builtIn(t)
	for billions, fee := range []string{"2500", "2000", "1500", "1000", "500", "0"} {
		from := decimal.New(int64(billions), 9)
		assert.Equal(t, fee, tariff.brokerFee(from).String())
		assert.Equal(t, fee, tariff.brokerFee(from.Add(decimal.RequireFromString("999999999.99"))).String())
	}
}

func TestADayOverTheLimitCountsOnce(t *testing.T) {
	events := eurex("").play(t)
	charged := func(days ...int) (n int) {
		r := Fees(inMonth(t, "2027-01", "A"), builtIn(t))
		events.tell(t, r)
		for _, day := range days {
			date := r.scope.Period.from + unit.Date(day-1)
			require.NoError(t, r.observe(message.Stamp{Time: date.Midnight()}, &message.ExcessiveUsage{Participant: "A", Segment: message.SegmentGC, Date: date}))
		}
		return strings.Count(strings.Join(rowsOf(t, r, nil, "item fee_eur"), "\n"), "excessive_usage 2500.00")
	}
	assert.Zero(t, charged(4, 5, 6, 7, 8, 8))
	assert.Zero(t, charged(4, 5, 6, 7, 8, 32))
	assert.Equal(t, 6, charged(4, 5, 6, 7, 8, 8, 11))
}

func TestBrokerTecPaysOnlyForReviews(t *testing.T) {
	const repo = `"tenor":"SPOT1W","rate":"2"`
	s := brokerTec("brokertec-repo-2024", "LCH SA").at("2027-03-01T09:00").order("A", 1, "bid", "store", 5, repo).order("B", 1, "offer", "fak", 5, repo)
	s.add(`{"type":"request_review","participant":"A","trade":1}`).add(`{"type":"escalate_review","participant":"A","trade":1}`)
	assert.Equal(t, []string{"A review 1 1000.00", "A total - 1000.00"},
		rowsOf(t, Fees(inMonth(t, "2027-03", ""), builtIn(t)), s.play(t), "participant item trade fee_eur"))
}

func TestBadTariffs(t *testing.T) {
	for _, c := range [][3]string{
		{"annual = 25000", "", `missing setting "liquidity_provider_2.annual"`},
		{"minimum = {}", "", `missing setting "liquidity_provider_1.minimum"`},
		{", fee = 500", "", `missing setting "broker.bands.fee"`},
		{"reports = 150", "report = 150", `line 6: unknown setting "report"`},
		{"reports = 150", "reports = -150", `"-150" is not a figure`},
		{"reports = 150", "reports = 1e300", `is not a figure`},
		{"JPY = 1200", "YEN = 1200", `etriparty.minimum: "YEN" is not one of`},
		{`"TOM1M"`, `"TOM"`, `listed_terms: "TOM" is not a tenor`},
		{`"TARGET"`, `"MOON"`, `calendar: "MOON" is not one of`},
		{"Europe/Berlin", "Europe/Frankfurt", "time_zone: unknown time zone"},
		{"from = 0,", "from = 1,", "the first must be from 0"},
		{"from = 3_000_000_000", "from = 2_000_000_000", "they must rise"},
	} {
		_, err := ParseTariff([]byte(strings.Replace(BuiltInTariff, c[0], c[1], 1)))
		assert.ErrorContains(t, err, c[2])
	}
}

// 60m costs each firm 10 a day.
func TestALoanPaysByMonthOnItsOpeningNominal(t *testing.T) {
	s := eurex(noQuote).add(`{"type":"admit","market":"HQLAX-EUR","participants":["A","B"],"baskets":["GCP-ECB","GCP-GREEN"]}`)
	for _, firms := range [][2]string{{"A", "B"}, {"B", "A"}} {
		s.add(`{"type":"set_counterparties","participant":%q,"market":"HQLAX-EUR","basket":"GCP-ECB","counterparties":[%q]}`, firms[0], firms[1])
	}
	s.add(`{"type":"offer","participant":"B","id":1,"to":"A","pre_arranged":true,"market":"HQLAX-EUR","basket":"GCP-ECB","against":"GCP-GREEN",` +
		`"contract":"securities_lending","start":"2027-01-25","end":"2027-02-10","side":"bid","rate":"0.1","quantity":60000000}`)
	s.add(`{"type":"accept_offer","participant":"A","order":1}`)
	events := s.at("2027-02-01T09:00").add(`{"type":"override","trade":1,"quantity":30000000,"end":"2027-02-05"}`).play(t)
	for _, firm := range []message.Participant{"A", "B"} {
		assert.Equal(t, []string{"accrual 70.00"}, items(t, events, "2027-01", firm, "accrual", "transaction"))
		assert.Equal(t, []string{"accrual 40.00"}, items(t, events, "2027-02", firm, "accrual", "transaction"))
	}
}

// 360m for 7 days at 0.3bp is 210.
func TestOnlyItsOwnDayChangesATermRepo(t *testing.T) {
	s := eurex("").trade(1, "GCP-EUR", 360, `"tenor":"SPOT1W"`).trade(2, "GCP-EUR", 360, `"tenor":"SPOT1W"`).add(`{"type":"override","trade":1,"quantity":180000000}`)
	events := s.at("2027-01-05T09:00").add(`{"type":"override","trade":2,"quantity":180000000}`).play(t)
	assert.Equal(t, []string{"transaction 105.00", "transaction 210.00"}, items(t, events, "2027-01", "A", "transaction"))
}
