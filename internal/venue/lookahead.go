package venue

import (
	"unsafe"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/prefetch"
	"github.com/tenor/tenor/message"
)

// lookahead is a ring of the commands that Expect has been told of, by seq. It is
// no longer than it must be, since it competes for the nearest cache.
type lookahead [prefetch.Lookahead + 1]expected

type expected struct {
	seq    message.Seq
	record []byte
	decoded
}

// Expect tells the venue of a record that Apply will get soon, best some 16 commands
// later. The venue decodes it, and has the processor prefetch what it will need. That
// changes no result, but the record must not change until it is applied.
func (v *Venue) Expect(seq message.Seq, record []byte) {
	e := v.ahead.at(seq)
	e.seq, e.record = seq, record
	e.decode(record)
	firm := v.members.Prefetch(e.origin.Link)
	if firm == 0 && e.command != nil {
		firm = v.firmNamedIn(e.command)
	}
	e.hint = v.orders.Prefetch(firm, e.command)
}

func (v *Venue) firmNamedIn(command message.Command) kernel.FirmID {
	_, participant, _ := v.routes.of(command)
	if f := v.members.FirmNamed(participant); f != nil {
		return f.ID
	}
	return 0
}

func (x *lookahead) at(seq message.Seq) *expected { return &x[seq%message.Seq(len(x))] }

// find returns what Expect made of a record, or nil.
func (x *lookahead) find(seq message.Seq, record []byte) *decoded {
	if e := x.at(seq); e.seq == seq && unsafe.SliceData(e.record) == unsafe.SliceData(record) && len(e.record) == len(record) && len(record) != 0 {
		return &e.decoded
	}
	return nil
}
