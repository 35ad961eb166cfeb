package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// rateOn gives a day without a step the one before.
func rateOn(steps []finance.RateStep, date unit.Date) unit.Rate {
	at, exact := searchSteps(steps, date)
	if !exact {
		at = max(at-1, 0)
	}
	return steps[at].Rate
}

func (t *trade) rateSteps() []finance.RateStep {
	if t.more != nil && t.more.rates != nil {
		return t.more.rates
	}
	return []finance.RateStep{{From: t.key.start, Rate: unit.Rate(t.level)}}
}

func (v *Venue) cashSteps(t *trade) []finance.CashStep {
	if t.more != nil && t.more.cash != nil {
		return t.more.cash
	}
	return []finance.CashStep{{From: t.key.start, Cash: v.principal(t, t.holdings())}}
}

// interest follows each change of rate and cash, and a variable repo's fixings, and rounds once.
func (v *Venue) interest(t *trade, from, to unit.Date) unit.Cash {
	rates := t.rateSteps()
	if t.key.index != 0 {
		spreads := rates
		rates = nil
		for day := from; day < to; day++ {
			rates = append(rates, finance.RateStep{From: day, Rate: rateOn(*v.fixings(t.key.index), day) + rateOn(spreads, day)})
		}
	}
	interest, _ := v.marketOf(t).currency.SteppedInterest(v.cashSteps(t), rates, from, to) // it fits, by stepsFit
	return interest
}

// endCash is absent for a loan, which moves no cash but its fee.
func (v *Venue) endCash(t *trade, interest unit.Cash) (cash message.Optional[unit.Cash]) {
	if t.key.contract == message.SecuritiesLending {
		return cash
	}
	return message.Some(v.principal(t, t.holdings()) + interest - v.couponsUntil(t, t.key.end))
}

// couponsUntil returns what the buyer of a buy/sell-back owes by a date for the
// coupons of the collateral that it now has.
func (v *Venue) couponsUntil(t *trade, date unit.Date) (due unit.Cash) {
	if t.key.contract != message.BuySellBack {
		return 0
	}
	m := v.marketOf(t)
	for _, h := range t.holdings() {
		if h.security != 0 {
			due += m.currency.CouponsDue(&v.securities[h.security-1].bond, h.nominal, unit.Rate(t.level), t.collateralSince(), date, m.calendar.days)
		}
	}
	return due
}

// lastPayDate returns the day from which interest that is unpaid on a date has run.
func (t *trade) lastPayDate(date unit.Date) unit.Date {
	last := t.key.start
	for _, paid := range t.more.payDates {
		if paid <= date {
			last = paid
		}
	}
	return last
}

// payVariableInterest settles each period once its last business day has a fixing,
// or, failing that, once the day of payment is over.
func (v *Venue) payVariableInterest(t *trade) {
	if t.key.index == 0 || !t.confirmed || t.key.end == 0 {
		return
	}
	m, fixings := v.marketOf(t), *v.fixings(t.key.index)
	var paidUntil unit.Date
	var dates []unit.Date
	if t.more != nil {
		paidUntil, dates = t.more.paidUntil, slices.Clone(t.more.payDates)
	}
	for _, to := range append(dates, t.key.end) {
		if to <= paidUntil {
			continue
		}
		if fixings[len(fixings)-1].From < m.lastDayBefore(to) && m.today(v.now) <= to {
			return
		}
		due := &message.InterestDue{Trade: t.number, From: max(paidUntil, t.key.start), To: to}
		if due.Interest = v.interest(t, due.From, to); to == t.key.end {
			due.EndCash = v.endCash(t, due.Interest)
		}
		paidUntil, t.details().paidUntil = to, to
		v.emit(v.toParties(t, 0), due)
	}
}
