package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// sftr gives each party to a repo or loan the fields for its report under Regulation
// (EU) 2015/2365, for each event in the trade's life. docs/regulatory-reports.md has
// their numbers. A row never changes: a later one amends or cancels it.
type sftr struct {
	*ledger
	stamp      message.Stamp
	maturities map[message.ISIN]unit.Date
	reported   []row
}

// SFTR returns the SFTR fields that the venue holds, for the events of the period.
func SFTR(scope Scope) *Report {
	s := &sftr{ledger: newLedger(scope, noRows), maturities: map[message.ISIN]unit.Date{}}
	return &Report{s.known, scope, s}
}

func (s *sftr) observe(stamp message.Stamp, event message.Event) {
	s.stamp = stamp
	if e, ok := event.(*message.SecurityAdded); ok {
		s.maturities[e.ISIN] = e.MaturityDate
	}
	t := s.about(event)
	if t == nil || t.market.tradesBonds() {
		s.ledger.observe(stamp, event)
		return
	}
	before, held := t.terms, slices.Clone(t.holdings())
	s.ledger.observe(stamp, event)
	switch e := event.(type) {
	case *message.Confirmation:
		s.report(t, "NEWT", t.holdings()[len(held):], row{"price_per_unit": pricePerUnit(e.DirtyPrice)})
	case *message.TradeChanged:
		s.change(t, e, before, held)
	case *message.InterestDue:
		if e.EndCash.Set {
			s.report(t, "MODI", t.holdings(), nil)
		}
	case *message.Void:
		s.report(t, "EROR", held, nil)
	}
}

func (s *sftr) change(t *trade, e *message.TradeChanged, before terms, held []holding) {
	now, effective := t.holdings(), row{"effective": text(e.Effective)}
	if endsSooner := before.end == 0 || e.End < before.end; endsSooner && e.End == s.known.today(t.Market) {
		s.report(t, "ETRM", now, row{"termination_date": text(e.End)})
		return
	}
	s.report(t, "MODI", now, effective)
	if !t.isLoan() && !slices.EqualFunc(now, held, holding.hasSameTerms) {
		s.report(t, "COLU", now, effective)
	}
	replaced := slices.DeleteFunc(held, func(h holding) bool { return len(under(h.uti, now)) != 0 })
	s.report(t, "ETRM", replaced, amended(effective, row{"termination_date": text(e.Effective), "principal_on_maturity_date": ""}))
}

func under(uti message.UTI, holdings []holding) []holding {
	return slices.DeleteFunc(slices.Clone(holdings), func(h holding) bool { return h.uti != uti })
}

func (s *sftr) report(t *trade, action string, holdings []holding, more row) {
	today := s.known.today(t.Market)
	if !s.scope.Period.has(today) {
		return
	}
	common := amended(loanCells(t), row{"action_type": action, "event_date": text(today), "seq": text(s.stamp.Seq), "index": text(s.stamp.Index)})
	for _, h := range holdings {
		r := amended(amended(common, s.holdingCells(t, h, under(h.uti, holdings))), more)
		for _, party := range sidesOf(t.Match) {
			if s.scope.covers(party.firm) {
				s.reported = append(s.reported, amended(r, s.partyCells(t, party)))
			}
		}
	}
}

func (s *sftr) partyCells(t *trade, party side) row {
	_, other := inOrder(t.shown, party.side == message.Bid)
	r := row{"reporting_counterparty": text(party.firm), "other_counterparty": other, "counterparty_side": "GIVE", "broker": text(t.Broker)}
	if (party.side == message.Bid) != t.isLoan() { // a repo's buyer takes the collateral, and a loan's lender
		r["counterparty_side"] = "TAKE"
	}
	if t.market.Clearing != message.Bilateral {
		r["clearing_member"] = text(cmp.Or(s.known.firms[party.firm].ClearsThrough, party.firm))
	}
	return r
}

var sftTypes = map[message.Contract]string{message.Classic: "REPO", message.BuySellBack: "SBSC", message.SecuritiesLending: "SLEB"}

