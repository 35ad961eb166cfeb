package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Nearly every order is like the last one in its book, and most of the checks
// that it must pass have the same answer again. This file knows such an order in a
// few comparisons, from what the full checks last found.
//
// It refuses nothing: an order that is not plainly routine gets the full checks.
// A new check needs a condition here too, and a way for edgyLine, in the tests, to fail it.

// routine is what has been learnt of a book's cash. The zero routine covers nothing.
type routine struct {
	// Between these levels, ends left out, any quantity's cash can be worked out.
	above, below unit.Level
	dearest      unit.Cash // more than the value of one nominal at any of them
	// All that holds while the security has this price and index ratio.
	clean unit.Price
	ratio unit.Factor
}

// routineRate bounds the repo rates that can be routine.
const routineRate = 100 * unit.Scale

// learnCash follows checks that a level has passed. The levels that checkCash
// passes have no gaps, and value rises with the level, so it tries only the ends.
func (v *Venue) learnCash(b *orderBook, level unit.Level) {
	if b.knowsCashAt(level) {
		return
	}
	r := routine{above: -routineRate, below: routineRate}
	if !b.market.isRepo {
		r.above, r.below = level/2, min(2*level, unit.Level(unit.MaxPrice))
	}
	if b.key.spread != 0 || refused(first(v.checkCash(b, r.above, unit.MaxNominal), v.checkCash(b, r.below, unit.MaxNominal))) {
		return
	}
	if r.dearest = b.value(r.below, 1) + b.market.currency.MinorUnit(); b.security != nil {
		r.clean, r.ratio = b.security.clean, b.security.ratio
	}
	b.routine = r
}

func (b *orderBook) knowsCashAt(level unit.Level) bool {
	r := &b.routine
	return r.above < level && level < r.below && (b.security == nil || b.security.clean == r.clean && b.security.ratio == r.ratio)
}

// learnName follows an order that has passed every check. A name leads to the same
// book, which the market still offers, until dropBooks runs: that follows a close,
// and any change to terms or holidays. Only Against can come to mean something else.
func (table *bookTable) learnName(name *message.Book, b *orderBook) {
	if len(table.byName) > spellingsOfBook*len(table.byKey) {
		clear(table.byName)
	}
	if name.Against == "" && table.named(name).book == nil {
		table.byName[string(table.name)] = namedBook{b, b.orders}
	}
}

// spellingsOfBook bounds the names kept, since a tenor can be spelt in many ways.
const spellingsOfBook = 4

// namedBook lets Expect reach a book's orders without waiting for the book.
type namedBook struct {
	book   *orderBook
	orders *book.Book
}

// spelling has a binary form, which is the same for two names only if they are equal.
//
//wire:record
type spelling message.Book

func (table *bookTable) named(name *message.Book) namedBook {
	table.name = encodeSpelling(table.name[:0], (*spelling)(name))
	return table.byName[string(table.name)]
}

// isRoutineOrder reports that checkOrder would pass an order in its book.
func (v *Venue) isRoutineOrder(f *firm, b *orderBook, c *message.Order) bool {
	m := b.market
	s := f.seatIn(m)
	mayEnter := s != nil && s.mayOrder && !m.halted && m.phase != message.PhaseClosed && v.hasRoom(f)
	if !mayEnter || c.AllOrNothing || c.MinPart > c.Quantity || c.Rate.Set != m.isRepo || !b.isRoutineAmount(s, c.Level(), c.Quantity) {
		return false
	}
	if c.Show.Set && (!canRest(c.Kind) || c.Show.Value > c.Quantity || !b.isRoutineSize(c.Show.Value)) {
		return false
	}
	return b.isRoutineSize(c.Quantity) && !v.hasID(f, c.ID)
}

// isRoutineAmendment reports that checkAmendment would pass.
func (b *orderBook) isRoutineAmendment(s *seat, q *message.Quoted, level unit.Level, open, total unit.Nominal) bool {
	return (!q.IsSet() || q.Rate.Set == b.market.isRepo) && b.isRoutineSize(open) && b.isRoutineAmount(s, level, total)
}

func (b *orderBook) isRoutineSize(size unit.Nominal) bool {
	return size >= b.rules.Minimum && uint64(size)%uint64(b.rules.Lot) == 0
}

// isRoutineAmount reports that checkTick and checkAmount would pass.
func (b *orderBook) isRoutineAmount(s *seat, level unit.Level, quantity unit.Nominal) bool {
	r, limits := &b.routine, &s.inForce
	collar := limits.RateCollar()
	if !b.market.isRepo {
		if collar = limits.CollarAround(r.clean); r.clean == 0 && limits.HasPriceCollar() {
			return false
		}
	}
	return b.knowsCashAt(level) && collar.Floor <= level && level <= collar.Ceiling &&
		quantity <= limits.MaxSize && unit.Cash(quantity)*r.dearest <= limits.MaxValue && level%b.market.terms.Tick.Value == 0
}
