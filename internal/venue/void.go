package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// void ends trades as if they had never been made.
func (v *Venue) void(trades []*trade, reason message.Ending) {
	for _, t := range trades {
		v.concludeAsCancelled(t)
		v.emit(v.toParties(t, Tape), &message.Void{Trade: t.number, Market: v.marketOf(t).name, Reason: reason})
		v.releaseCredit(t)
		if t.more != nil && v.trades.find(t.more.reverses) != nil {
			v.trades.find(t.more.reverses).more.reversed = false
		}
		v.trades.remove(t)
	}
}

// isBinding also holds for a take that only waits for its collateral, where that binds at once.
func (v *Venue) isBinding(t *trade) bool {
	return t.confirmed || v.marketOf(t).terms.BindsAtMatch.Value && (t.more == nil || t.more.approver == 0)
}

// isInReversal holds for a trade and its opposite, which must go on cancelling out.
func (t *trade) isInReversal() bool {
	return t.more != nil && (t.more.reversed || t.more.reverses != 0)
}

// hasSettled is the venue's own guess, since it hears nothing of settlement: the
// delivery date has begun, and is not the day of the match.
func (v *Venue) hasSettled(t *trade) bool {
	m := v.marketOf(t)
	return t.confirmed && m.today(v.now) >= t.delivery && m.today(v.now) > m.zone.Date(t.matchedAt)
}

// boundTo returns the trades that are undone with one. The legs of a package are
// trades of their own once they are confirmed.
func (v *Venue) boundTo(t *trade) []*trade {
	if t.confirmed && (t.more == nil || !t.more.spread.Set) {
		return []*trade{t}
	}
	return v.legsOf(t)
}

func (v *Venue) checkCanUndo(t *trade, settled bool) refusal {
	m := v.marketOf(t)
	switch {
	case t.more != nil && (t.more.reversed || t.more.reverses != 0 && settled):
		return refuseNumber(cause.AlreadyReversed, t.number)
	case settled && !t.confirmed:
		return refuseNumber(cause.NotConfirmed, t.number)
	case v.isPastUndoing(t, settled):
		return refuseValue(cause.LastDayBegun, "", m.today(v.now), v.lastDayOf(t))
	}
	return done
}

// isPastUndoing holds for a repo with no day left for an opposite trade. An error
// in one is left to adjust_cash.
func (v *Venue) isPastUndoing(t *trade, settled bool) bool {
	return settled && v.marketOf(t).isRepo && v.oppositeStart(t) >= v.lastDayOf(t)
}

// undo voids a trade, or if it has settled makes the opposite one.
func (v *Venue) undo(t *trade, settled bool, reason message.Ending) {
	if !settled {
		v.void(v.boundTo(t), reason)
		return
	}
	for _, leg := range v.boundTo(t) {
		v.reverse(leg, reason)
	}
}

func (v *Venue) oppositeStart(t *trade) unit.Date {
	m := v.marketOf(t)
	return max(t.key.start, m.calendar.days.Following(m.today(v.now)))
}

// reverse makes a trade for the same securities, cash and rate with the sides
// swapped, from today. Both sides of an open repo end on the next business day,
// since nothing is left to keep open.
func (v *Venue) reverse(t *trade, reason message.Ending) {
	m := v.marketOf(t)
	v.concludeAsCancelled(t)
	if t.key.openEnded {
		start := v.oppositeStart(t)
		if end := max(m.nextBusinessDay(start), m.calendar.days.Following(t.collateralSince())); end < v.lastDayOf(t) {
			v.changeTrade(t, &revision{end: end, effective: start}, message.ByOperator)
		}
	}
	t.details().reversed, t.more.proposal, t.more.lastExtension = true, nil, true
	v.lastTrade++
	o := v.trades.add(v.lastTrade)
	*o = trade{
		number: v.lastTrade, key: t.key, buyer: t.seller, seller: t.buyer, via: message.ViaReversal, level: t.level, quantity: t.quantity,
		dirty: t.dirty, collateral: slices.Clone(t.collateral), inCash: t.inCash, matchedAt: v.now, more: &details{reverses: t.number},
	}
	if o.key.extendDays = 0; m.isRepo {
		o.key.start = v.oppositeStart(t)
	}
	o.delivery = v.instrumentOf(&o.key).firstDelivery(&o.key, v.now)
	o.ends, o.leaves = m.dayOf(v.lastDayOf(o))
	v.indexTrade(o)
	to := v.toParties(t, 0)
	if m.terms.Review.Value == message.MarketPrice {
		to = toEveryone
	}
	v.emit(to, &message.Reversed{
		Trade: t.number, Opposite: o.number, Book: v.nameOf(&t.key), Quoted: quoted(t.level, m.isRepo), Quantity: t.quantity, Reason: reason,
	})
	v.announceMatch(o, &deal{})
	v.confirm(o)
}

func (v *Venue) voidTrade(c *message.VoidTrade) refusal {
	t, r := v.trade(c.Trade)
	if refused(r) {
		return r
	}
	settled := c.Settled.Or(v.hasSettled(t))
	if r := first(v.checkCanUndo(t, settled), v.marketOf(t).checkHandlingFee(c.HandlingFee)); refused(r) {
		return r
	}
	v.charge(t, t.buyer, c.HandlingFee)
	v.charge(t, t.seller, c.HandlingFee)
	v.undo(t, settled, message.EndOperator)
	return done
}
