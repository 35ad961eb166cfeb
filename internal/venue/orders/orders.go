// Package orders owns what rests: the order books, and the orders and quotes in them.
// An order travels one way, which order.go shows: resolve, check, match, record.
// What it matches goes on to package trades.
//
// Always true:
//
//   - Whatever rests may trade. What stops a firm or a market also ends its orders, so a walk checks nobody's standing.
//   - A book's dates are today's, and whether an empty book exists never shows in an event or a snapshot.
//   - A firm's id names at most one of its live orders, quotes and offers, and the end of one is told before the next has its id.
//   - Every order in a book that does not match by itself is a quote, and no other is.
package orders

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const maxOrdersInVenue = 50_000_000

// Part is a venue's order books.
type Part struct {
	k       *kernel.Kernel
	ref     *reference.Part
	members *members.Part
	trades  *trades.Part

	last       message.OrderNumber
	pool       *book.Pool
	books      table
	quotes     kernel.Ledger[message.OrderNumber, Quote]
	linked     map[linkGroup][]message.OrderNumber
	claims     []map[message.ID]message.OrderNumber // by firm: the ids of its offers
	clientIDs  map[book.Ref]ClientID
	lastLevels []LastLevel
	levelAt    map[reference.Key]int // in lastLevels

	untold untold

	// No event depends on these two.
	crowded []*Book
	told    uint64 // fills, cancellations by a walk, and lines of depth

	// These two are scratch.
	refs  []book.Ref
	drawn drawn
}

// Stored is what a snapshot has of the part, beside the books.
type Stored struct {
	Last        message.OrderNumber
	LastLevels  []LastLevel
	Quotes      []*Quote
	Untold      []Untold
	UntoldUntil unit.Time
}

// New returns the part as it was stored, ready for RestoreBooks.
func New(k *kernel.Kernel, ref *reference.Part, members *members.Part, trades *trades.Part, stored Stored) *Part {
	p := &Part{
		k: k, ref: ref, members: members, trades: trades, last: stored.Last, pool: book.NewPool(),
		books:  table{byKey: map[reference.Key]*Book{}, byName: names{slots: make([]slot, firstSlots)}},
		quotes: kernel.Ledger[message.OrderNumber, Quote]{}, linked: map[linkGroup][]message.OrderNumber{},
		lastLevels: stored.LastLevels, levelAt: map[reference.Key]int{}, drawn: drawn{bySeat: map[seat]unit.Cash{}},
	}
	p.indexLastLevels()
	for _, q := range stored.Quotes {
		p.keepQuote(q)
	}
	p.restoreUntold(stored.Untold, stored.UntoldUntil)
	return p
}

// Stored returns what New needs.
func (p *Part) Stored() Stored {
	return Stored{p.last, p.lastLevels, p.restingQuotes(), p.storedUntold(), p.untold.until}
}

// Salt keeps firms from slowing the venue with ids or names that collide. It changes no result.
func (p *Part) Salt(secret uint64) {
	p.pool.Salt(secret)
	p.books.byName.forget()
	p.books.byName.salt = secret
}

// Reserve makes room for that many resting orders.
func (p *Part) Reserve(orders int) { p.pool.Reserve(min(orders, maxOrdersInVenue)) }

func (p *Part) firmOf(id book.Firm) *members.Firm { return p.members.Firm(kernel.FirmID(id)) }

func (p *Part) find(firm kernel.FirmID, id message.ID) book.Ref {
	return p.pool.Find(book.Firm(firm), book.ID(id))
}
