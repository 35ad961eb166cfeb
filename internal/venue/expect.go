package venue

import (
	"unsafe"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/prefetch"
	"github.com/tenor/tenor/message"
)

// expectations is a ring of the commands that Expect has been told of, by seq.
type expectations [2 * prefetch.Lookahead]expected

type expected struct {
	seq     message.Seq
	record  []byte
	command message.Command // nil if it does not decode
	book    *orderBook      // that an order names, if that was known
	decoder message.Decoder
}

// Expect tells the venue of a record that Apply will get soon, best some 16 commands
// later. The venue decodes it, and has the processor fetch what it will need. That
// changes no result, but the record must not change until it is applied.
func (v *Venue) Expect(seq message.Seq, record []byte) {
	e := v.expected.at(seq)
	origin, encoded, _ := message.SplitOrigin(record) // Apply meets any fault again
	e.seq, e.record, e.book = seq, record, nil
	e.command, _ = e.decoder.Decode(encoded)
	var visit book.Visit
	var participant message.Participant
	switch c := e.command.(type) {
	case *message.Amend:
		participant, visit.ID, visit.Moves, visit.Limit = c.Participant, book.ID(c.ID), c.IsSet(), c.Level()
	case *message.Cancel:
		participant, visit.ID = c.Participant, book.ID(c.ID)
	case *message.Order:
		participant, visit.ID, visit.Moves, visit.Limit = c.Participant, book.ID(c.ID), true, c.Level()
		if known := v.books.named(&c.Book); known.book != nil {
			e.book, visit.Book, visit.Side, visit.Takes = known.book, known.orders, book.Side(c.Side), !canRest(c.Kind)
			e.book.prefetch()
		}
	}
	if f := v.likelyFirm(origin.Link, participant); f != nil {
		visit.Firm = book.Firm(f.id)
	}
	if tag := v.pool.Expect(&visit); int(tag) < len(v.books.byTag) && v.books.byTag[tag] != nil {
		v.books.byTag[tag].prefetch()
	}
}

func (b *orderBook) prefetch() {
	prefetch.Four(prefetch.Of(b), prefetch.Of(&b.rules), prefetch.Of(&b.name), prefetch.Of(&b.name.Against))
}

func (v *Venue) likelyFirm(id message.LinkID, name message.Participant) *firm {
	if at := uint(id - 1); at < uint(len(v.links)) && v.links[at].user.soleFirm != nil {
		return v.links[at].user.soleFirm
	}
	return v.names.firms[name]
}

func (x *expectations) at(seq message.Seq) *expected { return &x[seq%message.Seq(len(x))] }

// find returns what Expect made of a record, or nil.
func (x *expectations) find(seq message.Seq, record []byte) *expected {
	if e := x.at(seq); e.seq == seq && unsafe.SliceData(e.record) == unsafe.SliceData(record) && len(e.record) == len(record) && e.command != nil {
		return e
	}
	return nil
}

func (x *expectations) forgetBooks() {
	for i := range x {
		x[i].book = nil
	}
}
