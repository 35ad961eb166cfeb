package report

import (
	"cmp"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// billedTrade is a trade in a segment. A term repo is billed whole in the month it
// is concluded. An open repo or a loan runs: each month pays for its own days.
type billedTrade struct {
	*message.Match  // with the end as it now stands
	market          *market
	date, concluded unit.Date
	waits           bool // for an approval or a novation, without which it is never concluded
	prices          []price
	amounts         timeline[unit.Cash] // the purchase price, or a loan's nominal
	confirmedCash   unit.Cash
	extensions      []unit.Date // in the month
	cancelled       bool
}

// price is what one party pays for a trade, settled on the day that it is made.
type price struct {
	payer   message.Participant
	rule    rule
	reason  string
	rate    decimal.Decimal // basis points a year
	minimum minimums
}

func (t *billedTrade) clone() *billedTrade {
	copied, match := *t, *t.Match
	copied.Match = &match
	return &copied
}

func (t *billedTrade) isLoan() bool { return t.market.Segment == message.SegmentHQLAx }

func (t *billedTrade) runs() bool { return t.OpenEnded || t.isLoan() }

// isBilledBefore reports whether a trade can be on no invoice from a day on.
func (t *billedTrade) isBilledBefore(date unit.Date) bool {
	if t.runs() {
		return t.End != 0 && t.End < date
	}
	return !t.waits && t.concluded < date
}

func (t *billedTrade) followStatus(status message.Status, today unit.Date) {
	if t.waits {
		t.concluded = today
	}
	t.waits = status == message.StatusAwaitingApproval || status == message.StatusAwaitingNovation
}

func (t *billedTrade) term() Period {
	if t.End == 0 {
		return Period{t.Start, unit.MaxDate}
	}
	return Period{t.Start, t.End}
}

// billedIn returns the days that a month's invoice covers.
func (t *billedTrade) billedIn(month Period) Period {
	if t.runs() {
		return t.term().overlap(month)
	}
	return t.term()
}

// setAmount has the first amount hold from any start, since that can move.
func (t *billedTrade) setAmount(from unit.Date, amount unit.Cash) {
	if from <= t.Start {
		from = 0
	}
	t.amounts.set(from, amount)
}

// cashDays adds up the amount on each day of a period.
func (t *billedTrade) cashDays(p Period) (sum decimal.Decimal) {
	for i, s := range t.amounts {
		held := Period{s.from, unit.MaxDate}
		if i+1 < len(t.amounts) {
			held.until = t.amounts[i+1].from
		}
		sum = sum.Add(decimalOf(s.value).Mul(decimal.NewFromInt(held.overlap(p).days())))
	}
	return sum
}

func decimalOf(cash unit.Cash) decimal.Decimal { return decimal.New(int64(cash), -2) }

func (f *fees) bill(e *message.Match) {
	m := f.known.markets[e.Market]
	if m.Segment == 0 || e.Via == message.ViaReversal {
		return
	}
	match := *e
	t := &billedTrade{Match: &match, market: m, date: f.today, concluded: f.today}
	t.setAmount(e.Start, reference.AsCash(e.Quantity))
	for _, s := range sidesOf(e) {
		if p, pays := f.priceFor(t, s); pays {
			t.prices = append(t.prices, p)
		}
	}
	f.trades[e.Trade] = t
}

func (f *fees) priceFor(t *billedTrade, s side) (p price, pays bool) {
	tariff, segment, a := f.tariff, t.market.Segment, f.accounts[s.firm]
	group := a.group.at(f.today)
	prices := tariff.group(group)
	switch {
	case t.isLoan():
		return price{s.firm, ruleHQLAx, "HQLAx", tariff.HQLAx.Rate.value, nil}, true
	case segment == message.SegmentETriParty:
		return price{s.firm, ruleETriParty, "eTriParty seller", tariff.ETriParty.Rate.value, tariff.ETriParty.Minimum}, s.side == message.Offer
	case !f.quotes(a, segmentsOf(segment), f.today):
		return price{}, false
	case segment == message.SegmentSelectInvest:
		return price{s.firm, ruleNoQuote, "Select Invest", tariff.SelectInvest.Rate.value, tariff.SelectInvest.Minimum}, true
	case !f.quotes(f.accounts[s.other], segmentsOf(segment), f.today):
		rate := tariff.FacingNoQuote.SpecialAndGC
		if triparty := t.Basket != "" && t.AllocateBy == 0; segment == message.SegmentGCPooling || segment == message.SegmentSelectFinance && triparty {
			rate = tariff.FacingNoQuote.GCPooling
		}
		return price{s.firm, ruleNoQuote, "counterparty without quote function", rate.value, prices.Minimum}, true
	}
	term, rates := "other term", prices.Other
	if tariff.lists(t.Tenor) {
		term, rates = string(t.Tenor), prices.Listed
	}
	role, rate := rates.of(t.Match, s.side)
	return price{s.firm, ruleTransaction, fmt.Sprintf("%s, %s, %s", group, term, role), rate.value, prices.Minimum}, true
}

func (r byRole) of(e *message.Match, side message.Side) (role string, rate *figure) {
	switch {
	case e.Via == message.ViaAddressed, e.Via == message.ViaPreArranged, e.Via == message.ViaRFQ:
		return "negotiated", r.Negotiated
	case e.Via == message.ViaBroker, e.Aggressor == side:
		return "aggressor", r.Aggressor
	}
	return "non-aggressor", r.NonAggressor
}

func (f *fees) change(e *message.TradeChanged) {
	t := f.trades[e.Trade]
	if t == nil || t.cancelled || !t.runs() && !t.waits && f.today != t.concluded {
		return
	}
	t.Start, t.End = cmp.Or(e.Start, t.Start), e.End
	switch {
	case t.isLoan() && e.Effective <= t.Start:
		t.setAmount(t.Start, reference.AsCash(e.Quantity))
	case !t.isLoan() && (e.Cash != t.amounts.latest() || len(e.LaterCollateral) != 0): // any other change repeats the cash, even if it is not yet in effect
		t.setAmount(e.Effective, e.Cash)
	}
	if e.Reason == message.ByExtension && f.month.has(f.today) {
		t.extensions = append(t.extensions, f.today)
	}
}

// cancel forgives a trade until the close of the day on which it is concluded. Later the fee stands, and one that runs stops.
func (f *fees) cancel(number message.TradeNumber) {
	switch t := f.trades[number]; {
	case t == nil:
	case t.waits || f.today == t.concluded && (!f.byTerms.latest() || !t.market.hasClosed(f.known.now)):
		delete(f.trades, number)
	default:
		if t.cancelled = true; t.runs() {
			t.End = min(t.term().until, f.today)
		}
	}
}

// hasClosed reports whether an instant is at or after the close of its own day.
func (m *market) hasClosed(at unit.Time) bool {
	hour, minute, _ := at.UTC().In(m.zone).Clock()
	return hour*60+minute >= int(m.Close.Value)
}
