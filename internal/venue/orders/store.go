package orders

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/internal/venue/reference"
)

//wire:record
type storedBook struct {
	key    reference.Key
	orders int64
}

//wire:record
type storedOrder struct{ book.Order }

// Counts returns how many books AppendBooks writes, and how many orders.
func (p *Part) Counts() (books, orders int64) {
	return int64(len(p.booksWithOrders())), int64(p.pool.Len())
}

func (p *Part) booksWithOrders() []*Book {
	return slices.DeleteFunc(slices.Clone(p.books.byTag), func(b *Book) bool { return !b.HasOrders() })
}

// AppendBooks appends each book that has orders, and then those in rank and queue
// order, one at a time, since there can be millions.
func (p *Part) AppendBooks(data []byte) []byte {
	books := p.booksWithOrders()
	slices.SortFunc(books, func(a, b *Book) int { return p.byNumber(p.pool.First(a.orders), p.pool.First(b.orders)) })
	for _, b := range books {
		p.refs = p.pool.AppendBook(p.refs[:0], b.orders)
		data = encodeStoredBook(data, &storedBook{b.Key, int64(len(p.refs))})
		for _, ref := range p.refs {
			data = encodeStoredOrder(data, &storedOrder{p.pool.Order(ref)})
		}
	}
	return data
}

// RestoreBooks reads what AppendBooks wrote, and stops at the first fault.
func (p *Part) RestoreBooks(c wire.Cursor, books, orders int64) wire.Cursor {
	p.Reserve(int(orders + orders/4)) // or the next order would wait while all are copied
	for range books {
		var stored storedBook
		if c = decodeStoredBook(c, &stored); c.Err() != nil {
			return c
		}
		b, r := p.bookAt(&stored.key)
		p.k.Must(!r.Refused(), "a stored book has dates that can be traded")
		for range stored.orders {
			var o storedOrder
			if c = decodeStoredOrder(c, &o); c.Err() != nil {
				return c
			}
			p.pool.Restore(b.orders, &o.Order)
			p.noteCrowd(b, o.Firm, o.Side)
		}
	}
	return c
}
