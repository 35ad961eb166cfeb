package orders

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/prefetch"
	"github.com/tenor/tenor/message"
)

// Prefetch has the processor fetch what a coming command of a firm will need, and for
// an order guesses where its name leads. It changes no result.
func (p *Part) Prefetch(firm kernel.FirmID, command message.Command) (hint Hint) {
	visit := book.Visit{Firm: book.Firm(firm)}
	switch c := command.(type) {
	case *message.Amend:
		visit.ID, visit.Moves, visit.Limit = book.ID(c.ID), c.IsSet(), c.Level()
	case *message.Cancel:
		visit.ID = book.ID(c.ID)
	case *message.Order:
		visit.ID, visit.Moves, visit.Limit = book.ID(c.ID), true, c.Level()
		hint.slot = p.books.byName.guess(&c.Book)
		if s := hint.slot; s.book != nil {
			visit.Book, visit.Side, visit.Takes = s.orders, book.Side(c.Side), !canRest(c.Kind)
			s.book.prefetch()
		}
	}
	if tag := p.pool.Expect(&visit); int(tag) < len(p.books.byTag) && p.books.byTag[tag] != nil {
		p.books.byTag[tag].prefetch()
	}
	return hint
}

func (b *Book) prefetch() {
	const line = 64
	prefetch.Four(prefetch.Of(b), prefetch.Within(b, line), prefetch.Within(b, 2*line), prefetch.Within(b, 3*line))
}
