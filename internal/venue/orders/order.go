package orders

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Order takes an order all the way: resolve, check, match, record.
func (p *Part) Order(f *members.Firm, m *message.Order) refuse.Refusal {
	c := flat.OfOrder(m)
	b := p.books.byName.named(&m.Book)
	if b != nil {
		p.ref.Cite(b.Market)
	} else {
		var r refuse.Refusal
		if b, r = p.resolveOrder(f, &m.Book, &c); r.Refused() {
			return r
		}
	}
	if r := p.checkOrder(f, b, &m.Book, &c); r.Refused() {
		return r
	}
	if b.orders == nil {
		b = p.open(&m.Book, &b.Book)
	}
	if !p.enter(f, b, &c) {
		return refuse.Number(cause.Crossed, c.Level)
	}
	return refuse.None
}

// TryOrder is Order for a flat command whose book is known by that spelling. If it
// gives false it has changed nothing, and leaves the command to Order.
func (p *Part) TryOrder(f *members.Firm, c *flat.Command, hint Hint) bool {
	b := p.books.byName.find(c.Book(), hint)
	return b != nil && !p.checkOrder(f, b, &knownName, c).Refused() && p.enter(f, b, c)
}

// knownName serves checkOrder for any name that is known. It reads only Against, which none of those has.
var knownName message.Book

// enter matches and records an order that has passed its checks, unless it may only rest and would cross.
func (p *Part) enter(f *members.Firm, b *Book, c *flat.Command) bool {
	var o book.Order // a literal would be built and then copied
	o.ID, o.Number, o.Firm, o.Owner = book.ID(c.ID), book.Number(p.last+1), book.Firm(f.ID), p.members.Owner()
	o.Side, o.Kind, o.AllOrNothing = book.Side(c.Side), book.Kind(c.Kind), c.Has(flat.AllOrNothing)
	o.Limit, o.Open, o.Show, o.MinPart = c.Level, c.Quantity, c.Show, c.MinPart
	effects, ok := p.edit(b).Submit(b.orders, &o, book.SelfMatch(f.Profile.SelfMatch))
	if !ok {
		return false
	}

	p.last++
	p.FreeID(f.ID, c.ID)
	p.noteCrowd(b, o.Firm, o.Side)
	f.UsageOn(b.Market, b.Market.Today(p.k.Now)).Enter(c.Quantity)
	p.k.Answer(f.ID, c.Accepted(p.k.Room(), &f.Encoded, &b.encoded, p.members.EncodedAuthor(c), p.last))
	if len(effects) != 0 {
		p.record(b, trades.Party{Firm: f, ID: c.ID, Order: p.last}, c.Side, o.Limit, effects)
	}
	p.members.WatchRatios(f, b.Market)
	return true
}

// resolveOrder is for a name that is not known. If that leads to another market's book,
// it holds the order to the market that it names.
func (p *Part) resolveOrder(f *members.Firm, name *message.Book, c *flat.Command) (*Book, refuse.Refusal) {
	b, r := p.resolveUnknown(name, reference.OnBook)
	if r.Refused() || name.Basket == "" || b.Market.Name == name.Market {
		return b, r
	}
	if r := p.checkOrder(f, b, name, c); r.Refused() { // limits are for a sound book and size
		return b, r
	}
	return b, p.trades.CheckAlsoIn(p.ref.MarketNamed(name.Market), f, &b.Book, message.Some(c.Level), c.Quantity)
}

// checkOrder goes through the rules in the order of their reasons, and then
// through the operator's limits. Every order passes every one.
func (p *Part) checkOrder(f *members.Firm, b *Book, name *message.Book, c *flat.Command) refuse.Refusal {
	if r := p.members.CheckMayEnter(f, &b.Instrument, name, message.CanOrderBook); r.Refused() {
		return r
	}
	if r := checkOffered(&b.Book, c); r.Refused() {
		return r
	}
	if r := p.CheckNewID(f, c.ID); r.Refused() {
		return r
	}
	if r := checkSizes(b.Sizes, c); r.Refused() {
		return r
	}
	if !p.trades.Clears(&b.clearance, f, b.Market, c.Level, c.Quantity) {
		if r := p.checkAmount(f, b, c.Level, c.Quantity, 0); r.Refused() {
			return r
		}
	}
	if !canRest(c.Kind) {
		return refuse.None
	}
	return p.checkRoom(f, b.Market, 1)
}

func canRest(kind message.Kind) bool { return kind == message.Store || kind == message.FillAndStore }

// checkOffered refuses what the market's rulebook has no function for.
func checkOffered(b *reference.Book, c *flat.Command) refuse.Refusal {
	switch m := b.Market; {
	case !m.Offers(message.CanOrderBook):
		return m.CheckOffers(message.CanOrderBook)
	case b.CheckShape().Refused():
		return b.CheckShape()
	case !canRest(c.Kind) && c.Has(flat.Show):
		return refuse.For(cause.ShowNeedsResting)
	case c.Has(flat.AllOrNothing) && !m.IsRepo:
		return refuse.Name(cause.RepoOnly, "all_or_nothing")
	case c.Has(flat.AllOrNothing) && (c.Kind != message.Store || c.Has(flat.Show)):
		return refuse.For(cause.AllOrNothingNeedsStore)
	}
	return reference.CheckQuotedBy(c.Has(flat.Rate), c.Has(flat.Price), b.ByRate)
}

func checkSizes(sizes reference.Sizes, c *flat.Command) refuse.Refusal {
	if r := sizes.Check("quantity", c.Quantity); r.Refused() {
		return r
	}
	if c.MinPart > c.Quantity {
		return refuse.Value(cause.AboveQuantity, "min_part", c.MinPart, c.Quantity)
	}
	if !c.Has(flat.Show) {
		return refuse.None
	}
	if c.Show > c.Quantity {
		return refuse.Value(cause.AboveQuantity, "show", c.Show, c.Quantity)
	}
	return sizes.Check("show", c.Show)
}

// checkAmount covers the tick, the dates, and then the gate.
func (p *Part) checkAmount(f *members.Firm, b *Book, level unit.Level, open, filled unit.Nominal) refuse.Refusal {
	if r := b.CheckLevel(level); r.Refused() {
		return r
	}
	if b.Key.Spread != 0 {
		return p.checkSpreadAmount(f, &b.Book, level, open, filled)
	}
	if b.orders == nil { // it is only the name in hand
		return p.trades.CheckEntry(f, &b.Book, level, open, filled)
	}
	return p.trades.CheckAndClear(&b.clearance, f, &b.Book, level, open, filled)
}

func (p *Part) checkRoom(f *members.Firm, m *reference.Market, orders int) refuse.Refusal {
	switch most := p.members.MaxLiveOrders(f, m); {
	case p.LiveOrders(f.ID)+orders > most:
		return refuse.TooMany("live orders for one participant", most)
	case p.pool.Len()+orders > maxOrdersInVenue:
		return refuse.TooMany("live orders in the venue", maxOrdersInVenue)
	}
	return refuse.None
}
