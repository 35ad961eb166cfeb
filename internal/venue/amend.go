package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// amend needs no check of hours or standing: whatever stops a firm from trading
// leaves it no order to amend.
func (v *Venue) amend(f *firm, c *message.Amend) refusal {
	ref := v.pool.Find(book.Firm(f.id), book.ID(c.ID))
	if ref == 0 {
		return refuseNumber(cause.UnknownOrder, c.ID)
	}
	b := v.bookOf(ref)
	v.cites = b.market.terms.Text.Value
	if b.rules.MayCross {
		if r := v.checkSoftware(b.market); refused(r) {
			return r
		}
	}
	side, level, open, filled := v.pool.Terms(ref)
	if c.Quantity.Set {
		open = c.Quantity.Value - filled
	}
	if c.IsSet() {
		level = c.Level()
	}
	if !b.isRoutineAmendment(f.seatIn(b.market), &c.Quoted, level, open, open+filled) {
		if r := v.checkAmendment(f, b, ref, c, level, open); refused(r) {
			return r
		}
	}
	mine := party{f, c.ID, message.OrderNumber(v.pool.Number(ref))}
	effects, ok := v.pool.Amend(ref, level, open, book.SelfMatch(f.profile.SelfMatch))
	if !ok {
		return refuseNumber(cause.Crossed, level)
	}
	v.usageIn(f, b.market).Amend(open)
	v.announceAmendment(b, mine, level, open, v.authorOf(c.Author))
	v.carryOut(b, mine, message.Side(side), effects)
	return done
}

func (v *Venue) checkAmendment(f *firm, b *orderBook, ref book.Ref, c *message.Amend, level unit.Level, open unit.Nominal) refusal {
	if r := checkQuoted(&c.Quoted, b.byRate()); refused(r) {
		return r
	}
	_, was, wasOpen, filled := v.pool.Terms(ref)
	// Limits that have tightened since must not stop an order from shrinking.
	if r := (sizes{b.rules.Minimum, b.rules.Lot}).check("the open quantity", open); refused(r) || level == was && open <= wasOpen {
		return r
	}
	r := b.market.checkTick(level, b.byRate())
	if !refused(r) {
		r = v.checkAmount(f, b, level, open+filled)
	}
	if !refused(r) {
		v.learnCash(b, level)
	}
	return r
}

func (v *Venue) announceAmendment(b *orderBook, p party, level unit.Level, open unit.Nominal, author message.Author) {
	amended := message.Amended{
		Participant: p.firm.name, ID: p.id, Order: p.order, Quoted: quoted(level, b.byRate()), Quantity: open, Author: author,
	}
	v.post(toFirm(p.firm), amended.Append(v.blank()))
}
