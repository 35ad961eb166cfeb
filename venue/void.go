package venue

import (
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// void ends trades as if they had never been made.
func (v *Venue) void(trades []*trade, reason message.Ending) {
	for _, t := range trades {
		v.concludeAsCancelled(t)
		v.emit(v.toParties(t, Tape), &message.Void{Trade: t.number, Market: v.marketOf(t).name, Reason: reason})
		v.releaseCredit(t)
		v.trades.remove(t)
	}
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
		return refuseNumber(message.CauseAlreadyReversed, t.number)
	case settled && !t.confirmed:
		return refuseNumber(message.CauseNotConfirmed, t.number)
	case settled && m.isRepo && v.oppositeStart(t) >= v.lastDayOf(t):
		return refuseValue(message.CauseSettlementPassed, "", m.today(v.now), m.lastDayBefore(v.lastDayOf(t)))
	}
	return done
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
// swapped, from today.
func (v *Venue) reverse(t *trade, reason message.Ending) {
	m := v.marketOf(t)
	v.concludeAsCancelled(t)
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
	v.announce(o, &deal{})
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

// checkHandlingFee allows one only under the procedure that has it, up to the market's review fee.
func (m *market) checkHandlingFee(fee unit.Cash) refusal {
	var most unit.Cash
	if m.terms.Review.Value == message.MarketPrice {
		most = m.terms.ReviewFee.Value
	}
	if fee < 0 || fee > most {
		return refuseValue(message.CauseFeeTooHigh, "", fee, most)
	}
	return done
}

func (v *Venue) charge(t *trade, payer FirmID, fee unit.Cash) {
	if fee != 0 {
		v.emit(Audience{First: payer}, &message.Charge{Participant: v.firms[payer-1].name, Market: v.marketOf(t).name, Trade: t.number, Amount: fee})
	}
}

func (v *Venue) adjustCash(c *message.AdjustCash) refusal {
	firms, r := v.firmsNamed([]message.Participant{c.Buyer, c.Seller})
	m, bad := v.market(c.Market)
	if r = first(r, bad); refused(r) {
		return r
	}
	t, to := v.trades.ledger[c.Trade], Audience{First: firms[0].id, Second: firms[1].id, Flags: Sided}
	if c.Trade == 0 || c.Trade > v.lastTrade || t != nil && (v.now < t.ends || t.buyer != to.First || t.seller != to.Second || t.key.market != m.id) {
		return refuseNumber(message.CauseNotEnded, c.Trade)
	}
	if m.discloses() {
		to.Flags |= Disclosed
	}
	v.emit(to, &message.CashAdjusted{
		Trade: c.Trade, Parties: message.Parties{Buyer: c.Buyer, Seller: c.Seller}, Market: m.name, Amount: c.Amount, Currency: m.about.Currency, Note: c.Note,
	})
	return done
}
