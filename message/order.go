package message

import (
	"errors"

	"github.com/tenor/tenor/unit"
)

// Order enters an order in a book.
//
//wire:command 20 order
type Order struct {
	Participant Participant `json:"participant"`
	ID          ID          `json:"id"`
	Book
	Side Side `json:"side"`
	Kind Kind `json:"kind"`
	Quoted
	Quantity     unit.Nominal           `json:"quantity"`
	Show         Optional[unit.Nominal] `json:"show"`                     // how much it shows at a time; all if absent
	MinPart      unit.Nominal           `json:"min_part,omitempty"`       // the smallest fill, unless less is open
	AllOrNothing bool                   `json:"all_or_nothing,omitempty"` // only for a Store order in repo
	Author
}

func (m *Order) consistent() error {
	if err := m.Book.consistent(); err != nil {
		return err
	}
	return m.exactlyOne()
}

// Accepted gives an order or a quote its number. Its matches, if any, follow.
//
//wire:event 20 accepted
type Accepted struct {
	Participant Participant `json:"participant"`
	ID          ID          `json:"id"`
	Order       OrderNumber `json:"order"`
	Book
	Side Side `json:"side"`
	Kind Kind `json:"kind"`
	Quoted
	Quantity     unit.Nominal `json:"quantity"`
	Show         unit.Nominal `json:"show,omitempty"`
	MinPart      unit.Nominal `json:"min_part,omitempty"`
	AllOrNothing bool         `json:"all_or_nothing,omitempty"`
	Author
	Via Via `json:"via,omitempty"`
}

// Amend changes a resting order. Quantity is the new total, fills included.
//
//wire:command 21 amend
type Amend struct {
	Participant Participant `json:"participant"`
	ID          ID          `json:"id"` // of the order
	Quoted
	Quantity Optional[unit.Nominal] `json:"quantity"`
	Author
}

func (m *Amend) consistent() error {
	if !m.IsSet() && !m.Quantity.Set {
		return errors.New(`missing field "rate", "price" or "quantity"`)
	}
	return m.atMostOne()
}

// Amended gives an order's new level and open quantity. Its matches, if any, follow.
//
//wire:event 21 amended
type Amended struct {
	Participant Participant `json:"participant"`
	ID          ID          `json:"id"`
	Order       OrderNumber `json:"order"`
	Quoted
	Quantity unit.Nominal `json:"quantity"`
	Author
}

// Cancel removes a resting order or quote, or withdraws an offer.
//
//wire:command 22 cancel
type Cancel struct {
	Participant Participant `json:"participant"`
	ID          ID          `json:"id"`
	Author
}

// Cancelled says that an order ended with Quantity still open.
//
//wire:event 22 cancelled
type Cancelled struct {
	Participant Participant  `json:"participant"`
	ID          ID           `json:"id"`
	Order       OrderNumber  `json:"order"`
	Quantity    unit.Nominal `json:"quantity"`
	Reason      Ending       `json:"reason"`
	Author
}

// CancelAll removes a participant's orders, quotes and offers: all of them, or those in a scope.
//
//wire:command 23 cancel_all
type CancelAll struct {
	Participant Participant `json:"participant"`
	Scope
	Author
}

// AllCancelled ends the answer to CancelAll.
//
//wire:event 23 all_cancelled
type AllCancelled struct {
	Participant Participant `json:"participant"`
	Orders      Count       `json:"orders"`
}

// GetDepth asks what a book shows. With a participant, it leaves out the firms
// with which that participant has no credit.
//
//wire:command 24 depth
type GetDepth struct {
	Book
	Participant Participant `json:"participant,omitempty"`
	Levels      uint32      `json:"levels,omitempty"` // of each side
}

// Depth is what a book shows, best first.
//
//wire:event 24 depth
type Depth struct {
	Book
	Bids   []DepthLevel `json:"bids"`
	Offers []DepthLevel `json:"offers"`
	// Quotes lists what can be taken, in a market that does not match by itself.
	Quotes []ShownQuote `json:"quotes,omitempty"`
}

// DepthLevel is the quantity shown at one rate or price. In JSON it is a pair.
type DepthLevel struct {
	Level unit.Level  `json:"level" form:"tuple"`
	Shown unit.Volume `json:"shown"`
}
