package orders

import (
	"unsafe"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/prefetch"
)

// Prefetch has the processor fetch what a coming command of a firm will need, and for
// an order guesses where its name leads. It changes no result.
func (p *Part) Prefetch(firm kernel.FirmID, c *flat.Command) (hint Hint) {
	const line = 64
	var visit book.Visit
	visit.Firm, visit.ID, visit.Moves, visit.Limit = book.Firm(firm), book.ID(c.ID), c.Has(flat.Rate|flat.Price), c.Level
	if c.Type == flat.Order {
		hint.slot = p.books.byName.guess(c.Book())
		if s := hint.slot; s.book != nil {
			visit.Book, visit.Side, visit.Takes = s.orders, book.Side(c.Side), !canRest(c.Kind)
			prefetch.Four(prefetch.Of(s.book), prefetch.Within(s.book, line), prefetch.Of(&p.books.byName.spellings[s.at]), prefetch.Of(s.orders))
			s.book.prefetch()
		}
	}
	if tag := p.pool.Expect(&visit); int(tag) < len(p.books.byTag) && p.books.byTag[tag] != nil {
		p.books.byTag[tag].prefetch()
	}
	return hint
}

func (b *Book) prefetch() {
	const line, first = 64, unsafe.Offsetof(b.changed)
	prefetch.Four(prefetch.Within(b, first), prefetch.Within(b, first+line), prefetch.Within(b, first+2*line), prefetch.Within(b, first+3*line))
}
