package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// orderBook is a book whose dates have been checked today. It is made by its
// first order and dropped at the close, or earlier if it is empty, so whether an
// empty one exists never shows in an event or a snapshot.
type orderBook struct {
	// What an amendment needs comes first, to share few cache lines.
	instrument
	changed  message.Seq
	routine  routine
	rules    book.Rules
	orders   *book.Book
	name     message.Book
	key      bookKey
	tag      book.Tag
	delivery unit.Date  // a repo's start or a bond's settlement
	last     unit.Date  // a trade's last day
	accrued  unit.Price // at delivery
	ends     unit.Time  // when a trade's end or settlement date begins
	leaves   unit.Time  // and when it is over
}

type bookTable struct {
	byKey         map[bookKey]*orderBook
	byName        map[string]namedBook // as routine orders have named them
	name          []byte               // the last key of byName
	byTag         []*orderBook         // nil where a tag is free
	spare         []*orderBook         // with their tags
	sweepAt       int                  // the size at which to drop empty books
	creditChanged message.Seq
}

// spareBooks is how many empty books may build up before a sweep, beyond one for
// each book in use.
const spareBooks = 4096

func (table *bookTable) isCrowded() bool { return len(table.byKey) >= table.sweepAt }

// sweepBooks runs between commands, so that a book stays put during one.
func (v *Venue) sweepBooks() {
	v.dropBooks(0, func(b *orderBook) bool { return b.orders.Empty() })
	v.books.sweepAt = 2*len(v.books.byKey) + spareBooks
}

// bookFor finds a book by name, or checks its dates and makes it.
func (v *Venue) bookFor(in instrument, name *message.Book) (*orderBook, refusal) {
	key, r := v.keyOf(in, name)
	if refused(r) {
		return nil, r
	}
	return v.bookAt(&key)
}

func (v *Venue) bookAt(key *bookKey) (*orderBook, refusal) {
	if b := v.books.byKey[*key]; b != nil {
		return b, done
	}
	in := v.instrumentOf(key)
	if r := in.checkDates(key, v.now); refused(r) {
		return nil, r
	}
	return v.newBook(in, *key), done
}

func (v *Venue) newBook(in instrument, key bookKey) *orderBook {
	table := &v.books
	if len(table.spare) == 0 {
		table.spare = append(table.spare, &orderBook{tag: book.Tag(len(table.byTag))})
		table.byTag = append(table.byTag, nil)
	}
	b := table.spare[len(table.spare)-1]
	table.spare = table.spare[:len(table.spare)-1]
	*b = orderBook{instrument: in, key: key, name: v.nameOf(&key), rules: in.market.rules, tag: b.tag, changed: v.seq}
	size := in.sizes(v.now)
	b.rules.Minimum, b.rules.Lot = size.minimum, size.lot
	if key.spread != 0 {
		b.rules.Ranking = book.ByRate
	}
	b.orders = v.pool.NewBook(&b.rules, b.tag)
	b.date(v.now)
	table.byKey[key], table.byTag[b.tag] = b, b
	return b
}

// date works out what depends on the calendar.
func (b *orderBook) date(now unit.Time) {
	b.routine = routine{}
	b.delivery = b.firstDelivery(&b.key, now)
	b.last = b.lastDay(&b.key, b.delivery)
	b.ends, b.leaves = b.market.dayOf(b.last)
	if b.security != nil {
		b.accrued = b.security.bond.Accrued(b.delivery)
	}
}

// dirtyPrice returns the security's price with accrued interest, for a trade at a level.
func (b *orderBook) dirtyPrice(level unit.Level) unit.Price {
	if b.market.isRepo {
		return b.security.dirty(b.security.clean, b.accrued)
	}
	return b.security.dirty(unit.Price(level), b.accrued)
}

func (b *orderBook) byRate() bool { return b.rules.Ranking == book.ByRate }

func (v *Venue) bookOf(ref book.Ref) *orderBook { return v.books.byTag[v.pool.Tag(ref)] }

// dropBooks cancels the orders in some books, as one mass cancellation, and
// forgets the books.
func (v *Venue) dropBooks(reason message.Ending, chosen func(*orderBook) bool) {
	table := &v.books
	clear(table.byName)
	v.expected.forgetBooks()
	first, refs := len(table.spare), v.refs[:0]
	for _, b := range table.byTag {
		if b != nil && chosen(b) {
			table.spare = append(table.spare, b)
			refs = v.pool.AppendBook(refs, b.orders)
		}
	}
	v.cancelEach(refs, reason)
	for _, b := range table.spare[first:] {
		v.pool.Release(b.orders)
		delete(table.byKey, b.key)
		table.byTag[b.tag] = nil
	}
}

// redateBooks follows a change to a calendar or to terms.
func (v *Venue) redateBooks(reason message.Ending) {
	v.dropBooks(reason, func(b *orderBook) bool { return refused(b.checkDates(&b.key, v.now)) })
	for _, b := range v.books.byTag {
		if b != nil {
			b.date(v.now)
		}
	}
}
