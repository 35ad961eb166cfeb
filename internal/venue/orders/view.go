package orders

import (
	"iter"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
)

// Books returns the books, each in a place that it keeps while it has orders. Some are nil.
func (p *Part) Books() []*Book { return p.books.byTag }

// HasOrders is false for a nil book.
func (b *Book) HasOrders() bool { return b != nil && !b.orders.Empty() }

// LiveOrders returns how many of a firm's orders and quotes rest.
func (p *Part) LiveOrders(firm kernel.FirmID) int { return p.pool.Live(book.Firm(firm)) }

// OrdersIn yields a book's bids and then its offers, each in rank and queue order, with their places.
func (p *Part) OrdersIn(b *Book) iter.Seq2[int, book.Order] {
	return func(yield func(int, book.Order) bool) {
		for place, ref := range p.pool.AppendBook(nil, b.orders) {
			if !yield(place, p.pool.Order(ref)) {
				return
			}
		}
	}
}

// Resting is an order and its book.
type Resting struct {
	book.Order
	Book *Book
}

// Earliest returns the first few orders of some firms after a number, in chosen
// books, and of one owner unless that is zero. It sorts only a few at a time, since a firm may have millions.
func (p *Part) Earliest(count int, after message.OrderNumber, firms []*members.Firm, owner book.Owner, chosen func(*Book) bool) (earliest []Resting) {
	var refs, kept []book.Ref
	trim := func() {
		slices.SortFunc(kept, p.byNumber)
		kept = kept[:min(len(kept), count)]
	}
	beyond := book.Number(p.last + 1)
	for _, f := range firms {
		if owner == 0 {
			refs = p.pool.AppendFirm(refs[:0], book.Firm(f.ID))
		} else {
			refs = p.pool.AppendOwned(refs[:0], book.Firm(f.ID), owner)
		}
		for _, ref := range slices.Backward(refs) {
			if number := p.pool.Number(ref); number <= book.Number(after) || number >= beyond || !chosen(p.bookOf(ref)) {
				continue
			}
			kept = append(kept, ref)
			if len(kept) == 2*count {
				trim()
				beyond = p.pool.Number(kept[count-1])
			}
		}
	}
	trim()
	for _, ref := range kept {
		earliest = append(earliest, Resting{p.pool.Order(ref), p.bookOf(ref)})
	}
	return earliest
}
