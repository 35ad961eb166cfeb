package flat

import (
	"encoding/binary"
	"unsafe"

	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/message"
)

// Spelling is a book's name as it is encoded.
type Spelling struct {
	Fields Fields
	Bytes  string
}

// Speller spells names. The zero Speller is ready.
type Speller struct{ buffer []byte }

// Spell returns a spelling that is valid until the next call.
func (s *Speller) Spell(name *message.Book) Spelling {
	s.buffer = (&message.GetDepth{Book: *name}).Append(s.buffer[:0]) // a code, a mask and the book
	mask, size := binary.Uvarint(s.buffer[1:])
	bytes := s.buffer[1+size:]
	return Spelling{Fields(mask), unsafe.String(&bytes[0], len(bytes))}
}

// Name is a participant, a book or an author, encoded once for all the events that have it.
// The zero Name is the author of nobody.
type Name struct {
	fields Fields
	run    wire.Run
}

// SetParticipant makes it a firm's.
func (n *Name) SetParticipant(name message.Participant) {
	var room [1 + message.MaxNameBytes]byte
	n.run.Set(wire.AppendText(room[:0], string(name)))
}

// IsParticipant reports whether it is a firm's. It may say no for a very long name.
func (n *Name) IsParticipant(name message.Participant) bool { return n.run.IsText(string(name)) }

// SetBook makes it a book's.
func (n *Name) SetBook(s Spelling) {
	n.fields = s.Fields
	n.run.Set(unsafe.Slice(unsafe.StringData(s.Bytes), len(s.Bytes)))
}

// SetAuthor makes it an author's.
func (n *Name) SetAuthor(a message.Author) {
	var room [2 * (1 + message.MaxNameBytes)]byte
	encoded := room[:0]
	if a.Trader != "" {
		encoded = wire.AppendText(encoded, string(a.Trader))
	}
	if a.Algorithm != "" {
		encoded = wire.AppendText(encoded, string(a.Algorithm))
	}
	if a.ClientOrderID != "" {
		encoded = wire.Counted(wire.AppendText(encoded, string(a.ClientOrderID)), len(encoded))
	}
	n.fields = authorFields(a) | when(a.ClientOrderID != "", clientOrderID)
	n.run.Set(encoded)
}
