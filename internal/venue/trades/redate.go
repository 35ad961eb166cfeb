package trades

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// redate moves a trade's first delivery, and restates it from that day with any other new terms.
func (p *Part) redate(t *Trade, c *message.Override) refuse.Refusal {
	day := cmp.Or(c.Start, c.SettlementDate)
	if r := p.checkNewDelivery(t, c, day); r.Refused() {
		return r
	}
	if t.isInReversal() {
		p.redateOpposite(t, c.Redating)
		return refuse.None
	}
	isPaid, pricedFor := p.isPaidFor(t), day
	if isPaid {
		pricedFor = t.delivery // a delivery that comes late does so for the same cash
	}
	holdings, r := p.repriced(t, t.holdings(), t.delivery, pricedFor)
	if r.Refused() {
		return r
	}
	if !t.IsConfirmed() {
		return p.redateMatch(t, c, holdings)
	}
	moved := p.movedTo(t, day, holdings)
	n, r := p.revise(&moved, &c.Change, day, nil)
	if !r.Refused() && moved.Key.Start != 0 {
		r = p.checkKeepsEndCash(t, &moved, n)
	}
	if r.Refused() {
		return r
	}
	n.reopensAllocation = t.allocateBy != 0 && !isPaid && onlyEnds(&c.Change) && t.keepsSellersChoice()
	n.redating, moved.history.cameLate, *t = c.Redating, isPaid, moved
	if n.reopensAllocation {
		p.moveAllocation(t)
	}
	p.change(t, n, message.ByOperator)
	p.moveNovation(t)
	return refuse.None
}

// redateOpposite puts off an opposite bond trade. It is not priced again, since it gives back what was paid.
func (p *Part) redateOpposite(t *Trade, to message.Redating) {
	was := t.delivery
	t.delivery = to.SettlementDate
	p.deductCoupons(t, was)
	p.change(t, &revision{effective: t.delivery, redating: to}, message.ByOperator)
}

// redateMatch moves a repo that is yet to be confirmed, which will be as if it had been matched with its new dates.
func (p *Part) redateMatch(t *Trade, c *message.Override, holdings []holding) refuse.Refusal {
	if !onlyEnds(&c.Change) || c.End != 0 && t.Key.OpenEnded || c.Start == 0 {
		return refuse.Number(cause.NotConfirmed, t.Number)
	}
	moved := *t
	moved.Key.Start, moved.Key.End, moved.delivery = c.Start, cmp.Or(c.End, t.Key.End), c.Start
	if t.collateral != nil {
		moved.collateral = holdings
	} else if len(holdings) != 0 {
		moved.dirty, moved.fixed = holdings[0].dirty, holdings[0].fixed
	}
	if r := p.checkRedatedMatch(&moved, c.End); r.Refused() {
		return r
	}
	*t = moved
	if t.history != nil {
		t.history.payDates = nil
	}
	t.forgetCoupons()
	p.fixTerms(t)
	p.forgetRecent()
	if t.allocateBy != 0 {
		p.moveAllocation(t)
	}
	p.releaseCredit(t)
	p.moveEnd(t)
	p.moveNovation(t)
	e := p.changeToMatch(t, message.ByOperator, c.Start)
	e.Redating, e.AllocateBy = c.Redating, t.allocateBy
	p.tellParties(t, e)
	p.confirmOrWait(t)
	return refuse.None
}

func (p *Part) checkRedatedMatch(t *Trade, newEnd unit.Date) (r refuse.Refusal) {
	if newEnd != 0 {
		r = p.checkNewEnd(t, newEnd)
	}
	if !r.Refused() && t.awaitsAllocation() {
		r = p.checkBasketDelivers(p.ref.InstrumentOf(&t.Key), &t.Key, t.delivery)
	}
	if nominal, _ := totals(t.holdings()); !r.Refused() && !t.stepsFit(p.lastDayOf(t), max(nominal, t.Quantity)) {
		r = refuse.Number(cause.CashTooLarge, t.Quantity)
	}
	if !r.Refused() {
		r = p.checkEndCash(&t.Key, t.level, t.wholeOrFixed())
	}
	return r
}

