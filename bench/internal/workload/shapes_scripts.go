package workload

import (
	"math/rand/v2"

	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// shape is an awkward book, and something done to it.
type shape struct {
	name string
	// write returns how many orders the flow works on, and the events that it must cause.
	write func(*shapeScript) (work int, want tally)
}

var shapes = []shape{
	{"one-rate-enter", func(s *shapeScript) (int, tally) { return s.enter(oneRate) }},
	{"one-rate-cancel", func(s *shapeScript) (int, tally) { return s.cancel(oneRate) }},
	{"one-rate-sweep", func(s *shapeScript) (int, tally) { return s.sweep(oneRate) }},
	{"many-rates-enter", func(s *shapeScript) (int, tally) { return s.enter(manyRates) }},
	{"many-rates-cancel", func(s *shapeScript) (int, tally) { return s.cancel(manyRates) }},
	{"many-rates-sweep", func(s *shapeScript) (int, tally) { return s.sweep(manyRates) }},
	{"pass-over", (*shapeScript).passOver},
	{"mass-cancel", (*shapeScript).massCancel},
	{"close", (*shapeScript).close},
}

// layout gives the rate of the order with a rank. An offer at a higher rate is better.
type layout func(rank int) unit.Rate

func oneRate(int) unit.Rate        { return market.GCRate }
func manyRates(rank int) unit.Rate { return market.GCRate + unit.Rate(rank)*market.Tick }

type shapeScript struct {
	*script
	random  *rand.Rand
	book    message.Book
	orders  int
	resting int // after the set-up
}

func newShapeScript(orders int, seed uint64) (*shapeScript, error) {
	s, err := newScript(orders)
	return &shapeScript{script: s, random: rand.New(rand.NewPCG(seed, 0)), book: market.Book(), orders: orders}, err
}

// offers come in no order of rate.
func (s *shapeScript) offers(rate layout) {
	for i, rank := range s.random.Perm(s.orders) {
		s.write(s.holders.Offer(i, s.book, rate(rank)))
	}
}

func (s *shapeScript) rest(rate layout) {
	s.offers(rate)
	s.resting = s.orders
	s.endSetUp()
}

// take reaches every offer.
func (s *shapeScript) take(lots int) {
	s.write(&message.Order{
		Participant: market.Taker, ID: 1, Book: s.book, Side: message.Bid, Kind: message.FillAndKill,
		Quoted: message.AtRate(market.GCRate), Quantity: unit.Nominal(lots) * market.Lot,
	})
}

func (s *shapeScript) enter(rate layout) (int, tally) {
	s.endSetUp()
	s.offers(rate)
	return s.orders, tally{accepted: s.orders}
}

func (s *shapeScript) cancel(rate layout) (int, tally) {
	s.rest(rate)
	for _, i := range s.random.Perm(s.orders) {
		s.write(s.holders.Cancel(i))
	}
	return s.orders, tally{cancelled: s.orders}
}

func (s *shapeScript) sweep(rate layout) (int, tally) {
	s.rest(rate)
	s.take(s.orders)
	return s.orders, tally{accepted: 1, matches: s.orders}
}

// passOver has small takes walk a queue of larger all-or-nothing offers, to trade with one behind them.
func (s *shapeScript) passOver() (int, tally) {
	const takes = 10
	for i := range s.orders {
		o := s.holders.Offer(i, s.book, market.GCRate)
		o.Kind, o.Quantity, o.AllOrNothing = message.Store, 2*market.Lot, true
		s.write(o)
	}
	last := s.holders.Offer(0, s.book, market.GCRate)
	last.Participant, last.Quantity = market.Maker, takes*market.Lot
	s.write(last)
	s.resting = s.orders + 1
	s.endSetUp()
	for range takes {
		s.take(1)
	}
	return takes * s.orders, tally{accepted: takes, matches: takes}
}

func (s *shapeScript) massCancel() (int, tally) {
	s.rest(market.FortyRates)
	for _, firm := range s.holders {
		s.write(&message.CancelAll{Participant: firm})
	}
	s.hearOut()
	return s.orders, tally{cancelled: s.orders}
}

func (s *shapeScript) close() (int, tally) {
	s.rest(market.FortyRates)
	s.now = (s.now.Date() + 1).Midnight()
	s.hearOut()
	return s.orders, tally{cancelled: s.orders}
}

// hearOut sends enough ticks to tell the end of every order.
func (s *shapeScript) hearOut() {
	const toldByTick = 10_000
	for range 1 + s.orders/toldByTick {
		s.write(&message.Tick{})
	}
}
