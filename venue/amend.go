package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// amend needs no check of hours or standing: a close, a halt, a suspension and
// the kill switch all leave no order to amend.
func (v *Venue) amend(f *firm, c *message.Amend) refusal {
	ref := v.pool.Find(book.Firm(f.id), book.ID(c.ID))
	if ref == 0 {
		return refuseNumber(message.CauseUnknownOrder, c.ID)
	}
	b, was := v.bookOf(ref), v.pool.Order(ref)
	level, open := was.Limit, c.Quantity.Or(was.Open+was.Filled)-was.Filled
	if c.IsSet() {
		level = c.Level()
	}
	if r := b.checkAmendment(f, c, &was, level, open); refused(r) {
		return r
	}
	effects, ok := v.pool.Amend(ref, level, open, book.SelfMatch(f.selfMatch))
	if !ok {
		return refuseNumber(message.CauseCrossed, level)
	}
	number := message.OrderNumber(was.Number)
	v.usageIn(f, b.market).Amend(open)
	v.out.amended = message.Amended{
		Participant: f.name, ID: c.ID, Order: number, Quoted: b.market.quoted(level), Quantity: open, Author: v.authorOf(c.Author),
	}
	v.emit(toFirm(f), &v.out.amended)
	v.carryOut(b, party{f, c.ID, number}, message.Side(was.Side), effects)
	return done
}

func (b *orderBook) checkAmendment(f *firm, c *message.Amend, was *book.Order, level unit.Level, open unit.Nominal) refusal {
	if r := b.market.checkQuoted(&c.Quoted); refused(r) {
		return r
	}
	if r := checkSize(b.rules(), "the open quantity", open); refused(r) {
		return r
	}
	if level == was.Limit && open <= was.Open {
		return done // limits that have tightened since must not stop an order from shrinking
	}
	if r := b.market.checkTick(level); refused(r) {
		return r
	}
	return b.checkAmount(f, level, open+was.Filled)
}