func (p *Part) checkNewDelivery(t *Trade, c *message.Override, day unit.Date) refuse.Refusal {
	m, traded := p.marketOf(t), p.tradeDate(t)
	earliest, end := p.today(t), day
	if m.IsRepo {
		earliest, end = traded, cmp.Or(c.End, p.lastDayOf(t))
	}
	isPaid := p.isPaidFor(t)
	if isPaid || t.isInReversal() {
		earliest = max(earliest, t.delivery)
	}
	switch changed := p.firstChange(t); {
	case m.IsRepo && c.Start == 0:
		return refuse.Name(cause.BadTerm, "settlement_date")
	case !m.IsRepo && c.Start != 0:
		return refuse.Name(cause.RepoOnly, "a start")
	case t.isInReversal() && (m.IsRepo || t.Stage == Reversed || c.End != 0 || !onlyEnds(&c.Change)):
		return refuse.Number(cause.AlreadyReversed, t.Number)
	case t.isNovated():
		return refuse.Number(cause.Novated, t.Number)
	case isPaid && (day > p.today(t) || !m.IsRepo && !onlyEnds(&c.Change)): // a bond's new terms have a payment of their own
		return refuse.Value(cause.SettlementPassed, "", day, t.delivery)
	case day < earliest:
		return refuse.Value(cause.MovedTooEarly, "", day, earliest)
	case day >= reference.LastKnownDay:
		return refuse.Value(cause.BeyondCalendar, "", day, reference.LastKnownDay-1)
	case !m.Days.IsBusinessDay(day):
		return refuse.Value(cause.NotBusinessDay, m.SettlementCalendar(), day, 0)
	case !m.IsRepo:
	case end <= day:
		return refuse.Value(cause.EndNotAfterStart, "", end, day)
	case day > m.LatestStart(traded):
		return refuse.Value(cause.StartsTooLate, "", day, m.LatestStart(traded))
	case day >= changed:
		return refuse.Value(cause.ChangeInTheWay, "", day, changed)
	case len(p.cashSteps(t)) > 1:
		return refuse.Value(cause.ChangeInTheWay, "", day, t.collateralSince())
	case len(p.paidDates(t)) != 0:
		return refuse.Value(cause.InterestFixed, "", day, last(p.paidDates(t)))
	case t.awaitsNovation() && p.k.Now >= preFundingCutOff(m, day):
		return refuse.Value(cause.CutOffPassed, "", p.k.Now, preFundingCutOff(m, day))
	}
	var r refuse.Refusal
	for _, h := range t.holdings() {
		if h.security != 0 {
			r = refuse.First(r, p.ref.Security(h.security).CheckLife(day, end))
		}
	}
	return r
}

// firstChange returns the day of a repo's first re-rating, which its start must not pass.
func (p *Part) firstChange(t *Trade) unit.Date {
	if rates := t.rateSteps(); len(rates) > 1 {
		return rates[1].From
	}
	return unit.MaxDate
}

// movedTo returns a trade with another first delivery, and does not touch the trade itself.
func (p *Part) movedTo(t *Trade, day unit.Date, holdings []holding) Trade {
	moved, past := *t, read(t.history)
	moved.history, moved.delivery, moved.collateral = &past, day, holdings
	if !p.marketOf(t).IsRepo {
		return moved
	}
	moved.Key.Start = day
	past.rates = slices.Clone(t.rateSteps())
	past.rates[0].From = day
	past.cash, past.positions, past.payDates = []finance.CashStep{{From: day, Cash: p.principal(t, holdings)}}, nil, nil
	if t.Key.End != 0 {
		p.setEnd(&moved, t.Key.End)
	}
	return moved
}

// moveAllocation gives a trade in a basket the deadline of its new start.
func (p *Part) moveAllocation(t *Trade) {
	t.allocateBy = allocationDeadline(p.marketOf(t), t.Key.Start, p.k.Now)
	p.setTimer(t, t.allocateBy, kernel.AllocationDue)
}

// moveNovation gives a Select Invest trade the deadlines of its new start.
func (p *Part) moveNovation(t *Trade) {
	if t.awaitsNovation() {
		t.clearing.deadline = preFundingCutOff(p.marketOf(t), t.Key.Start)
	}
	if t.clearing != nil {
		p.setClearingTimers(t)
	}
}
