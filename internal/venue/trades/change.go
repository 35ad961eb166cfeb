package trades

import (
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// change carries out a revision.
func (p *Part) change(t *Trade, n *revision, why message.ChangeReason) {
	p.k.Must(t.IsConfirmed(), "only a confirmed trade is changed")
	if n.end != 0 || n.setsCollateral() || n.redating.Start != 0 {
		defer p.endUncovered(p.loansAmong(t))
	}
	p.keepLevelMade(t, p.levelMade(t))
	was, before, closing := p.accrualOf(t), p.principal(t, t.holdings()), p.closingPaid(t)
	if p.isDated(t) {
		before = stepOn(was.cash, cashDay, n.effective).Cash
	}
	p.releaseCredit(t)
	*t = p.revised(t, n)
	if why == message.ByOperator && n.end != 0 && !n.callsOff && t.Key.OpenEnded && p.k.Has(rules.ImposedEndsHold) {
		t.history.operatorsEnd = n.end
	}
	if n.reopensAllocation || t.allocation != nil {
		write(&t.allocation).onlyMoved = n.reopensAllocation
	}
	p.moveEnd(t)
	p.announceChange(t, n, before, why)
	if p.isDated(t) {
		p.restate(p.accrualOf(t), p.interestPaid(was, p.fixingsOf(was)))
	}
	p.restateClosing(t, closing)
	p.payVariableInterest(t)
	if why != message.ByExtension {
		p.endOvertakenProposal(t)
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

// announceChange takes the cash that a new quantity or new collateral replaces.
func (p *Part) announceChange(t *Trade, n *revision, before unit.Cash, why message.ChangeReason) {
	m, key, effective, held := p.marketOf(t), &t.Key, n.effective, last(t.positions())
	if n.setsCollateral() {
		held = t.positionOn(effective)
	}
	level := n.level.Or(t.level)
	if len(n.rates) != 0 {
		level = unit.Level(reference.RateOn(t.rateSteps(), effective))
	}
	e := &message.TradeChanged{
		Trade: t.Number, Market: m.Name, Reason: why, Effective: effective, Quoted: reference.Quoted(level, m.IsRepo), Quantity: held.quantity,
		End: key.End, Securities: p.namedHoldings(t, held.holdings), Cash: p.principal(t, held.holdings), Redating: n.redating,
	}
	if n.reopensAllocation {
		e.AllocateBy = t.allocateBy
	}
	if n.setsCollateral() {
		e.Payment, e.LaterCollateral = t.payment(effective, before, e.Cash), p.collateralFrom(t, effective)
	}
	if n.paidOn != 0 {
		e.Effective, e.Payment = n.paidOn, e.Cash-before
	}
	if n.level.Set && m.IsRepo || len(n.rates) != 0 {
		for _, step := range after(t.rateSteps(), rateDay, effective) {
			e.LaterRates = append(e.LaterRates, message.DatedRate{Effective: step.From, Rate: step.Rate})
		}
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

// changeToMatch describes a repo that is yet to be confirmed. The confirmations will have its interest.
func (p *Part) changeToMatch(t *Trade, why message.ChangeReason, effective unit.Date) *message.TradeChanged {
	e := &message.TradeChanged{
		Trade: t.Number, Market: p.marketOf(t).Name, Reason: why, Effective: effective, Quoted: message.AtRate(unit.Rate(t.level)), Quantity: t.Quantity,
		End: t.Key.End, Securities: p.namedHoldings(t, t.holdings()), Cash: p.principal(t, t.holdings()),
	}
	if t.inCash {
		e.Cash = reference.AsCash(t.Quantity)
	}
	return e
}

// payment returns what the buyer pays when the sum lent changes on a day.
func (t *Trade) payment(day unit.Date, from, to unit.Cash) unit.Cash {
	if day <= t.delivery || t.Key.Contract == message.SecuritiesLending {
		return 0
	}
	return to - from
}

// collateralFrom returns the changes of collateral that follow a day.
func (p *Part) collateralFrom(t *Trade, day unit.Date) (later []message.DatedCollateral) {
	for _, held := range after(t.history.positions, positionDay, day) {
		before, cash := stepOn(t.history.cash, cashDay, held.from-1).Cash, p.principal(t, held.holdings)
		later = append(later, message.DatedCollateral{
			Effective: held.from, Quantity: held.quantity, Securities: p.namedHoldings(t, held.holdings), Cash: cash, Payment: t.payment(held.from, before, cash),
		})
	}
	return later
}
