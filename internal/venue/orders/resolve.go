package orders

import (
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
)

// resolve is the door: behind it no name is looked up. A name that is new gets a
// Book that may be flawed, has no orders, and is valid until the next call.
func (p *Part) resolve(name *message.Book, contracts reference.Contracts) (*Book, refuse.Refusal) {
	if b := p.books.byName.named(name); b != nil {
		p.ref.Cite(b.Market)
		return b, refuse.None
	}
	return p.resolveUnknown(name, contracts)
}

// resolveUnknown is for a name that is new, or that leads to another market's book.
func (p *Part) resolveUnknown(name *message.Book, contracts reference.Contracts) (b *Book, r refuse.Refusal) {
	if name.Basket != "" {
		home := p.ref.AtHome(*name)
		if name, b = &home, p.books.byName.named(&home); b != nil {
			p.ref.Cite(b.Market)
			return b, refuse.None
		}
	}
	b = &p.books.unopened
	b.Book, r = p.ref.Resolve(name, contracts)
	return b, r
}

// open gives the book of a new name that has passed every check, and remembers the
// name. It leads there until books are dropped, which follows a close and any change
// to terms or holidays. Only Against can come to mean something else before that.
// Of a shared book's names it keeps only the home's, so that the others meet their own markets' controls.
func (p *Part) open(name *message.Book, traded *reference.Book) *Book {
	table := &p.books
	b := table.byKey[traded.Key]
	if b == nil {
		b = p.newBook(traded)
	}
	if name.Against == "" {
		home := p.ref.AtHome(*name)
		table.byName.learn(&home, b, len(table.byKey))
	}
	return b
}
