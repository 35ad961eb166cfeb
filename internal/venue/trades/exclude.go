package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// EndExcluded voids an instrument's trades that have not begun, and brings forward the end of those that have.
func (p *Part) EndExcluded(in reference.Instrument) {
	p.each(func(t *Trade) bool { return p.isTradeIn(t, in) }, func(t *Trade) {
		switch {
		case t.isInReversal() && !t.awaitsNovation() && p.k.Has(rules.ReversalsCancelOut):
			pair := p.pairOf(t)
			p.endSoon(max(p.today(t), last(pair).Key.Start), pair...)
		case p.hasSettled(t):
			p.endSoon(p.todayOrStart(t), t)
		case p.k.Has(rules.BegunTradesStand):
			p.void(p.boundTo(t), message.EndExcluded)
		default:
			p.void(p.legsOf(t), message.EndExcluded)
		}
	})
}

// isTradeIn takes a trade in a specific security by what it holds today, or has agreed to hold.
func (p *Part) isTradeIn(t *Trade, in reference.Instrument) bool {
	key := t.Key
	if home, isShared := p.ref.SharedLeg(&key); isShared && in.Concerns(&home) {
		return true
	}
	if key.Market != in.Market.ID || key.Security == 0 || !p.k.Has(rules.ImposedEndsHold) {
		return in.Concerns(&key)
	}
	from := t.positionOn(p.today(t)).from
	return slices.ContainsFunc(t.positions(), func(held position) bool {
		return held.from >= from && slices.ContainsFunc(held.holdings, func(h holding) bool {
			key.Security = h.security
			return in.Concerns(&key)
		})
	})
}

// endSoon ends repos by the business day after another day, for good.
func (p *Part) endSoon(day unit.Date, trades ...*Trade) {
	for _, t := range trades {
		m := p.marketOf(t)
		if !m.IsRepo {
			return
		}
		n := &revision{effective: p.todayOrStart(t)}
		if end := m.NextBusinessDay(day); end < p.lastDayOf(t) {
			n.end, n.callsOff = end, true
		} else if !p.k.Has(rules.ImposedEndsHold) {
			continue
		}
		past := write(&t.history)
		extended := t.Key.ExtendDays != 0 && !past.lastExtension
		if past.lastExtension, past.standing = true, nil; n.end != 0 || extended {
			p.change(t, n, message.ByExclusion)
		}
		p.endOvertakenProposal(t)
	}
}
