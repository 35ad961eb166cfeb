package venue

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Audience says who may see an event, besides the operators, who see all.
type Audience struct {
	First, Second FirmID // zero for none; of a trade, the buyer and the seller
	Flags         Flags
}

// Flags qualify an Audience.
type Flags uint8

const (
	// Public events go to every user.
	Public Flags = 1 << iota
	// Reply events go to the link that sent the command.
	Reply
	// Sided events have fields that only one of the two firms may see.
	Sided
	// Disclosed events let each of the two firms see the other's name.
	Disclosed
	// Tape events go on the market's trade feed, without names.
	Tape
)

var (
	toOperators = Audience{}
	toEveryone  = Audience{Flags: Public}
	toSender    = Audience{Flags: Reply}
)

func toFirm(f *firm) Audience { return Audience{First: f.id} }

// Record is one event as Apply wrote it.
type Record struct {
	message.Stamp
	Origin   message.Origin // zero for a timer's event
	Audience Audience
	Event    []byte // for message.DecodeEvent
}

// Where each part of a record's header lies. The digest covers it.
const (
	atSize, atSeq, atIndex, atTime, atLink, atNumber = 0, 4, 12, 16, 24, 28
	atFirst, atSecond, atFlags, headerBytes          = 36, 38, 40, 41
)

var le = binary.LittleEndian

// Records splits what Apply appended. Each Event shares events.
func Records(events []byte) iter.Seq[Record] {
	return func(yield func(Record) bool) {
		for rest := events; len(rest) > 0; {
			h, size := (*[headerBytes]byte)(rest), le.Uint32(rest[atSize:])
			record := Record{
				Stamp:    message.Stamp{Seq: message.Seq(le.Uint64(h[atSeq:])), Index: le.Uint32(h[atIndex:]), Time: unit.Time(le.Uint64(h[atTime:]))},
				Origin:   message.Origin{Link: message.LinkID(le.Uint32(h[atLink:])), Number: message.Number(le.Uint64(h[atNumber:]))},
				Audience: Audience{FirmID(le.Uint16(h[atFirst:])), FirmID(le.Uint16(h[atSecond:])), Flags(h[atFlags])},
				Event:    rest[headerBytes:size],
			}
			if rest = rest[size:]; !yield(record) {
				return
			}
		}
	}
}

// output collects the events of the command in hand.
type output struct {
	events   []byte
	index    uint32
	origin   message.Origin
	digested int // how much of events the digest has taken in

	// A trade's events are built here, so that they never reach the heap.
	match        message.Match
	confirmation message.PrimaryConfirmation
	uti          [maxUTIBytes]byte
}

func (o *output) begin(events []byte) {
	o.events, o.digested, o.index, o.origin = events, len(events), 0, message.Origin{}
}

func (o *output) end() (events []byte) {
	events, o.events = o.events, nil
	return events
}

// emit moves its event to the heap. The order path therefore spells it out, and
// calls its event's own Append.
func (v *Venue) emit(to Audience, event message.Event) { v.post(to, event.Append(v.blank())) }

// blank returns the events so far, and room for the next one's header.
func (v *Venue) blank() []byte {
	return slices.Grow(v.out.events, headerBytes)[:len(v.out.events)+headerBytes]
}

// post fills in the header of the event that was appended to blank.
func (v *Venue) post(to Audience, events []byte) {
	o := &v.out
	start := len(o.events)
	o.events = events
	h := (*[headerBytes]byte)(events[start:])
	le.PutUint32(h[atSize:], uint32(len(events)-start))
	le.PutUint64(h[atSeq:], uint64(v.seq))
	le.PutUint32(h[atIndex:], o.index)
	le.PutUint64(h[atTime:], uint64(v.now))
	le.PutUint32(h[atLink:], uint32(o.origin.Link))
	le.PutUint64(h[atNumber:], uint64(o.origin.Number))
	le.PutUint16(h[atFirst:], uint16(to.First))
	le.PutUint16(h[atSecond:], uint16(to.Second))
	h[atFlags] = byte(to.Flags)
	o.index++
}

// postRefusal keeps the subject out of the digest. It is a piece of the wording,
// which is free to change, so the digest takes the event without it.
func (v *Venue) postRefusal(to Audience, rejected *message.Rejected) {
	o, unworded := &v.out, *rejected
	start, index := len(o.events), o.index
	unworded.Subject = ""
	v.post(to, unworded.Append(v.blank()))
	v.digestEvents()
	o.events, o.index = o.events[:start], index
	v.post(to, rejected.Append(v.blank()))
	o.digested = len(o.events)
}

func (v *Venue) digestEvents() {
	if o := &v.out; len(o.events) > o.digested {
		v.digest, o.digested = xxh3.HashSeed(o.events[o.digested:], v.digest), len(o.events)
	}
}
