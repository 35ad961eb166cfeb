package venue

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/risk"
)

// snapshotVersion is a snapshot's first byte.
const snapshotVersion = 1

// snapshot starts a venue's stored state. Each storedBook follows with its orders, in
// rank and queue order, and then each trade. Those can be millions, so they are
// written and read one at a time. Timers are not stored, because each follows from
// the thing that it is for.
//
//wire:record
type snapshot struct {
	state   state
	credit  []risk.Line
	quotes  []*quote
	offers  []*offer
	rfqs    []*rfq
	reviews []*review

	books, orders, trades int64
}

//wire:record
type storedBook struct {
	key    bookKey
	orders int64
}

//wire:record
type storedOrder struct{ book.Order }

// Snapshot returns the whole state. Equal states give equal bytes.
func (v *Venue) Snapshot() []byte {
	books := slices.DeleteFunc(slices.Clone(v.books.byTag), func(b *orderBook) bool { return b == nil || b.orders.Empty() })
	slices.SortFunc(books, func(a, b *orderBook) int {
		return cmp.Compare(v.pool.Number(v.pool.First(a.orders)), v.pool.Number(v.pool.First(b.orders)))
	})
	s := snapshot{
		state: v.state, credit: v.credit.Lines(),
		quotes: v.quotes.all(), offers: v.offers.all(), rfqs: v.rfqs.all(), reviews: v.reviews.all(),
		books: int64(len(books)), orders: int64(v.pool.Len()), trades: int64(v.trades.live),
	}
	room := 72*s.orders + 160*s.trades + 64*int64(len(s.credit)) + 64<<10
	data := encodeSnapshot(append(make([]byte, 0, room), snapshotVersion), &s)
	for _, b := range books {
		v.refs = v.pool.AppendBook(v.refs[:0], b.orders)
		data = encodeStoredBook(data, &storedBook{b.key, int64(len(v.refs))})
		for _, ref := range v.refs {
			data = encodeStoredOrder(data, &storedOrder{v.pool.Order(ref)})
		}
	}
	for _, t := range v.trades.all() {
		data = encodeTrade(data, t)
	}
	return data
}
