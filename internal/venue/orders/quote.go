package orders

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
)

const maxLinkedQuotes = 32

// Quote is what a quote or an offer to all has beyond its order in the pool.
//
//wire:shared
type Quote struct {
	number  message.OrderNumber
	firm    kernel.FirmID
	id      message.ID
	toAll   bool
	group   message.ID
	cancels bool // any take cancels the rest of its group
}

// linkGroup names quotes that shrink together.
type linkGroup struct {
	firm kernel.FirmID
	id   message.ID
}

func (q *Quote) linkGroup() linkGroup { return linkGroup{q.firm, q.group} }

func viaOf(toAll bool) message.Via {
	if toAll {
		return message.ViaOfferToAll
	}
	return message.ViaQuote
}

func (p *Part) keepQuote(q *Quote) {
	p.quotes[q.number] = q
	if q.group != 0 {
		p.linked[q.linkGroup()] = append(p.linked[q.linkGroup()], q.number)
	}
}

func (p *Part) forgetQuote(q *Quote) {
	delete(p.quotes, q.number)
	if group := q.linkGroup(); len(p.linked[group]) == 1 {
		delete(p.linked, group)
	} else if q.group != 0 {
		p.linked[group] = slices.DeleteFunc(p.linked[group], func(n message.OrderNumber) bool { return n == q.number })
	}
}

func (p *Part) refOf(q *Quote) book.Ref { return p.find(q.firm, q.id) }

// restingQuote returns nil for a number that is no quote's, or whose quote has ended untold.
func (p *Part) restingQuote(number message.OrderNumber) *Quote {
	if q := p.quotes[number]; q != nil && !p.isUntold(q) {
		return q
	}
	return nil
}

func (p *Part) restingQuotes() []*Quote { return slices.DeleteFunc(p.quotes.All(), p.isUntold) }

// Quote enters one side or two, which rest until they are taken.
func (p *Part) Quote(f *members.Firm, c *message.Quote) refuse.Refusal {
	sides := []message.Quote{*c}
	if c.OtherSide.Set {
		other, given := *c, c.OtherSide.Value
		other.ID, other.Side, other.Quoted, other.Quantity, other.LinkGroup = given.ID, trades.Opposite(c.Side), message.AtRate(given.Rate), given.Quantity, 0
		sides = append(sides, other)
	}
	b, r := p.resolve(&c.Book, reference.Negotiated)
	if r.Refused() {
		return r
	}
	for i := range sides {
		r = r.Or(p.checkQuote(f, b, &sides[i]))
	}
	if len(sides) == 2 && sides[1].ID == c.ID {
		r = r.Or(refuse.Number(cause.DuplicateID, c.ID))
	}
	if f.SeatIn(b.Market) != nil {
		r = r.Or(p.checkRoom(f, b.Market, len(sides)))
	}
	if r.Refused() {
		return r
	}
	if b.orders == nil {
		b = p.open(&c.Book, &b.Book)
	}
	for i := range sides {
		p.restQuote(f, b, &sides[i])
	}
	p.members.WatchRatios(f, b.Market)
	return refuse.None
}

func (p *Part) checkQuote(f *members.Firm, in *Book, c *message.Quote) refuse.Refusal {
	b, function := &in.Book, members.FunctionOf(viaOf(c.ToAll))
	r := refuse.First(p.members.CheckMayEnter(f, &b.Instrument, &c.Book, function), b.Market.CheckOffers(function), b.CheckShape(),
		reference.CheckOutright(&c.Book), reference.CheckQuoted(&c.Quoted, true), p.CheckNewID(f, c.ID), p.ref.CheckSize(b, b.Sizes, "quantity", c.Quantity),
		p.checkLinkGroup(f, b.Instrument, c))
	if r.Refused() {
		return r
	}
	if r = p.checkAmount(f, in, c.Level(), c.Quantity, 0); !r.Refused() && c.Side == message.Offer && p.k.Has(rules.SelectHoldsEverywhere) {
		r = p.trades.CheckMayBorrow(f, b, c.Quantity)
	}
	if r.Refused() || b.Market.Name == c.Market {
		return r
	}
	return p.trades.CheckAlsoIn(p.ref.MarketNamed(c.Market), f, b, message.Some(c.Level()), c.Quantity)
}

// checkLinkGroup holds a quote to the others of its link group, if it names one.
func (p *Part) checkLinkGroup(f *members.Firm, in reference.Instrument, c *message.Quote) refuse.Refusal {
	if c.LinkGroup == 0 {
		return refuse.None
	}
	key, r := p.ref.KeyOf(in, &c.Book)
	if r = r.Or(in.Market.CheckOffers(message.CanLink)); r.Refused() {
		return r
	}
	group := p.linked[linkGroup{f.ID, c.LinkGroup}]
	for _, number := range group {
		ref := p.refOf(p.quotes[number])
		side, _, _, _ := p.pool.Terms(ref)
		other := p.bookOf(ref)
		if other.Instrument != in || message.Side(side) != c.Side || other.Key.Start == key.Start && other.Key.End == key.End {
			return refuse.For(cause.BadLink)
		}
	}
	if len(group) == maxLinkedQuotes {
		return refuse.TooMany("quotes in a link group", maxLinkedQuotes)
	}
	return refuse.None
}

func (p *Part) restQuote(f *members.Firm, b *Book, c *message.Quote) {
	q := &Quote{number: p.NewNumber(), firm: f.ID, id: c.ID, toAll: c.ToAll, group: c.LinkGroup, cancels: c.LinkCancels}
	p.FreeID(f.ID, c.ID)
	p.keepQuote(q)
	p.edit(b).Restore(b.orders, &book.Order{
		ID: book.ID(c.ID), Number: book.Number(q.number), Firm: book.Firm(f.ID), Owner: p.members.Owner(),
		Side: book.Side(c.Side), Kind: book.Store, Limit: c.Level(), Open: c.Quantity, Shown: c.Quantity,
	})
	p.noteCrowd(b, book.Firm(f.ID), book.Side(c.Side))
	p.members.UsageIn(f, b.Market).Enter(c.Quantity)
	accepted := message.Accepted{
		Participant: f.Name, ID: c.ID, Order: q.number, Book: b.Name, Side: c.Side, Kind: message.Store, Quoted: c.Quoted,
		Quantity: c.Quantity, Author: p.members.AuthorOf(c.Author), Via: viaOf(q.toAll),
	}
	p.k.Post(kernel.ToFirm(f.ID), accepted.Append(p.k.Blank()))
}

// DeleteQuote is the operator's removal of a quote.
func (p *Part) DeleteQuote(c *message.DeleteQuote) refuse.Refusal {
	q := p.restingQuote(c.Order)
	if q == nil {
		return refuse.Number(cause.UnknownQuote, c.Order)
	}
	p.cancel(p.refOf(q), message.EndOperator)
	return refuse.None
}
