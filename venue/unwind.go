package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
)

func (v *Venue) endUnwind(number message.TradeNumber) {
	if t := v.trades.byNumber[number]; t != nil {
		v.confirmIfReady(t)
	}
}

func (v *Venue) rejectMatch(f *firm, c *message.RejectMatch) refusal {
	t, r := v.tradeOf(f, c.Trade)
	if refused(r) {
		return r
	}
	switch r := f.checkNotSuspended(); {
	case refused(r):
		return r
	case t.unwindUntil == 0:
		return refuseNumber(message.CauseNoUnwind, c.Trade)
	case v.now >= t.unwindUntil:
		return refuseValue(message.CauseUnwindOver, "", v.now, t.unwindUntil)
	}
	refs := v.appendIfResting(v.refs[:0], t.buyer, t.bid)
	refs = v.appendIfResting(refs, t.seller, t.offer)
	v.void(t, message.EndMatchRejected)
	v.cancelEach(refs, message.EndMatchRejected)
	return done
}

func (v *Venue) appendIfResting(refs []book.Ref, f FirmID, order orderName) []book.Ref {
	if ref := v.pool.Find(book.Firm(f), book.ID(order.id)); ref != 0 && v.pool.Number(ref) == book.Number(order.number) {
		return append(refs, ref)
	}
	return refs
}