func loanCells(t *trade) row {
	cleared := t.market.Clearing != message.Bilateral
	r := row{
		"trade": text(t.Trade), "market": text(t.Market), "type_of_sft": sftTypes[t.Contract], "cleared": text(cleared), "level": "TCTN",
		"execution_timestamp": t.matchedAt.UTC().Format(time.RFC3339), "value_date": text(t.Start), "maturity_date": unlessZero(t.terms.end),
		"open_term": text(t.terms.end == 0), "general_collateral": "SPEC", "currency": text(t.market.Currency), "basket": text(t.Basket),
		"day_count": dayCountCode(t.market.Currency), "haircut": text(t.Haircut),
	}
	if cleared {
		r["ccp"], r["report_tracking_number"] = text(t.market.Clearing), text(t.Trade)
	}
	if pool := cmp.Or(text(t.Against), text(t.Basket)); pool != "" {
		r["general_collateral"], r["collateral_basket"] = "GENE", "NTAV"
		if message.ISIN(pool).Valid() {
			r["collateral_basket"] = pool
		}
	}
	if t.ExtendDays != 0 {
		r["termination_optionality"] = "ETSB"
	}
	switch rate := t.terms.Rate.Value; {
	case t.RateIndex != 0:
		r["floating_rate"], r["spread"] = text(t.RateIndex), text(rate*basisPoints)
	case t.isLoan():
		r["lending_fee"] = text(rate)
	default:
		r["fixed_rate"] = text(rate)
	}
	return r
}

// pricePerUnit rounds to the eleven digits that the field allows a percentage.
func pricePerUnit(price unit.Price) string {
	const digits = 11
	if price == 0 {
		return ""
	}
	wholeDigits := len(text(int64(price / unit.Scale)))
	return decimal.New(int64(price), -scalePlaces).Round(int32(digits - wholeDigits)).String()
}

const basisPoints = 100 // in one per cent

// dayCountCode tells Actual/360 by its earning a year's interest in 360 days.
func dayCountCode(code message.Currency) string {
	const cash = 1000 * unit.CashScale
	if currency, _ := finance.LookupCurrency(string(code)); currency.Interest(cash, 100*unit.Scale, 360) == cash {
		return "A004"
	}
	return "A005"
}

// holdingCells has the sums of all the holdings that share the UTI.
func (s *sftr) holdingCells(t *trade, h holding, shared []holding) row {
	cash, closing := sums(shared)
	if t.isLoan() {
		return row{"uti": text(h.uti), "security": text(h.isin), "quantity": text(h.nominal), "loan_value": ifSet(cash)}
	}
	r := row{"uti": text(h.uti), "principal_on_value_date": ifSet(cash), "principal_on_maturity_date": ifSet(closing)}
	if h.isin != "" {
		r["collateral_type"], r["collateral"], r["collateral_nominal"] = "SECU", text(h.isin), text(h.nominal)
		r["collateral_maturity"] = text(s.maturities[h.isin])
	}
	return r
}

var sftrColumns = slices.Concat(
	columns(words, "action_type", "event_date", "uti", "reporting_counterparty", "counterparty_side", "other_counterparty", "broker", "clearing_member"),
	columns(words, "report_tracking_number", "type_of_sft"), columns(literal, "cleared"),
	columns(words, "ccp", "execution_timestamp", "value_date", "maturity_date", "termination_date", "general_collateral"), columns(literal, "open_term"),
	columns(words, "termination_optionality"), columns(exact, "fixed_rate"), columns(words, "day_count", "floating_rate"),
	columns(exact, "spread", "principal_on_value_date", "principal_on_maturity_date"), columns(words, "currency", "security"),
	columns(literal, "quantity"), columns(exact, "loan_value", "lending_fee"), columns(words, "collateral_type", "collateral"),
	columns(literal, "collateral_nominal"), columns(exact, "price_per_unit", "haircut"), columns(words, "collateral_maturity", "collateral_basket", "level"),
	columns(literal, "trade"), columns(words, "market", "basket", "effective"), columns(literal, "seq", "index"),
)

func (s *sftr) table() (*Table, error) { return &Table{columns: sftrColumns, rows: s.reported}, nil }
