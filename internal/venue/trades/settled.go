package trades

import (
	"github.com/tenor/tenor/internal/venue/rules"
)

// This file judges whether a trade has settled.

// hasSettled holds for both legs of a spread once it does for either, since they are undone together.
func (p *Part) hasSettled(t *Trade) bool { return p.legHasSettled(p.firstToSettle(t)) }

// firstToSettle returns a trade, or the other leg of its spread if that is delivered sooner.
func (p *Part) firstToSettle(t *Trade) *Trade {
	first := t
	if t.isSpreadLeg() && p.k.Has(rules.BegunTradesStand) {
		for _, leg := range p.boundTo(t) {
			if leg.delivery < first.delivery {
				first = leg
			}
		}
	}
	return first
}

// legHasSettled is the venue's own guess, since it hears nothing of settlement: the
// delivery date has begun, and is not the day of the match. Novation tells it more.
func (p *Part) legHasSettled(t *Trade) bool {
	today := p.today(t)
	switch {
	case !t.IsConfirmed(), today < t.delivery, p.cannotHaveSettled(t):
		return false
	case t.isNovated() && p.k.Has(rules.BegunTradesStand):
		return true
	}
	return today > p.tradeDate(t)
}

func (p *Part) cannotHaveSettled(t *Trade) bool {
	return t.awaitsNovation() && p.k.Has(rules.BegunTradesStand)
}

// isPaidFor holds once the day of a first delivery is over. It can then only be found to have come late, and stays settled.
func (p *Part) isPaidFor(t *Trade) bool {
	return read(t.history).cameLate || p.hasSettled(t) && t.delivery < p.today(t) && p.marketOf(t).Days.IsBusinessDay(t.delivery)
}
