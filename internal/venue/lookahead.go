package venue

import (
	"unsafe"

	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/orders"
	"github.com/tenor/tenor/internal/venue/prefetch"
	"github.com/tenor/tenor/message"
)

// lookahead is a ring of the commands that Expect has been told of, by seq.
type lookahead [2 * prefetch.Lookahead]expected

// hintLead is how many commands go by while the slot of an order's name is fetched.
const hintLead = 2

type expected struct {
	seq    message.Seq
	record *byte
	bytes  int
	hint   orders.Hint
	firm   kernel.FirmID
	flat.Command
}

// Expect tells the venue of a record that Apply will get soon, best some 16 commands
// later. The venue reads it, and has the processor prefetch what it will need. That
// changes no result, but the record must not change until it is applied.
func (v *Venue) Expect(seq message.Seq, record []byte) {
	e := v.ahead.at(seq)
	e.seq, e.record, e.bytes = seq, unsafe.SliceData(record), len(record)
	e.Read(record)
	if e.Type == flat.Order {
		e.hint = v.orders.HintFor(&e.Command)
	}
	if f := v.members.OwnFirmOn(e.Origin.Link); f != nil {
		e.firm = f.ID
	} else if e.Type != flat.None {
		e.firm = v.firmNamed(e.Participant)
	}
	if e = v.ahead.at(seq - hintLead); e.Type != flat.None {
		v.orders.Prefetch(e.firm, &e.Command, e.hint)
	}
}

func (v *Venue) firmNamed(name message.Participant) kernel.FirmID {
	if f := v.members.FirmNamed(name); f != nil {
		return f.ID
	}
	return 0
}

func (x *lookahead) at(seq message.Seq) *expected { return &x[seq%message.Seq(len(x))] }

// find returns what Expect made of a record, or nil.
func (x *lookahead) find(seq message.Seq, record []byte) *expected {
	if e := x.at(seq); e.seq == seq && e.record == unsafe.SliceData(record) && e.bytes == len(record) {
		return e
	}
	return nil
}
