package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// principal returns the cash that is lent against some collateral.
func (p *Part) principal(t *Trade, holdings []holding) (cash unit.Cash) {
	for _, h := range holdings {
		cash += h.firstCash(p.marketOf(t), t.Key.Haircut)
	}
	return cash
}

// change carries out a revision.
func (p *Part) change(t *Trade, n *revision, why message.ChangeReason) {
	p.k.Must(t.IsConfirmed(), "only a confirmed trade is changed")
	if n.end != 0 || n.quantity != 0 {
		defer p.endUncovered(p.loansAmong(t))
	}
	before, past := p.principal(t, t.holdings()), write(&t.history)
	p.keepLevelMade(t, p.levelMade(t))
	past.cash, past.rates = p.cashSteps(t), t.rateSteps()
	nominal, _ := totals(t.holdings())
	past.largest = max(past.largest, nominal, t.Quantity)
	p.releaseCredit(t)
	t.collateral, t.level = p.collateralAfter(t, n), n.level.Or(t.level)
	cash := p.principal(t, t.collateral)
	if n.movesRate {
		past.rates = past.rates[:len(past.rates)-1]
	}
	if n.level.Set {
		past.rates = slices.DeleteFunc(past.rates, func(s finance.RateStep) bool { return s.From >= n.effective })
		past.rates = append(past.rates, finance.RateStep{From: n.effective, Rate: unit.Rate(t.level)})
	}
	if n.quantity != 0 {
		t.Quantity = n.quantity
		past.cash = slices.DeleteFunc(past.cash, func(s finance.CashStep) bool { return s.From >= n.effective })
		past.cash = append(past.cash, finance.CashStep{From: n.effective, Cash: cash})
	}
	if n.end != 0 {
		p.setEnd(t, n.end)
	}
	p.moveEnd(t)
	p.announceChange(t, n.effective, cash, cash-before, why)
	p.payVariableInterest(t)
}

// setEnd stops a loan that is cut short from extending again, and counts the
// yearly payments that are still to come back from the new end.
func (p *Part) setEnd(t *Trade, end unit.Date) {
	m, past := p.marketOf(t), t.history
	past.lastExtension = past.lastExtension || end < t.Key.End
	t.Key.End = end
	if !m.Terms.YearlyInterest.Value || t.Key.Contract != message.Classic || t.Key.OpenEnded {
		return
	}
	gone := max(p.today(t), past.paidUntil)
	past.payDates = slices.DeleteFunc(past.payDates, func(date unit.Date) bool { return date > gone || date >= end })
	for _, date := range finance.YearlyPayments(t.Key.Start, end, m.Days) {
		if date > gone {
			past.payDates = append(past.payDates, date)
		}
	}
}

// moveEnd follows anything that can move a trade's last day.
func (p *Part) moveEnd(t *Trade) {
	m := p.marketOf(t)
	t.ends, t.leaves = m.DayOf(p.lastDayOf(t))
	if p.k.Now < t.ends && !t.usesCredit {
		p.useCredit(t, m)
	}
	p.setEndTimers(t)
}

func (p *Part) announceChange(t *Trade, effective unit.Date, cash, payment unit.Cash, why message.ChangeReason) {
	m, key := p.marketOf(t), &t.Key
	e := &message.TradeChanged{
		Trade: t.Number, Market: m.Name, Reason: why, Effective: effective, Quoted: reference.Quoted(t.level, m.IsRepo), Quantity: t.Quantity,
		End: key.End, Securities: p.namedHoldings(t, t.collateral), Cash: cash,
	}
	if effective > t.delivery && key.Contract != message.SecuritiesLending {
		e.Payment = payment
	}
	if m.IsRepo && key.Index == 0 {
		e.Interest = message.Some(p.interest(t, t.lastPayDate(effective), max(effective, key.Start)))
		if key.End != 0 {
			e.EndInterest = message.Some(p.interest(t, t.lastPayDate(key.End), key.End))
			e.EndCash = p.endCash(t, e.EndInterest.Value)
		}
		for _, date := range t.history.payDates {
			e.Payments = append(e.Payments, message.Payment{Date: date, Cash: p.interest(t, t.lastPayDate(date-1), date)})
		}
	}
	p.tellParties(t, e)
}

// Override is the operator's change, which needs no consent.
func (p *Part) Override(c *message.Override) refuse.Refusal {
	t, r := p.find(c.Trade)
	switch {
	case r.Refused():
		return r
	case c.Cancel:
		return p.VoidTrade(&message.VoidTrade{Trade: c.Trade})
	case !t.IsConfirmed():
		return refuse.Number(cause.NotConfirmed, c.Trade)
	}
	effective := c.Effective
	if effective == 0 || !p.marketOf(t).IsRepo || onlyEnds(&c.Change) {
		effective = p.effectiveDate(t, &c.Change)
	}
	n, r := p.revise(t, &c.Change, effective, nil)
	if !r.Refused() {
		n.movesRate = c.Effective != 0 && n.level == message.Some(t.level) && len(t.rateSteps()) > 1
		p.change(t, n, message.ByOperator)
	}
	return r
}
