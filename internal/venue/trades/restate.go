package trades

import (
	"slices"
	"time"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// AccrualLife is how long after a variable repo has gone a corrected fixing still restates it.
const AccrualLife = 90 * 24 * time.Hour

// interestPaid returns each period's interest that has fallen due, at some fixings.
func (p *Part) interestPaid(a *Accrual, fixings []finance.RateStep) (paid []message.InterestDue) {
	from := a.start
	for _, to := range a.paid {
		due := message.InterestDue{Trade: a.trade, From: from, To: to, Interest: p.accrued(a, fixings, from, to)}
		if to == a.end {
			due.EndCash = message.Some(last(a.cash).Cash + due.Interest)
		}
		paid, from = append(paid, due), to
	}
	return paid
}

// restate tells the parties of each period that has fallen due, and is no longer what it was.
func (p *Part) restate(a *Accrual, was []message.InterestDue) {
	to := toBoth(p.ref.Market(a.market), a.buyer, a.seller, 0)
	for i, due := range p.interestPaid(a, p.fixingsOf(a)) {
		if i < len(was) && due.To == was[i].To && due != was[i] {
			due.Replaces = message.Some(was[i].Interest)
			p.k.Emit(to, &due)
		}
	}
}

// FollowFixing restates the interest that a fixing changes, and settles what it completes.
// The index had those other fixings before.
func (p *Part) FollowFixing(c *message.SetFixing, before []finance.RateStep) {
	correct := func(a *Accrual) {
		if a.index == c.RateIndex && len(a.paid) != 0 && c.Date < last(a.paid) && p.k.Has(rules.FixingsRestateInterest) {
			p.restate(a, p.interestPaid(a, before))
		}
	}
	p.forgetOldAccruals()
	for _, a := range p.ended {
		correct(a)
	}
	p.variables = p.withoutGone(p.variables)
	for _, t := range p.stillLive(p.variables) {
		correct(p.accrualOf(t))
		p.payVariableInterest(t)
	}
}

// keepAccrual is for a trade that is about to go.
func (p *Part) keepAccrual(t *Trade) {
	if t.Key.Index != 0 && p.k.Has(rules.FixingsRestateInterest) {
		p.forgetOldAccruals()
		a := p.accrualOf(t)
		a.keptUntil = p.k.Now.Add(AccrualLife)
		p.ended = append(p.ended, a)
	}
}

func (p *Part) forgetOldAccruals() {
	for len(p.ended) != 0 && p.ended[0].keptUntil <= p.k.Now {
		p.ended = p.ended[1:]
	}
}

// paidDates returns the days up to which a trade's interest has fallen due.
func (p *Part) paidDates(t *Trade) []unit.Date {
	past := read(t.history)
	if t.Key.Index == 0 {
		return slices.DeleteFunc(slices.Clone(past.payDates), func(date unit.Date) bool { return date > p.today(t) })
	}
	return slices.DeleteFunc(append(slices.Clone(past.payDates), t.Key.End), func(date unit.Date) bool { return date == 0 || date > past.paidUntil })
}
