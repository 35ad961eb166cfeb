package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// void ends trades as if they had never been made.
func (p *Part) void(trades []*Trade, reason message.Ending) {
	defer p.endUncovered(p.loansAmong(trades...))
	for _, t := range trades {
		p.concludeAsCancelled(t)
		p.k.Emit(p.toParties(t, kernel.Tape), &message.Void{Trade: t.Number, Market: p.marketOf(t).Name, Reason: reason})
		p.releaseCredit(t)
		if undone := p.table.find(t.reverses); undone != nil {
			undone.Stage = Confirmed
		}
		p.remove(t)
	}
}

// isBinding also holds for a take that only waits for its collateral, where that binds at once.
func (p *Part) isBinding(t *Trade) bool {
	return t.IsConfirmed() || p.marketOf(t).Terms.BindsAtMatch.Value && !t.awaitsApproval()
}

// hasSettled is the venue's own guess, since it hears nothing of settlement: the
// delivery date has begun, and is not the day of the match.
func (p *Part) hasSettled(t *Trade) bool {
	today := p.today(t)
	return t.IsConfirmed() && today >= t.delivery && today > p.marketOf(t).Zone.Date(t.matchedAt)
}

// boundTo returns the trades that are undone with one. The legs of a package are
// trades of their own once they are confirmed.
func (p *Part) boundTo(t *Trade) []*Trade {
	if t.IsConfirmed() && !read(t.group).spread.Set {
		return []*Trade{t}
	}
	return p.legsOf(t)
}

func (p *Part) checkCanUndo(t *Trade, settled bool) refuse.Refusal {
	switch {
	case t.Stage == Reversed || t.reverses != 0 && settled:
		return refuse.Number(cause.AlreadyReversed, t.Number)
	case settled && !t.IsConfirmed():
		return refuse.Number(cause.NotConfirmed, t.Number)
	case p.isPastUndoing(t, settled):
		return refuse.Value(cause.LastDayBegun, "", p.today(t), p.lastDayOf(t))
	}
	return refuse.None
}

// isPastUndoing holds for a repo with no day left for an opposite trade. An error
// in one is left to adjust_cash.
func (p *Part) isPastUndoing(t *Trade, settled bool) bool {
	return settled && p.marketOf(t).IsRepo && p.oppositeStart(t) >= p.lastDayOf(t)
}

// undo voids a trade, or if it has settled makes the opposite one.
func (p *Part) undo(t *Trade, settled bool, reason message.Ending) {
	if !settled {
		p.void(p.boundTo(t), reason)
		return
	}
	defer p.endUncovered(p.loansAmong(p.boundTo(t)...))
	for _, leg := range p.boundTo(t) {
		p.reverse(leg, reason)
	}
}

func (p *Part) oppositeStart(t *Trade) unit.Date {
	return max(t.Key.Start, p.marketOf(t).Days.Following(p.today(t)))
}

// reverse makes a trade for the same securities, cash and rate with the sides
// swapped, from today. Both sides of an open repo end on the next business day,
// since nothing is left to keep open.
func (p *Part) reverse(t *Trade, reason message.Ending) {
	p.k.Must(t.IsConfirmed(), "only a confirmed trade is reversed")
	m := p.marketOf(t)
	p.concludeAsCancelled(t)
	if t.Key.OpenEnded {
		start := p.oppositeStart(t)
		if end := max(m.NextBusinessDay(start), m.Days.Following(t.collateralSince())); end < p.lastDayOf(t) {
			p.change(t, &revision{end: end, effective: start}, message.ByOperator)
		}
	}
	t.Stage, t.proposal = Reversed, nil
	write(&t.history).lastExtension = true
	o := p.oppositeOf(t)
	to := p.toParties(t, 0)
	if m.Terms.Review.Value == message.MarketPrice {
		to = kernel.ToEveryone
	}
	p.k.Emit(to, &message.Reversed{
		Trade: t.Number, Opposite: o.Number, Book: p.ref.NameOf(&t.Key), Quoted: reference.Quoted(t.level, m.IsRepo), Quantity: t.Quantity, Reason: reason,
	})
	p.announceMatch(o, &Deal{})
	p.confirm(o)
}

func (p *Part) oppositeOf(t *Trade) *Trade {
	m := p.marketOf(t)
	p.last++
	o := p.table.add(p.last)
	*o = Trade{
		Number: p.last, Stage: Matched, Key: t.Key, Buyer: t.Seller, Seller: t.Buyer, via: message.ViaReversal, level: t.level, Quantity: t.Quantity,
		dirty: t.dirty, collateral: slices.Clone(t.collateral), inCash: t.inCash, matchedAt: p.k.Now, reverses: t.Number, houses: t.houses.swapped(),
	}
	o.Key.ExtendDays = 0
	if m.IsRepo {
		o.Key.Start = p.oppositeStart(t)
	}
	o.delivery = p.ref.InstrumentOf(&o.Key).FirstDelivery(&o.Key, p.k.Now)
	o.ends, o.leaves = m.DayOf(p.lastDayOf(o))
	p.index(o)
	return o
}

// VoidTrade is the operator's decision that a trade is void.
func (p *Part) VoidTrade(c *message.VoidTrade) refuse.Refusal {
	t, r := p.find(c.Trade)
	if r.Refused() {
		return r
	}
	settled := c.Settled.Or(p.hasSettled(t))
	if r := refuse.First(p.checkCanUndo(t, settled), checkHandlingFee(p.marketOf(t), c.HandlingFee)); r.Refused() {
		return r
	}
	p.charge(t, t.Buyer, c.HandlingFee)
	p.charge(t, t.Seller, c.HandlingFee)
	p.undo(t, settled, message.EndOperator)
	return refuse.None
}
