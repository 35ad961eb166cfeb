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
func (p *Part) Prefetch(firm kernel.FirmID, c *flat.Command, hint *Hint) {
	var visit book.Visit
	visit.Firm, visit.ID, visit.Moves, visit.Limit = book.Firm(firm), book.ID(c.ID), c.Has(flat.Rate|flat.Price), c.Level
	if c.Type == flat.Order {
		s := p.books.byName.guess(c.Book())
		hint.slot = s
		if b := s.book; b != nil {
			visit.Book, visit.Side, visit.Takes = s.orders, book.Side(c.Side), !canRest(c.Kind)
			prefetch.Four(prefetch.Of(b), prefetch.Within(b, cacheLine), prefetch.Of(&p.books.byName.spellings[s.at]), prefetch.Of(s.orders))
			prefetch.Block(prefetch.Of(b), unsafe.Offsetof(b.changed))
		}
	}
	if tag := p.pool.Expect(&visit); int(tag) < len(p.books.byTag) {
		b := p.books.byTag[tag]
		prefetch.Block(prefetch.Of(b), unsafe.Offsetof(b.changed))
	}
}

const cacheLine = 64
