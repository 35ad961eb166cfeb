package orders

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
)

// Book is an order book. It is made by its first order and dropped at the close, or
// earlier if it is empty.
type Book struct {
	// Only a new order needs these.
	encoded   flat.Name
	firms     FirmMask // that have entered anything
	isCrowded bool     // and so in Part.crowded
	tag       book.Tag

	// Every command needs these, and the start of the reference.Book.
	changed   message.Seq // the last command that can have changed what it shows
	orders    *book.Book  // nil until an order has passed its checks
	clearance trades.Clearance
	rules     book.Rules
	reference.Book

	credit members.MarketCredit
	gate   gate
}

// table finds a book by its key, by its tag in the pool, and by the names that have led to it.
type table struct {
	byKey   map[reference.Key]*Book
	byTag   []*Book // nil where a tag is free
	spare   []*Book // with their tags
	sweepAt int     // the size at which to drop empty books

	byName   names
	unopened Book // for the name in hand, if it is new
}

// spareBooks is how many empty books may build up before a sweep, beyond one for
// each book in use.
const spareBooks = 4096

// SweepIfCrowded runs between commands, so that a book stays put during one.
func (p *Part) SweepIfCrowded() {
	if len(p.books.byKey) >= p.books.sweepAt {
		p.sweep()
	}
}

func (p *Part) sweep() {
	p.dropBooks(0, func(b *Book) bool { return b.orders.Empty() })
	p.books.sweepAt = 2*len(p.books.byKey) + spareBooks
}

// bookAt finds a book by its key, or checks its dates and makes it.
func (p *Part) bookAt(key *reference.Key) (*Book, refuse.Refusal) {
	if b := p.books.byKey[*key]; b != nil {
		return b, refuse.None
	}
	traded := p.ref.BookAt(key)
	if r := traded.CheckDates(); r.Refused() {
		return nil, r
	}
	return p.newBook(&traded), refuse.None
}

func (p *Part) newBook(traded *reference.Book) *Book {
	table, m := &p.books, traded.Market
	if len(table.spare) == 0 {
		table.spare = append(table.spare, &Book{tag: book.Tag(len(table.byTag))})
		table.byTag = append(table.byTag, nil)
	}
	b := table.spare[len(table.spare)-1]
	table.spare = table.spare[:len(table.spare)-1]
	*b = Book{Book: *traded, tag: b.tag, changed: p.k.Seq, credit: p.members.CreditIn(m), gate: gate{p, b}}
	b.encoded.SetBook(table.byName.speller.Spell(&b.Name))
	b.rules = book.Rules{
		Ranking: book.ByPrice, Hidden: book.HiddenPriority(m.Terms.HiddenPriority.Value), MayCross: !m.Offers(message.CanOrderBook),
		Minimum: b.Sizes.Minimum, Lot: b.Sizes.Lot, Gate: &b.gate,
	}
	p.boundWalks(b)
	if b.ByRate {
		b.rules.Ranking = book.ByRate
	}
	if m.Bilateral {
		b.rules.Credit, b.rules.CreditExcusesCross = &b.credit, m.IsRepo
	}
	b.orders = p.pool.NewBook(&b.rules, b.tag)
	table.byKey[b.Key], table.byTag[b.tag] = b, b
	return b
}

// mostSelfMatches is how many of its own firm's orders one incoming order may fill or cancel.
const mostSelfMatches = 100_000

func (p *Part) boundWalks(b *Book) {
	if p.k.Has(rules.SelfMatchesAreBounded) {
		b.rules.MostSelfMatches = mostSelfMatches
	}
}

// FollowUpgrade gives the books the new rules.
func (p *Part) FollowUpgrade() {
	for _, b := range p.books.byTag {
		if b != nil {
			p.boundWalks(b)
		}
	}
}

func (b *Book) hasQuotes() bool { return b.rules.MayCross }

func (p *Part) bookOf(ref book.Ref) *Book { return p.books.byTag[p.pool.Tag(ref)] }

// EmptyBooks cancels the orders in some books, as one mass cancellation.
func (p *Part) EmptyBooks(reason message.Ending, chosen func(*reference.Key) bool) {
	p.dropBooks(reason, func(b *Book) bool { return chosen(&b.Key) })
}

// Redate follows a change to a calendar or to terms, and empties the books whose dates no longer pass.
func (p *Part) Redate(reason message.Ending) {
	p.dropBooks(reason, func(b *Book) bool {
		redated := p.ref.BookAt(&b.Key)
		if redated.CheckDates().Refused() {
			return true
		}
		b.Book, b.clearance = redated, trades.Clearance{}
		return false
	})
}

func (p *Part) dropBooks(reason message.Ending, chosen func(*Book) bool) {
	table := &p.books
	table.byName.forget()
	first, refs := len(table.spare), p.refs[:0]
	for _, b := range table.byTag {
		if b != nil && chosen(b) {
			table.spare = append(table.spare, b)
			refs = p.pool.AppendBook(refs, b.orders)
		}
	}
	p.cancelEach(refs, reason)
	for _, b := range table.spare[first:] {
		p.pool.Release(b.orders)
		delete(table.byKey, b.Key)
		table.byTag[b.tag], b.isCrowded = nil, false
	}
	p.crowded = slices.DeleteFunc(p.crowded, func(b *Book) bool { return !b.isCrowded })
}
