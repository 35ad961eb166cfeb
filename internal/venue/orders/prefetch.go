package orders

import (
	"unsafe"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/prefetch"
	"github.com/tenor/tenor/message"
)

// lookout follows the commands that are coming. What each needs is a chain of pointers,
// so each link is fetched a few commands after the one before it has been.
type lookout struct {
	coming [prefetch.Lookahead]coming
	newest uint
}

// coming is a guess at a command's firm and book.
type coming struct {
	firm kernel.FirmID
	book *Book
}

// How many commands after it was first expected each step is taken.
const (
	tagIsKnown  = 6 // as book.Pool.Expect has it
	bookIsHere  = 9
	seatIsNamed = 12
)

func (o *lookout) at(step uint) *coming { return &o.coming[(o.newest-step)%prefetch.Lookahead] }

// Prefetch has the processor fetch what a coming command of a firm will need, and for
// an order guesses where its name leads. It changes no result.
func (p *Part) Prefetch(firm kernel.FirmID, command message.Command) (hint Hint) {
	o, visit := &p.lookout, book.Visit{Firm: book.Firm(firm)}
	o.newest++
	*o.at(0) = coming{firm: firm}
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
			o.at(0).book = s.book
			s.book.prefetchWithName()
		}
	}
	if tag, c := p.pool.Expect(&visit), o.at(tagIsKnown); c.book == nil && int(tag) < len(p.books.byTag) && p.books.byTag[tag] != nil {
		c.book = p.books.byTag[tag]
		c.book.prefetch()
	}
	if c := o.at(bookIsHere); c.firm != 0 && c.book != nil {
		name, seats := p.members.Firm(c.firm).Lines()
		price, terms := c.book.Security.Lines()
		prefetch.Four(name, seats, price, terms)
	}
	if c := o.at(seatIsNamed); c.firm != 0 && c.book != nil && c.book.Market != nil {
		p.members.Firm(c.firm).PrefetchSeat(c.book.Market, prefetch.Text(c.book.Name.ISIN))
	}
	return hint
}

func (b *Book) prefetch() {
	const line = 64
	prefetch.Four(prefetch.Of(b), prefetch.Within(b, line), prefetch.Within(b, 2*line), prefetch.Within(b, 3*line))
}

func (b *Book) prefetchWithName() {
	const first, last = unsafe.Offsetof(b.Name), unsafe.Offsetof(b.Name) + unsafe.Sizeof(b.Name) - 1
	b.prefetch()
	prefetch.Four(prefetch.Within(b, first), prefetch.Within(b, (first+last)/2), prefetch.Within(b, last), prefetch.Of(b))
}
