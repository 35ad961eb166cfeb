package orders

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	// crowd is how many orders make a side of a book slow to go through.
	crowd = 1024
	// workOfTelling is for each thing that Part.told counts, in the units of book.Pool.Work.
	workOfTelling = 32
)

// FirmMask is a set of firms that may also seem to have others.
type FirmMask uint64

// With adds a firm.
func (m FirmMask) With(firm kernel.FirmID) FirmMask { return m | 1<<(firm%64) }

// Crowd is a side of a book that has many orders.
type Crowd struct {
	Book    message.Book
	Side    message.Side
	Orders  int
	Best    unit.Level
	Ranking book.Ranking
	Firms   FirmMask // those that may have an order on either side
}

// Work returns a running count of the orders that commands have gone through. No event depends on it.
func (p *Part) Work() uint64 { return p.pool.Work() + workOfTelling*p.told }

// noteCrowd follows each entry.
func (p *Part) noteCrowd(b *Book, firm book.Firm, side book.Side) {
	b.firms = b.firms.With(kernel.FirmID(firm))
	if b.orders.Len(side) >= crowd && !b.isCrowded {
		b.isCrowded, p.crowded = true, append(p.crowded, b)
	}
}

// Crowds lists them in no promised order.
func (p *Part) Crowds() (crowds []Crowd) {
	p.crowded = slices.DeleteFunc(p.crowded, func(b *Book) bool {
		b.isCrowded = false
		for _, side := range [...]book.Side{book.Bid, book.Offer} {
			if orders := b.orders.Len(side); orders >= crowd {
				b.isCrowded = true
				crowds = append(crowds, Crowd{b.Name, message.Side(side), orders, b.orders.Best(side), b.rules.Ranking, b.firms})
			}
		}
		return !b.isCrowded
	})
	return crowds
}
