package workload

import (
	"math/rand/v2"

	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// The shape of the flow. What is not a take or an amendment is a new order or a
// cancellation, whichever keeps the number of resting orders steady.
const (
	restingOrders = 20_000 // by default
	quotedTicks   = 20     // on each side of a book's mid

	takePercent   = 3
	amendPercent  = 47
	hiddenPercent = 20   // of new orders
	mistakeOneIn  = 1000 // new orders, which the collar refuses
)

// crowd is the firms. It chooses their commands at random, and follows the
// venue's events so that it amends and cancels only orders that are live.
type crowd struct {
	random  *rand.Rand
	resting int // how many orders it aims to keep
	books   []quotedBook
	firms   []message.Participant
	lastID  message.ID // no two firms use the same id, so an id alone finds an order
	live    []liveOrder
	place   map[message.ID]int // in live
}

type liveOrder struct {
	id           message.ID
	firm         int
	book         *quotedBook
	side         message.Side
	rate         unit.Rate
	open, filled unit.Nominal
}

func newCrowd(random *rand.Rand, resting int) *crowd {
	c := &crowd{random: random, resting: resting, books: quotedBooks(random), place: map[message.ID]int{}}
	for firm := range firmCount {
		c.firms = append(c.firms, firmName(firm))
	}
	return c
}

// next returns a command and the firm that sends it.
func (c *crowd) next() (firm int, command message.Command) {
	switch percent := c.random.IntN(100); {
	case percent < takePercent:
		return c.take()
	case percent < takePercent+amendPercent:
		return c.amend()
	case c.random.IntN(2*c.resting) < len(c.live):
		o := c.anyLive()
		return o.firm, &message.Cancel{Participant: c.firms[o.firm], ID: o.id}
	}
	firm, order := c.quote(c.random.IntN(len(c.books)))
	if c.random.IntN(mistakeOneIn) == 0 {
		order.Rate.Value += highestRate
	}
	return firm, order
}

// quote is an order that rests without trading.
func (c *crowd) quote(book int) (firm int, order *message.Order) {
	o := liveOrder{firm: c.random.IntN(firmCount), book: &c.books[book], side: message.Bid + message.Side(c.random.IntN(2))}
	o.rate, o.open = c.passiveRate(&o), c.size(o.book)
	order = c.enter(o, message.Store+message.Kind(c.random.IntN(2)))
	if c.random.IntN(100) < hiddenPercent {
		order.Show = message.Some(order.Quantity)
		order.Quantity *= 4
		c.live[c.place[order.ID]].open = order.Quantity
	}
	return o.firm, order
}

// take goes as far as some resting order's rate, and never rests.
func (c *crowd) take() (firm int, order *message.Order) {
	target := c.anyLive()
	o := liveOrder{
		firm: c.random.IntN(firmCount), book: target.book, side: message.Bid + message.Offer - target.side,
		rate: target.rate, open: c.size(target.book),
	}
	if c.random.IntN(5) == 0 {
		return o.firm, c.enter(o, message.FillOrKill)
	}
	return o.firm, c.enter(o, message.FillAndKill)
}

func (c *crowd) enter(o liveOrder, kind message.Kind) *message.Order {
	c.lastID++
	o.id = c.lastID
	c.place[o.id], c.live = len(c.live), append(c.live, o)
	return &message.Order{
		Participant: c.firms[o.firm], ID: o.id, Book: o.book.name, Side: o.side, Kind: kind, Quoted: message.AtRate(o.rate), Quantity: o.open,
	}
}

// amend moves an order's rate or, one time in four, changes its size.
func (c *crowd) amend() (firm int, amendment *message.Amend) {
	o := c.anyLive()
	amendment = &message.Amend{Participant: c.firms[o.firm], ID: o.id}
	if c.random.IntN(4) == 0 {
		amendment.Quantity = message.Some(o.filled + c.size(o.book))
	} else {
		amendment.Quoted = message.AtRate(c.passiveRate(o))
	}
	return o.firm, amendment
}

func (c *crowd) anyLive() *liveOrder { return &c.live[c.random.IntN(len(c.live))] }

// passiveRate favours the touch. A bid lends cash, so it waits above the mid.
func (c *crowd) passiveRate(o *liveOrder) unit.Rate {
	away := unit.Rate(1+min(c.random.IntN(quotedTicks), c.random.IntN(quotedTicks))) * market.Tick
	if o.side == message.Bid {
		return o.book.mid + away
	}
	return o.book.mid - away
}

func (c *crowd) size(book *quotedBook) unit.Nominal {
	if book.name.Basket != "" {
		return unit.Nominal(1+c.random.IntN(4)) * gcLot
	}
	return unit.Nominal(1+c.random.IntN(50)) * market.Million
}

// observe follows an event that sent caused.
func (c *crowd) observe(sent message.Command, event message.Event) {
	switch e := event.(type) {
	case *message.Amended:
		o := &c.live[c.place[e.ID]]
		o.rate, o.open = e.Rate.Value, e.Quantity
	case *message.Match:
		c.fill(e.BidID, e.Quantity)
		c.fill(e.OfferID, e.Quantity)
	case *message.Cancelled:
		c.forget(e.ID)
	case *message.Rejected:
		if order, ok := sent.(*message.Order); ok {
			c.forget(order.ID)
		}
	}
}

func (c *crowd) fill(id message.ID, quantity unit.Nominal) {
	o := &c.live[c.place[id]]
	o.filled += quantity
	if o.open -= quantity; o.open == 0 {
		c.forget(id)
	}
}

func (c *crowd) forget(id message.ID) {
	at, last := c.place[id], c.live[len(c.live)-1]
	c.live[at], c.place[last.id] = last, at
	c.live = c.live[:len(c.live)-1]
	delete(c.place, id)
}
