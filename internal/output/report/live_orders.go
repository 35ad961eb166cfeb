package report

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// orderName is unique among live orders.
type orderName struct {
	firm message.Participant
	id   message.ID
}

// order is an order or a quote. One with nothing open does not exist.
type order struct {
	*message.Accepted
	level unit.Level
	open  unit.Nominal
}

// liveOrders follows every order from its acceptance to its end.
type liveOrders map[orderName]order

// observe tells changed of each order that an event alters.
func (live liveOrders) observe(event message.Event, changed func(name orderName, before, after order)) {
	put := func(name orderName, after order) {
		before := live[name]
		if live[name] = after; after.open == 0 {
			delete(live, name)
		}
		changed(name, before, after)
	}
	switch e := event.(type) {
	case *message.Accepted:
		put(orderName{e.Participant, e.ID}, order{e, e.Level(), e.Quantity})
	case *message.Amended:
		name := orderName{e.Participant, e.ID}
		put(name, order{live[name].Accepted, e.Level(), e.Quantity})
	case *message.Cancelled:
		name := orderName{e.Participant, e.ID}
		put(name, order{Accepted: live[name].Accepted})
	case *message.Match:
		for _, s := range sidesOf(e) {
			if o, rests := live[orderName{s.firm, s.order}]; rests {
				put(orderName{s.firm, s.order}, order{o.Accepted, o.level, o.open - e.Quantity})
			}
		}
	}
}

// twoWay is one firm's best bid and offer in a book.
type twoWay struct{ bid, offer best }

type best struct {
	level unit.Level
	size  unit.Nominal // zero if there is no order on this side
}

func (q *twoWay) include(o order) {
	b, size := &q.offer, o.open
	if o.Side == message.Bid {
		b = &q.bid
	}
	if o.Show != 0 {
		size = min(size, o.Show)
	}
	ranking := book.ByRate
	if o.Price.Set {
		ranking = book.ByPrice
	}
	switch {
	case b.size != 0 && o.level == b.level:
		b.size += size
	case b.size == 0 || ranking.IsBetter(book.Side(o.Side), o.level, b.level):
		*b = best{o.level, size}
	}
}

func (q *twoWay) complete() bool { return q.bid.size != 0 && q.offer.size != 0 }

func (q *twoWay) width() unit.Level {
	return max(q.offer.level-q.bid.level, q.bid.level-q.offer.level)
}
