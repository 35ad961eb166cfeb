package orders

import (
	"unsafe"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/prefetch"
)

// HintFor hashes the name of a coming order, and has the processor fetch its slot for Prefetch.
func (p *Part) HintFor(c *flat.Command) Hint {
	hash := p.books.byName.hash(c.Book())
	prefetch.One(prefetch.Of(p.books.byName.at(hash)))
	return Hint{hash}
}

// Prefetch has the processor fetch what a coming command of a firm will need. It changes no
// result, and reads none of the record's bytes.
func (p *Part) Prefetch(firm kernel.FirmID, c *flat.Command, hint Hint) {
	var visit book.Visit
	visit.Firm, visit.ID, visit.Moves, visit.Limit = book.Firm(firm), book.ID(c.ID), c.Has(flat.Rate|flat.Price), c.Level
	if c.Type == flat.Order {
		s := p.books.byName.guess(hint)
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
