package stream

import (
	"container/list"

	"github.com/tenor/tenor/book"
)

// model matches a generated stream by price and time, to tell what
// package book must make of it. Prices run from 0 up, and each has a queue.
type model struct {
	bids, offers modelSide
	byID         map[book.ID]*modelOrder
	live         []*modelOrder
	tally        tally
}

type modelSide struct {
	queues []list.List // best price first
	start  int         // every queue before it is empty
}

type modelOrder struct {
	command // quantity is what is open
	inQueue *list.Element
	inLive  int
}

func newModel(prices int) *model {
	return &model{
		bids:   modelSide{queues: make([]list.List, prices)},
		offers: modelSide{queues: make([]list.List, prices)},
		byID:   map[book.ID]*modelOrder{},
	}
}

func (m *model) apply(c command) {
	if c.op == opCancel || c.op == opMove {
		m.remove(m.byID[c.id])
	}
	if c.op == opCancel {
		return
	}
	for c.quantity > 0 {
		o := m.against(c.side)
		if o == nil || c.side == book.Bid && o.price > c.price || c.side == book.Offer && o.price < c.price {
			break
		}
		fill := min(c.quantity, o.quantity)
		m.tally.add(o.id, fill)
		c.quantity -= fill
		if o.quantity -= fill; o.quantity == 0 {
			m.remove(o)
		}
	}
	if c.quantity > 0 && c.op != opImmediate {
		m.add(&modelOrder{command: c})
	}
}

// against returns the first order that one on side would meet, or nil.
func (m *model) against(side book.Side) *modelOrder {
	s := &m.bids
	if side == book.Bid {
		s = &m.offers
	}
	for ; s.start < len(s.queues); s.start++ {
		if front := s.queues[s.start].Front(); front != nil {
			return front.Value.(*modelOrder)
		}
	}
	return nil
}

func (m *model) place(o *modelOrder) (side *modelSide, queue int) {
	if o.side == book.Bid {
		return &m.bids, len(m.bids.queues) - 1 - int(o.price)
	}
	return &m.offers, int(o.price)
}

func (m *model) add(o *modelOrder) {
	side, queue := m.place(o)
	side.start = min(side.start, queue)
	o.inQueue, o.inLive = side.queues[queue].PushBack(o), len(m.live)
	m.live = append(m.live, o)
	m.byID[o.id] = o
}

func (m *model) remove(o *modelOrder) {
	side, queue := m.place(o)
	side.queues[queue].Remove(o.inQueue)
	last := m.live[len(m.live)-1]
	m.live[o.inLive], last.inLive = last, o.inLive
	m.live = m.live[:len(m.live)-1]
	delete(m.byID, o.id)
}
