package venue

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

func (v *Venue) cancel(f *firm, c *message.Cancel) refusal {
	ref := v.pool.Find(book.Firm(f.id), book.ID(c.ID))
	if ref != 0 {
		v.cancelOnRequest(f, ref, v.authorOf(c.Author))
	} else if o := v.offers.byID[firmsID{f.id, c.ID}]; o != nil {
		v.withdraw(f, o)
	} else {
		return refuseNumber(cause.UnknownOrder, c.ID)
	}
	return done
}

func (v *Venue) cancelAll(f *firm, c *message.CancelAll) refusal {
	refs, offers := v.ordersOf(f), v.offers.inOrder(func(o *offer) bool { return o.maker == f.id })
	for _, ref := range v.oldestFirst(refs) {
		v.cancelOnRequest(f, ref, v.authorOf(c.Author))
	}
	for _, o := range offers {
		v.withdraw(f, o)
	}
	v.emit(toFirm(f), &message.AllCancelled{Participant: f.name, Orders: message.Count(len(refs) + len(offers))})
	return done
}

func (v *Venue) ordersOf(f *firm) []book.Ref { return v.pool.AppendFirm(v.refs[:0], book.Firm(f.id)) }

func (v *Venue) cancelOnRequest(f *firm, ref book.Ref, author message.Author) {
	m := v.bookOf(ref).market
	v.cancelOrder(ref, v.requestedBy(f), author)
	v.countCancellation(f, m)
}

func (v *Venue) withdraw(f *firm, o *offer) {
	v.endOffer(o, v.requestedBy(f))
	v.countCancellation(f, v.marketOfLegs(o.legs))
}

func (v *Venue) requestedBy(f *firm) message.Ending {
	if v.sentBy(f) {
		return message.EndRequested
	}
	return message.EndOperator
}

func (v *Venue) countCancellation(f *firm, m *market) {
	if v.sentBy(f) {
		v.usageIn(f, m).Cancel()
		v.watchRatios(f, m)
	}
}

// cancelEach is a mass cancellation by the venue.
func (v *Venue) cancelEach(refs []book.Ref, reason message.Ending) {
	for _, ref := range v.oldestFirst(refs) {
		v.cancelOrder(ref, reason, message.Author{})
	}
}

// oldestFirst sorts refs by order number, and keeps their space for next time.
func (v *Venue) oldestFirst(refs []book.Ref) []book.Ref {
	slices.SortFunc(refs, func(a, b book.Ref) int { return cmp.Compare(v.pool.Number(a), v.pool.Number(b)) })
	v.refs = refs
	return refs
}

func (v *Venue) cancelOrder(ref book.Ref, reason message.Ending, author message.Author) {
	o := v.takeOut(ref)
	f := v.firmOf(o.Firm)
	cancelled := message.Cancelled{
		Participant: f.name, ID: message.ID(o.ID), Order: message.OrderNumber(o.Number), Quantity: o.Open, Reason: reason, Author: author,
	}
	v.post(toFirm(f), cancelled.Append(v.blank()))
}

// takeOut removes an order from its book without a word.
func (v *Venue) takeOut(ref book.Ref) book.Order {
	b := v.bookOf(ref)
	b.changed = v.seq
	if b.rules.MayCross {
		v.quotes.forget(message.OrderNumber(v.pool.Number(ref)))
	}
	return v.pool.Cancel(ref)
}
