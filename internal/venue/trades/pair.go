package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// This file keeps a trade and its opposite together, for as long as both stand.

// standing is what a reversal took from an open repo or an extendable loan, which gets it
// back if the opposite trade is void.
type standing struct {
	end       unit.Date
	extends   bool
	rates     []finance.RateStep
	positions []position
}

// oppositeOf returns the live trade that undoes one, or nil.
func (p *Part) oppositeOf(t *Trade) *Trade {
	if t.Stage == Reversed {
		for o := range p.table.after(t.Number) {
			if o.reverses == t.Number {
				return o
			}
		}
	}
	return nil
}

// pairOf returns a trade with any live one that it undoes or that undoes it, oldest first.
func (p *Part) pairOf(t *Trade) []*Trade {
	return slices.DeleteFunc([]*Trade{p.table.find(t.reverses), t, p.oppositeOf(t)}, func(t *Trade) bool { return t == nil })
}

// withOpposites puts before some trades those that undo them.
func (p *Part) withOpposites(trades []*Trade) []*Trade {
	var opposites []*Trade
	for _, t := range trades {
		if o := p.oppositeOf(t); o != nil && p.k.Has(rules.ReversalsCancelOut) {
			opposites = append(opposites, o)
		}
	}
	if opposites == nil {
		return trades
	}
	return append(opposites, trades...)
}

// checkNotInPair refuses what would change or cancel one of a pair alone.
func (p *Part) checkNotInPair(t *Trade) refuse.Refusal {
	if t.isInReversal() && p.k.Has(rules.ReversalsCancelOut) {
		return refuse.Number(cause.AlreadyReversed, t.Number)
	}
	return refuse.None
}

// keepStanding comes before a reversal.
func (p *Part) keepStanding(t *Trade) {
	if (t.Key.OpenEnded || t.Key.ExtendDays != 0) && p.k.Has(rules.ReversalsCancelOut) {
		past := write(&t.history)
		past.standing = &standing{t.Key.End, !past.lastExtension, t.rateSteps(), t.positions()}
	}
}

// restore follows the voiding of a trade's opposite.
func (p *Part) restore(t *Trade) {
	if was := read(t.history).standing; was != nil {
		if t.history.standing = nil; p.k.Now < t.leaves {
			p.runOn(t, was)
		}
	}
	if f := p.members.Firm(t.Seller); p.k.Has(rules.ReversalsCancelOut) && p.needsCover(f, &t.Key) {
		p.endUncovered([]loan{{firm: f, key: t.Key, lending: p.lendingIn(f, t)}}) // its cover may have gone meanwhile
	}
}

func (p *Part) runOn(t *Trade, was *standing) {
	t.history.lastExtension = !was.extends
	if forced := t.Key.End; forced != was.end {
		t.Key.End, t.history.paidUntil = was.end, 0 // an open repo pays only at its end
		n := agreedAfter(forced-1, was.rates, was.positions)
		n.effective = max(n.effective, p.todayOrStart(t))
		p.change(t, n, message.ByOperator)
	}
	if t.Key.ExtendDays != 0 {
		p.extendIfDue(t)
	}
}

// bindOpposites joins the opposites of a spread's legs, which the first rules left apart.
func (p *Part) bindOpposites(t *Trade) {
	if t.Stage != Reversed || !t.isSpreadLeg() || !p.k.Has(rules.ReversalsCancelOut) {
		return
	}
	together := &group{spread: t.group.spread}
	for _, leg := range p.legsOf(t) {
		if o := p.oppositeOf(leg); o != nil && o.group == nil {
			together.legs = append(together.legs, o.Number)
		}
	}
	for _, o := range p.stillLive(together.legs) {
		o.group = together
	}
}
