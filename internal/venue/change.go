package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// principal returns the cash that is lent against some collateral.
func (v *Venue) principal(t *trade, holdings []holding) (cash unit.Cash) {
	for _, h := range holdings {
		cash += v.marketOf(t).cashOf(h, t.key.haircut)
	}
	return cash
}

// changeTrade carries out a revision.
func (v *Venue) changeTrade(t *trade, n *revision, why message.ChangeReason) {
	m, d := v.marketOf(t), t.details()
	before := v.principal(t, t.holdings())
	d.cash, d.rates = v.cashSteps(t), t.rateSteps()
	nominal, _ := totals(t.holdings())
	d.largest = max(d.largest, nominal, t.quantity)
	v.releaseCredit(t)

	t.collateral, t.level = n.collateralOf(t), n.level.Or(t.level)
	if !m.isRepo && n.level.Set {
		s := v.securities[t.key.security-1]
		t.collateral[0].dirty = s.dirty(unit.Price(t.level), s.bond.Accrued(t.delivery))
	}
	cash := v.principal(t, t.collateral)
	if n.movesRate {
		d.rates = d.rates[:len(d.rates)-1]
	}
	if n.level.Set {
		d.rates = append(slices.DeleteFunc(d.rates, func(s finance.RateStep) bool { return s.From >= n.effective }), finance.RateStep{From: n.effective, Rate: unit.Rate(t.level)})
	}
	if n.quantity != 0 {
		t.quantity = n.quantity
		d.cash = append(slices.DeleteFunc(d.cash, func(s finance.CashStep) bool { return s.From >= n.effective }), finance.CashStep{From: n.effective, Cash: cash})
	}
	if n.end != 0 {
		v.setEnd(t, n.end)
	}
	v.moveEnd(t)
	v.announceChange(t, n.effective, cash, cash-before, why)
	v.payVariableInterest(t)
}

// setEnd stops a loan that is cut short from extending again, and counts the
// yearly payments that are still to come back from the new end.
func (v *Venue) setEnd(t *trade, end unit.Date) {
	m, d := v.marketOf(t), t.details()
	d.lastExtension = d.lastExtension || end < t.key.end
	t.key.end = end
	if !m.terms.YearlyInterest.Value || t.key.contract != message.Classic || t.key.openEnded {
		return
	}
	past := max(m.today(v.now), d.paidUntil)
	d.payDates = slices.DeleteFunc(d.payDates, func(date unit.Date) bool { return date > past || date >= end })
	for _, date := range finance.YearlyPayments(t.key.start, end, m.calendar.days) {
		if date > past {
			d.payDates = append(d.payDates, date)
		}
	}
}

// moveEnd follows anything that can move a trade's last day.
func (v *Venue) moveEnd(t *trade) {
	m := v.marketOf(t)
	if t.ends, t.leaves = m.dayOf(v.lastDayOf(t)); v.now < t.ends && !t.usesCredit {
		v.useCredit(t, m)
	}
	v.setEndTimers(t)
}

func (v *Venue) announceChange(t *trade, effective unit.Date, cash, payment unit.Cash, why message.ChangeReason) {
	m := v.marketOf(t)
	e := &message.TradeChanged{
		Trade: t.number, Market: m.name, Reason: why, Effective: effective, Quoted: quoted(t.level, m.isRepo), Quantity: t.quantity,
		End: t.key.end, Securities: v.namedHoldings(t, t.collateral), Cash: cash,
	}
	if effective > t.delivery && t.key.contract != message.SecuritiesLending {
		e.Payment = payment
	}
	if m.isRepo && t.key.index == 0 {
		e.Interest = message.Some(v.interest(t, t.lastPayDate(effective), max(effective, t.key.start)))
		if t.key.end != 0 {
			e.EndInterest = message.Some(v.interest(t, t.lastPayDate(t.key.end), t.key.end))
			e.EndCash = v.endCash(t, e.EndInterest.Value)
		}
		for _, date := range t.more.payDates {
			e.Payments = append(e.Payments, message.Payment{Date: date, Cash: v.interest(t, t.lastPayDate(date-1), date)})
		}
	}
	v.emit(v.toParties(t, 0), e)
}

func (v *Venue) override(c *message.Override) refusal {
	t, r := v.trade(c.Trade)
	switch {
	case refused(r):
		return r
	case c.Cancel:
		return v.voidTrade(&message.VoidTrade{Trade: c.Trade})
	case !t.confirmed:
		return refuseNumber(cause.NotConfirmed, c.Trade)
	}
	effective := c.Effective
	if effective == 0 || !v.marketOf(t).isRepo || onlyEnds(&c.Change) {
		effective = v.effectiveDate(t, &c.Change)
	}
	n, r := v.revise(t, &c.Change, effective, nil)
	if !refused(r) {
		n.movesRate = c.Effective != 0 && n.level == message.Some(t.level) && len(t.rateSteps()) > 1
		v.changeTrade(t, n, message.ByOperator)
	}
	return r
}
