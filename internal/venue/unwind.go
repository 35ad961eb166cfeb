package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

func (v *Venue) rejectMatch(f *firm, c *message.RejectMatch) refusal {
	t, r := v.tradeOf(f, c.Trade)
	if refused(r) {
		return r
	}
	switch r := v.checkNotSuspended(f, v.marketOf(t)); {
	case refused(r):
		return r
	case t.unwindUntil == 0:
		return refuseNumber(cause.NoUnwind, c.Trade)
	case v.now >= t.unwindUntil:
		return refuseValue(cause.UnwindOver, "", v.now, t.unwindUntil)
	}
	v.voidWithOrders(t, message.EndMatchRejected)
	return done
}

// voidWithOrders voids a match and cancels what remains of both its orders.
func (v *Venue) voidWithOrders(t *trade, reason message.Ending) {
	legs := v.legsOf(t)
	refs := v.appendIfResting(v.refs[:0], legs[0].buyer, legs[0].bid)
	refs = v.appendIfResting(refs, legs[0].seller, legs[0].offer)
	v.void(legs, reason)
	v.cancelEach(refs, reason)
}

func (v *Venue) appendIfResting(refs []book.Ref, f FirmID, order orderName) []book.Ref {
	if ref := v.pool.Find(book.Firm(f), book.ID(order.id)); ref != 0 && v.pool.Number(ref) == book.Number(order.number) {
		return append(refs, ref)
	}
	return refs
}
