// Package flat reads orders, amendments and cancellations, and writes their answers, with
// the least work. The bytes are those of package message, whose codecs are the plain path.
//
// Nearly all of such a command is names that the venue has seen before. So they are not
// decoded and checked, but left as bytes to be looked up, and written back as bytes.
package flat

import (
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Type is a command's code, which is also that of its answer.
type Type uint8

// The commands that have a flat form. None stands for any other record.
const (
	None   Type = 0
	Order  Type = 20
	Amend  Type = 21
	Cancel Type = 22
)

// Fields is a set of optional fields. Their bits are those of an order's mask, and of an accepted's.
type Fields uint32

// The optional fields.
const (
	isin Fields = 1 << iota
	basket
	start
	end
	tenor
	contract
	haircut
	_ // open_ended, which has no bytes
	rateIndex
	extendDays
	spread
	against
	Rate
	Price
	Show
	minPart
	AllOrNothing
	trader
	algorithm
	Quantity // of an amendment

	// clientOrderID is only in answers. A command that has one is left to the generated decoder.
	clientOrderID = Quantity

	ofBook   = Rate - 1
	ofLevel  = Rate | Price
	ofAuthor = trader | algorithm
)

// Command is an order, an amendment or a cancellation. A field that its Type lacks may hold anything.
type Command struct {
	Origin      message.Origin
	Participant message.Participant // unchecked
	ID          message.ID
	Fields      Fields
	Type        Type
	Side        message.Side
	Kind        message.Kind
	Level       unit.Level // this and the next three are zero if absent
	Quantity    unit.Nominal
	Show        unit.Nominal
	MinPart     unit.Nominal
	book        string // unchecked
	author      message.Author
}

// Has reports whether the command has any of some fields.
func (c *Command) Has(fields Fields) bool { return c.Fields&fields != 0 }

// Book returns how an order names its book.
func (c *Command) Book() Spelling { return Spelling{c.Fields & ofBook, c.book} }

// NamesAuthor reports whether the command has any part of an Author.
func (c *Command) NamesAuthor() bool { return c.Has(ofAuthor) }

// Author returns the trader and the algorithm.
func (c *Command) Author() message.Author {
	if !c.NamesAuthor() {
		return message.Author{}
	}
	return c.author
}

// OfOrder flattens an order that has been decoded, less its names.
func OfOrder(m *message.Order) Command {
	return Command{
		Type: Order, ID: m.ID, Side: m.Side, Kind: m.Kind, Level: m.Level(), Quantity: m.Quantity, Show: m.Show.Value, MinPart: m.MinPart, author: m.Author,
		Fields: fieldsOf(&m.Quoted, m.Author) | when(m.Show.Set, Show) | when(m.AllOrNothing, AllOrNothing),
	}
}

// OfAmend does so for an amendment.
func OfAmend(m *message.Amend) Command {
	return Command{
		Type: Amend, ID: m.ID, Level: m.Level(), Quantity: m.Quantity.Value, author: m.Author,
		Fields: fieldsOf(&m.Quoted, m.Author) | when(m.Quantity.Set, Quantity),
	}
}

// OfCancel does so for a cancellation.
func OfCancel(m *message.Cancel) Command {
	return Command{Type: Cancel, ID: m.ID, author: m.Author, Fields: namesAuthor(m.Author)}
}

func fieldsOf(q *message.Quoted, a message.Author) Fields {
	return when(q.Rate.Set, Rate) | when(q.Price.Set, Price) | namesAuthor(a)
}

func authorFields(a message.Author) Fields {
	return when(a.Trader != "", trader) | when(a.Algorithm != "", algorithm)
}

// namesAuthor is authorFields for a command. One that has only a client_order_id must still have its Author read.
func namesAuthor(a message.Author) Fields {
	return authorFields(a) | when(a.ClientOrderID != "", trader)
}

func when(holds bool, field Fields) Fields {
	if holds {
		return field
	}
	return 0
}
