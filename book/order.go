package book

import "github.com/tenor/tenor/unit"

// Firm is a participant's index. Number firms densely from 1, since a pool takes
// memory for every number up to the highest.
type Firm uint32

// ID is a firm's own name for an order, unique among its resting orders.
type ID uint64

// Number is the venue's name for an order. The book only carries it.
type Number uint64

// Owner says who entered an order. The book only carries it.
type Owner uint32

// Ref is a handle on a resting order, valid until the order leaves its book.
// The zero Ref is no order.
type Ref uint32

// Side says whether an order buys or sells the securities.
type Side uint8

// The sides.
const (
	Bid Side = iota + 1
	Offer
)

// Kind says whether an order matches on entry, and what becomes of the rest.
type Kind uint8

// The kinds.
const (
	Store        Kind = iota + 1 // never matches on entry
	FillAndStore                 // matches, then rests
	FillAndKill                  // matches, and the rest is cancelled
	FillOrKill                   // matches in full or changes nothing
)

// Order is an order on its way into a book, or a copy of one that rests there.
type Order struct {
	ID           ID
	Number       Number
	Firm         Firm
	Owner        Owner
	Side         Side
	Kind         Kind
	AllOrNothing bool         // the smallest fill is always the whole open quantity
	Limit        unit.Level   // its rate or price
	Open         unit.Nominal // what it has left to trade
	Filled       unit.Nominal // what it has traded so far
	Show         unit.Nominal // how much it shows at a time; 0 shows all
	Shown        unit.Nominal // how much it shows now; Submit works it out
	MinPart      unit.Nominal // the smallest fill, unless less is open
}

// Outcome is what happened to an order: a fill, or a reason to cancel it.
type Outcome uint8

// The outcomes.
const (
	Fill         Outcome = iota // it traded
	Unfilled                    // the rest of a fill and kill, or all of a fill or kill
	BelowMinimum                // a remainder too small to trade
	Crossed                     // a remainder that would go through the other side
	SelfMatched                 // it met an order of its own firm
	Barred                      // the Gate would not let it trade
)

// Effect is one result of entering an order. For a Fill it names the resting
// order, and Quantity is what traded. Otherwise it names the cancelled order,
// resting or incoming, and Quantity is what was open. Level is the limit of
// the order named.
type Effect struct {
	Outcome  Outcome
	Firm     Firm
	ID       ID
	Number   Number
	Level    unit.Level
	Quantity unit.Nominal
}
