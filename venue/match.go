package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// party is one side of a match: a firm and its order.
type party struct {
	firm  *firm
	id    message.ID
	order message.OrderNumber
}

var endingOf = [...]message.Ending{
	book.Unfilled:     message.EndUnfilled,
	book.BelowMinimum: message.EndBelowMinimum,
	book.Crossed:      message.EndCrossed,
	book.SelfMatched:  message.EndSelfMatch,
}

// carryOut turns what a walk did into trades and events.
func (v *Venue) carryOut(b *orderBook, incoming party, side message.Side, effects []book.Effect) {
	b.changed = v.seq
	for i := range effects {
		e := &effects[i]
		other := party{v.firmOf(e.Firm), message.ID(e.ID), message.OrderNumber(e.Number)}
		switch {
		case e.Outcome != book.Fill:
			v.out.cancelled = message.Cancelled{
				Participant: other.firm.name, ID: other.id, Order: other.order, Quantity: e.Quantity, Reason: endingOf[e.Outcome],
			}
			v.emit(toFirm(other.firm), &v.out.cancelled)
		case side == message.Bid:
			v.match(b, incoming, other, side, e.Level, e.Quantity)
		default:
			v.match(b, other, incoming, side, e.Level, e.Quantity)
		}
	}
}

func (v *Venue) match(b *orderBook, bid, offer party, aggressor message.Side, level unit.Level, quantity unit.Nominal) {
	m := b.market
	v.lastTrade++
	t := v.trades.add(v.lastTrade)
	*t = trade{
		number: v.lastTrade, key: b.key, buyer: bid.firm.id, seller: offer.firm.id,
		bid: orderName{bid.id, bid.order}, offer: orderName{offer.id, offer.order},
		level: level, quantity: quantity, delivery: b.delivery, matchedAt: v.now, ends: b.ends,
	}
	if b.security != nil {
		t.dirty = b.dirtyPrice(level)
	}
	if unwind := m.terms.UnwindSeconds.Value; m.bilateral && m.isRepo && unwind > 0 {
		t.unwindUntil = v.now.Add(unwind.Duration())
	}
	v.useCredit(t, m)
	v.usageIn(bid.firm, m).Trade(quantity)
	v.usageIn(offer.firm, m).Trade(quantity)
	v.setTradeTimers(t)

	v.out.match = message.Match{
		Trade: t.number, Parties: v.partiesOf(t), BidID: bid.id, OfferID: offer.id, Book: b.name,
		Quoted: m.quoted(level), Quantity: quantity, Aggressor: aggressor, UnwindUntil: t.unwindUntil,
	}
	v.emit(v.toParties(t, Sided|Tape), &v.out.match)
	v.confirmIfReady(t)
}
