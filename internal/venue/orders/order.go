package orders

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Order takes an order all the way: resolve, check, match, record.
func (p *Part) Order(f *members.Firm, c *message.Order, hint Hint) refuse.Refusal {
	b := p.books.byName.find(&c.Book, hint)
	if b != nil {
		p.ref.Cite(b.Market)
	} else {
		var r refuse.Refusal
		if b, r = p.resolveOrder(f, c); r.Refused() {
			return r
		}
	}

	if r := p.checkOrder(f, &b.Book, c); r.Refused() {
		return r
	}

	if b.orders == nil {
		b = p.open(&c.Book, &b.Book)
	}
	var o book.Order // here and below, a literal would be built and then copied
	o.ID, o.Number, o.Firm, o.Owner = book.ID(c.ID), book.Number(p.last+1), book.Firm(f.ID), p.members.Owner()
	o.Side, o.Kind, o.AllOrNothing = book.Side(c.Side), book.Kind(c.Kind), c.AllOrNothing
	o.Limit, o.Open, o.Show, o.MinPart = c.Level(), c.Quantity, c.Show.Value, c.MinPart
	effects, ok := p.edit(b).Submit(b.orders, &o, book.SelfMatch(f.Profile.SelfMatch))
	if !ok {
		return refuse.Number(cause.Crossed, o.Limit)
	}

	p.last++
	p.FreeID(f.ID, c.ID)
	p.noteCrowd(b, o.Firm, o.Side)
	p.members.UsageIn(f, b.Market).Enter(c.Quantity)
	var accepted message.Accepted
	accepted.Book = b.Name
	accepted.Participant, accepted.ID, accepted.Order, accepted.Side, accepted.Kind = f.Name, c.ID, p.last, c.Side, c.Kind
	accepted.Quantity, accepted.Show, accepted.MinPart, accepted.AllOrNothing = c.Quantity, c.Show.Value, c.MinPart, c.AllOrNothing
	accepted.Quoted = c.Quoted
	accepted.Author = p.members.AuthorOf(c.Author)
	p.k.Post(kernel.ToFirm(f.ID), accepted.Append(p.k.Blank()))
	if len(effects) != 0 {
		p.record(b, trades.Party{Firm: f, ID: c.ID, Order: p.last}, c.Side, o.Limit, effects)
	}
	p.members.WatchRatios(f, b.Market)
	return refuse.None
}

// resolveOrder is for a name that is not known. If that leads to another market's book,
// it holds the order to the market that it names.
func (p *Part) resolveOrder(f *members.Firm, c *message.Order) (*Book, refuse.Refusal) {
	b, r := p.resolveUnknown(&c.Book, reference.OnBook)
	if r.Refused() || c.Basket == "" || b.Market.Name == c.Market {
		return b, r
	}
	if r := p.checkOrder(f, &b.Book, c); r.Refused() { // limits are for a sound book and size
		return b, r
	}
	return b, p.trades.CheckAlsoIn(p.ref.MarketNamed(c.Market), f, &b.Book, message.Some(c.Level()), c.Quantity)
}

// checkOrder goes through the rules in the order of their reasons, and then
// through the operator's limits. Every order passes every one.
func (p *Part) checkOrder(f *members.Firm, b *reference.Book, c *message.Order) refuse.Refusal {
	if r := p.members.CheckMayEnter(f, &b.Instrument, &c.Book, message.CanOrderBook); r.Refused() {
		return r
	}
	if r := checkOffered(b, c); r.Refused() {
		return r
	}
	if r := p.CheckNewID(f, c.ID); r.Refused() {
		return r
	}
	if r := checkSizes(b.Sizes, c); r.Refused() {
		return r
	}
	if r := p.checkAmount(f, b, c.Level(), c.Quantity, 0); r.Refused() || !canRest(c.Kind) {
		return r
	}
	return p.checkRoom(f, b.Market, 1)
}

func canRest(kind message.Kind) bool { return kind == message.Store || kind == message.FillAndStore }

// checkOffered refuses what the market's rulebook has no function for.
func checkOffered(b *reference.Book, c *message.Order) refuse.Refusal {
	switch m := b.Market; {
	case !m.Offers(message.CanOrderBook):
		return m.CheckOffers(message.CanOrderBook)
	case b.CheckShape().Refused():
		return b.CheckShape()
	case c.Show.Set && !canRest(c.Kind):
		return refuse.For(cause.ShowNeedsResting)
	case c.AllOrNothing && !m.IsRepo:
		return refuse.Name(cause.RepoOnly, "all_or_nothing")
	case c.AllOrNothing && (c.Kind != message.Store || c.Show.Set):
		return refuse.For(cause.AllOrNothingNeedsStore)
	}
	return reference.CheckQuoted(&c.Quoted, b.ByRate)
}

func checkSizes(sizes reference.Sizes, c *message.Order) refuse.Refusal {
	if r := sizes.Check("quantity", c.Quantity); r.Refused() {
		return r
	}
	if c.MinPart > c.Quantity {
		return refuse.Value(cause.AboveQuantity, "min_part", c.MinPart, c.Quantity)
	}
	if !c.Show.Set {
		return refuse.None
	}
	if c.Show.Value > c.Quantity {
		return refuse.Value(cause.AboveQuantity, "show", c.Show.Value, c.Quantity)
	}
	return sizes.Check("show", c.Show.Value)
}

// checkAmount covers the tick, the dates, and then the gate.
func (p *Part) checkAmount(f *members.Firm, b *reference.Book, level unit.Level, open, filled unit.Nominal) refuse.Refusal {
	if r := b.CheckLevel(level); r.Refused() {
		return r
	}
	if b.Key.Spread != 0 {
		return p.checkSpreadAmount(f, b, level, open, filled)
	}
	return p.trades.CheckEntry(f, b, level, open, filled)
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
