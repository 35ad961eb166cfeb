package venue

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

const maxLinkedQuotes = 32

// quote is what a quote or an offer to all has beyond its order in the pool.
type quote struct {
	number  message.OrderNumber
	firm    FirmID
	id      message.ID
	toAll   bool
	group   message.ID
	cancels bool // any take cancels the rest of its group
}

func (q *quote) via() message.Via {
	if q.toAll {
		return message.ViaOfferToAll
	}
	return message.ViaQuote
}

type quoteTable struct {
	ledger[message.OrderNumber, quote]
	groups map[firmsID][]message.OrderNumber
}

func (table *quoteTable) keep(q *quote) {
	table.ledger[q.number] = q
	if group := (firmsID{q.firm, q.group}); q.group != 0 {
		table.groups[group] = append(table.groups[group], q.number)
	}
}

func (table *quoteTable) forget(number message.OrderNumber) {
	q := table.ledger[number]
	delete(table.ledger, number)
	if group := (firmsID{q.firm, q.group}); len(table.groups[group]) == 1 {
		delete(table.groups, group)
	} else if q.group != 0 {
		table.groups[group] = slices.DeleteFunc(table.groups[group], func(n message.OrderNumber) bool { return n == number })
	}
}

func (v *Venue) refOf(q *quote) book.Ref { return v.pool.Find(book.Firm(q.firm), book.ID(q.id)) }

func (v *Venue) quote(f *firm, c *message.Quote) refusal {
	sides := []message.Quote{*c}
	if c.OtherSide.Set {
		other, given := *c, c.OtherSide.Value
		other.ID, other.Side, other.Quoted, other.Quantity, other.LinkGroup = given.ID, opposite(c.Side), message.AtRate(given.Rate), given.Quantity, 0
		sides = append(sides, other)
	}
	b, r := v.checkQuote(f, c)
	if len(sides) == 2 {
		_, bad := v.checkQuote(f, &sides[1])
		if r = first(r, bad); sides[1].ID == c.ID {
			r = first(r, refuseNumber(cause.DuplicateID, c.ID))
		}
	}
	if r = first(r, v.checkRoom(f, len(sides))); refused(r) {
		return r
	}
	for i := range sides {
		v.restQuote(f, b, &sides[i])
	}
	v.watchRatios(f, b.market)
	return done
}

func (v *Venue) checkQuote(f *firm, c *message.Quote) (*orderBook, refusal) {
	in, r := v.locate(&c.Book)
	if refused(r) {
		return nil, r
	}
	m, function := in.market, functionOf[(&quote{toAll: c.ToAll}).via()]
	r = first(v.checkMayEnter(f, in, &c.Book, function), m.checkOffers(function), in.checkShape(&c.Book, m.terms.NegotiatedContracts),
		checkOutright(&c.Book), checkQuoted(&c.Quoted, true), v.checkNewID(f, c.ID), in.sizes(v.now).check("quantity", c.Quantity),
		v.checkLinkGroup(f, in, c))
	if refused(r) {
		return nil, r
	}
	return v.checkLevel(f, in, &c.Book, c.Level(), c.Quantity)
}

// checkOutright keeps spreads to the order book.
func checkOutright(name *message.Book) refusal {
	if name.Spread != 0 {
		return refuseOf(cause.SpreadShape, "the order book")
	}
	return done
}

// checkLinkGroup holds a quote to the others of its link group, if it names one.
func (v *Venue) checkLinkGroup(f *firm, in instrument, c *message.Quote) refusal {
	if c.LinkGroup == 0 {
		return done
	}
	key, r := v.keyOf(in, &c.Book)
	if r = first(r, in.market.checkOffers(message.CanLink)); refused(r) {
		return r
	}
	group := v.quotes.groups[firmsID{f.id, c.LinkGroup}]
	for _, number := range group {
		ref := v.refOf(v.quotes.ledger[number])
		side, _, _, _ := v.pool.Terms(ref)
		other := v.bookOf(ref)
		if other.instrument != in || message.Side(side) != c.Side || other.key.start == key.start && other.key.end == key.end {
			return refuse(cause.BadLink)
		}
	}
	if len(group) == maxLinkedQuotes {
		return tooMany("quotes in a link group", maxLinkedQuotes)
	}
	return done
}

func (v *Venue) restQuote(f *firm, b *orderBook, c *message.Quote) {
	v.lastOrder++
	q := &quote{number: v.lastOrder, firm: f.id, id: c.ID, toAll: c.ToAll, group: c.LinkGroup, cancels: c.LinkCancels}
	v.quotes.keep(q)
	v.pool.Restore(b.orders, &book.Order{
		ID: book.ID(c.ID), Number: book.Number(q.number), Firm: book.Firm(f.id), Owner: v.owner(),
		Side: book.Side(c.Side), Kind: book.Store, Limit: c.Level(), Open: c.Quantity, Shown: c.Quantity,
	})
	b.changed = v.seq
	v.usageIn(f, b.market).Enter(c.Quantity)
	accepted := message.Accepted{
		Participant: f.name, ID: c.ID, Order: q.number, Book: b.name, Side: c.Side, Kind: message.Store, Quoted: c.Quoted,
		Quantity: c.Quantity, Author: v.authorOf(c.Author), Via: q.via(),
	}
	v.post(toFirm(f), accepted.Append(v.blank()))
}

func (v *Venue) deleteQuote(c *message.DeleteQuote) refusal {
	q := v.quotes.ledger[c.Order]
	if q == nil {
		return refuseNumber(cause.UnknownQuote, c.Order)
	}
	v.cancelOrder(v.refOf(q), message.EndOperator, message.Author{})
	return done
}
