package venue

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
)

func (v *Venue) cancel(f *firm, c *message.Cancel) refusal {
	ref := v.pool.Find(book.Firm(f.id), book.ID(c.ID))
	if ref == 0 {
		return refuseNumber(message.CauseUnknownOrder, c.ID)
	}
	v.cancelOnRequest(f, ref, v.authorOf(c.Author))
	return done
}

func (v *Venue) cancelAll(f *firm, c *message.CancelAll) refusal {
	refs := v.ordersOf(f)
	for _, ref := range v.oldestFirst(refs) {
		v.cancelOnRequest(f, ref, v.authorOf(c.Author))
	}
	v.emit(toFirm(f), &message.AllCancelled{Participant: f.name, Orders: message.Count(len(refs))})
	return done
}

func (v *Venue) cancelOnRequest(f *firm, ref book.Ref, author message.Author) {
	if v.sentBy(f) {
		v.usageIn(f, v.bookOf(ref).market).Cancel()
	}
	v.remove(ref, message.EndRequested, author)
}

// cancelEach is a mass cancellation by the venue.
func (v *Venue) cancelEach(refs []book.Ref, reason message.Ending) {
	for _, ref := range v.oldestFirst(refs) {
		v.remove(ref, reason, message.Author{})
	}
}

// oldestFirst sorts refs by order number, and keeps their space for next time.
func (v *Venue) oldestFirst(refs []book.Ref) []book.Ref {
	slices.SortFunc(refs, func(a, b book.Ref) int { return cmp.Compare(v.pool.Number(a), v.pool.Number(b)) })
	v.refs = refs
	return refs
}

func (v *Venue) remove(ref book.Ref, reason message.Ending, author message.Author) {
	v.bookOf(ref).changed = v.seq
	o := v.pool.Cancel(ref)
	f := v.firmOf(o.Firm)
	v.out.cancelled = message.Cancelled{
		Participant: f.name, ID: message.ID(o.ID), Order: message.OrderNumber(o.Number), Quantity: o.Open, Reason: reason, Author: author,
	}
	v.emit(toFirm(f), &v.out.cancelled)
}
