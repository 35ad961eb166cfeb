package flat

import (
	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// MostBytes is room for any answer: eight names, a note, all the numbers, and what a run writes beyond its end.
const MostBytes = 8*(1+message.MaxNameBytes) + message.MaxNoteBytes + 128 + wire.RunBytes

// Accepted writes the answer to an order.
func (c *Command) Accepted(w wire.Writer, firm, book, author *Name, number message.OrderNumber) wire.Writer {
	fields := book.fields | c.Fields&(ofLevel|AllOrNothing) | when(c.Show != 0, Show) | when(c.MinPart != 0, minPart) | author.fields
	fields += fields & clientOrderID // an accepted has via in that place
	w = w.Uint8(uint8(Order)).Varint(uint64(fields)).Run(&firm.run).Uint64(uint64(c.ID)).Uint64(uint64(number)).Run(&book.run)
	w = w.Uint8(uint8(c.Side)).Uint8(uint8(c.Kind)).Uint64(uint64(c.Level)).Uint64(uint64(c.Quantity))
	if c.Show != 0 {
		w = w.Uint64(uint64(c.Show))
	}
	if c.MinPart != 0 {
		w = w.Uint64(uint64(c.MinPart))
	}
	return w.Run(&author.run)
}

// Amended writes the answer to an amendment.
func Amended(w wire.Writer, firm, author *Name, id message.ID, number message.OrderNumber, byRate bool, level unit.Level, open unit.Nominal) wire.Writer {
	quoted := Price
	if byRate {
		quoted = Rate
	}
	w = w.Uint8(uint8(Amend)).Uint8(uint8(quoted/Rate | author.fields/(trader>>2))).Run(&firm.run)
	return w.Uint64(uint64(id)).Uint64(uint64(number)).Uint64(uint64(level)).Uint64(uint64(open)).Run(&author.run)
}

// Cancelled writes the end of an order.
func Cancelled(w wire.Writer, firm, author *Name, id message.ID, number message.OrderNumber, open unit.Nominal, reason message.Ending) wire.Writer {
	w = w.Uint8(uint8(Cancel)).Uint8(uint8(author.fields / trader)).Run(&firm.run)
	return w.Uint64(uint64(id)).Uint64(uint64(number)).Uint64(uint64(open)).Uint8(uint8(reason)).Run(&author.run)
}
