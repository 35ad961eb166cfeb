package message

import (
	"cmp"
	"errors"

	"github.com/tenor/tenor/unit"
)

// Quote rests in a book that never matches by itself, until it is taken, amended
// or cancelled. With ToAll it is an offer to all participants. Quotes of one
// participant that share a link group shrink together.
//
//wire:command 25 quote
type Quote struct {
	Participant Participant `json:"participant"`
	ID          ID          `json:"id"`
	Book
	Side Side `json:"side"`
	Quoted
	Quantity  unit.Nominal        `json:"quantity"`
	OtherSide Optional[OtherSide] `json:"other_side"`
	ToAll     bool                `json:"to_all,omitempty"`
	LinkGroup ID                  `json:"link_group,omitempty"` // the participant's own number for the group
	// LinkCancels has any take of this quote cancel the rest of its group outright.
	LinkCancels bool `json:"link_cancels,omitempty"`
	Author
}

func (m *Quote) consistent() error {
	if m.LinkCancels && m.LinkGroup == 0 {
		return errors.New(`"link_cancels" needs "link_group"`)
	}
	return cmp.Or(m.Book.consistent(), m.exactlyOne())
}

// OtherSide makes a quote two-sided. It gets a number of its own, and is in no link group.
type OtherSide struct {
	ID       ID           `json:"id"`
	Rate     unit.Rate    `json:"rate"`
	Quantity unit.Nominal `json:"quantity"`
}

// ShownQuote is a quote as depth lists it. Only an offer to all in a market that
// discloses names has a participant.
type ShownQuote struct {
	Order       OrderNumber  `json:"order"`
	Side        Side         `json:"side"`
	Rate        unit.Rate    `json:"rate"`
	Quantity    unit.Nominal `json:"quantity"`
	ToAll       bool         `json:"to_all,omitempty"`
	Participant Participant  `json:"participant,omitempty"`
}

// Take trades with all or part of a quote, at the rate that the taker saw.
//
//wire:command 26 take
type Take struct {
	Participant Participant  `json:"participant"`
	Order       OrderNumber  `json:"order"` // of the quote, from depth
	Rate        unit.Rate    `json:"rate"`
	Quantity    unit.Nominal `json:"quantity"`
	Author
}

// DeleteQuote is the operator's removal of a quote.
//
//wire:command 27 delete_quote
type DeleteQuote struct {
	Order OrderNumber `json:"order"`
}
