package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func (t *Trade) rateSteps() []finance.RateStep {
	if rates := read(t.history).rates; rates != nil {
		return rates
	}
	return []finance.RateStep{{From: t.Key.Start, Rate: unit.Rate(t.level)}}
}

func (p *Part) cashSteps(t *Trade) []finance.CashStep {
	if cash := read(t.history).cash; cash != nil {
		return cash
	}
	return []finance.CashStep{{From: t.Key.Start, Cash: p.principal(t, t.holdings())}}
}

// interest follows each change of rate and cash, and a variable repo's fixings, and rounds once.
func (p *Part) interest(t *Trade, from, to unit.Date) unit.Cash {
	rates := t.rateSteps()
	if t.Key.Index != 0 {
		fixings, spreads := p.ref.Fixings(t.Key.Index), rates
		rates = nil
		for day := from; day < to; day++ {
			rates = append(rates, finance.RateStep{From: day, Rate: reference.RateOn(fixings, day) + reference.RateOn(spreads, day)})
		}
	}
	interest, _ := p.marketOf(t).Currency.SteppedInterest(p.cashSteps(t), rates, from, to) // it fits, by stepsFit
	return interest
}

// endCash is absent for a loan, which moves no cash but its fee.
func (p *Part) endCash(t *Trade, interest unit.Cash) (cash message.Optional[unit.Cash]) {
	if t.Key.Contract == message.SecuritiesLending {
		return cash
	}
	return message.Some(p.principal(t, t.holdings()) + interest - p.couponsUntil(t, t.Key.End))
}

// couponsUntil returns what the buyer of a buy/sell-back owes by a date for the
// coupons of the collateral that it now has.
func (p *Part) couponsUntil(t *Trade, date unit.Date) (due unit.Cash) {
	for _, h := range t.holdings() {
		due += p.couponsDue(t, h, t.collateralSince(), date)
	}
	return due
}

// lastPayDate returns the day from which interest that is unpaid on a date has run.
func (t *Trade) lastPayDate(date unit.Date) unit.Date {
	last := t.Key.Start
	for _, paid := range read(t.history).payDates {
		if paid <= date {
			last = paid
		}
	}
	return last
}

// payVariableInterest settles each period once its last business day has a fixing,
// or, failing that, once the day of payment is over.
func (p *Part) payVariableInterest(t *Trade) {
	if t.Key.Index == 0 || !t.IsConfirmed() || t.Key.End == 0 {
		return
	}
	m, fixings := p.marketOf(t), p.ref.Fixings(t.Key.Index)
	for _, to := range append(slices.Clone(read(t.history).payDates), t.Key.End) {
		paidUntil := read(t.history).paidUntil
		if to <= paidUntil {
			continue
		}
		if fixings[len(fixings)-1].From < m.LastDayBefore(to) && p.today(t) <= to {
			return
		}
		due := &message.InterestDue{Trade: t.Number, From: max(paidUntil, t.Key.Start), To: to}
		due.Interest = p.interest(t, due.From, to)
		if to == t.Key.End {
			due.EndCash = p.endCash(t, due.Interest)
		}
		write(&t.history).paidUntil = to
		p.tellParties(t, due)
	}
}
