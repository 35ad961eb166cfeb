package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

func (v *Venue) order(f *firm, c *message.Order) refusal {
	b := v.named
	if b == nil {
		b = v.books.named(&c.Book).book
	}
	if b == nil || !v.isRoutineOrder(f, b, c) {
		var r refusal
		if b, r = v.checkOrder(f, c); refused(r) {
			return r
		}
		v.books.learnName(&c.Book, b)
		v.learnCash(b, c.Level())
	}
	v.cites = b.market.terms.Text.Value
	o := book.Order{
		ID: book.ID(c.ID), Number: book.Number(v.lastOrder + 1), Firm: book.Firm(f.id), Owner: v.owner(),
		Side: book.Side(c.Side), Kind: book.Kind(c.Kind), AllOrNothing: c.AllOrNothing,
		Limit: c.Level(), Open: c.Quantity, Show: c.Show.Value, MinPart: c.MinPart,
	}
	effects, ok := v.pool.Submit(b.orders, &o, book.SelfMatch(f.profile.SelfMatch))
	if !ok {
		return refuseNumber(cause.Crossed, c.Level())
	}
	v.lastOrder++
	v.usageIn(f, b.market).Enter(c.Quantity)
	accepted := message.Accepted{
		Participant: f.name, ID: c.ID, Order: v.lastOrder, Book: b.name, Side: c.Side, Kind: c.Kind, Quoted: c.Quoted,
		Quantity: c.Quantity, Show: c.Show.Value, MinPart: c.MinPart, AllOrNothing: c.AllOrNothing, Author: v.authorOf(c.Author),
	}
	v.post(toFirm(f), accepted.Append(v.blank()))
	v.carryOut(b, party{f, c.ID, v.lastOrder}, c.Side, effects)
	return done
}

// checkOrder goes through the rules in the order of their reasons, and then
// through the operator's limits.
func (v *Venue) checkOrder(f *firm, c *message.Order) (*orderBook, refusal) {
	in, r := v.locate(&c.Book)
	if refused(r) {
		return nil, r
	}
	if r := v.checkMayEnter(f, in, &c.Book, message.CanOrderBook); refused(r) {
		return nil, r
	}
	if r := in.checkOffered(c); refused(r) {
		return nil, r
	}
	if r := v.checkNewID(f, c.ID); refused(r) {
		return nil, r
	}
	if r := checkSizes(in.sizes(v.now), c); refused(r) {
		return nil, r
	}
	b, r := v.checkLevel(f, in, &c.Book, c.Level(), c.Quantity)
	if refused(r) || !canRest(c.Kind) {
		return b, r
	}
	return b, v.checkRoom(f, 1)
}

func canRest(kind message.Kind) bool { return kind == message.Store || kind == message.FillAndStore }

// checkOffered refuses what the market's rulebook has no function for.
func (in instrument) checkOffered(c *message.Order) refusal {
	m := in.market
	switch r := in.checkShape(&c.Book, m.terms.BookContracts); {
	case !m.offers(message.CanOrderBook):
		return m.checkOffers(message.CanOrderBook)
	case refused(r):
		return r
	case c.Show.Set && !canRest(c.Kind):
		return refuse(cause.ShowNeedsResting)
	case c.AllOrNothing && !m.isRepo:
		return refuseOf(cause.RepoOnly, "all_or_nothing")
	case c.AllOrNothing && (c.Kind != message.Store || c.Show.Set):
		return refuse(cause.AllOrNothingNeedsStore)
	}
	return checkQuoted(&c.Quoted, m.isRepo || c.Spread != 0)
}

func checkSizes(size sizes, c *message.Order) refusal {
	if r := size.check("quantity", c.Quantity); refused(r) {
		return r
	}
	if c.MinPart > c.Quantity {
		return refuseValue(cause.AboveQuantity, "min_part", c.MinPart, c.Quantity)
	}
	if !c.Show.Set {
		return done
	}
	if c.Show.Value > c.Quantity {
		return refuseValue(cause.AboveQuantity, "show", c.Show.Value, c.Quantity)
	}
	return size.check("show", c.Show.Value)
}
