package kernel

import (
	"encoding/binary"
	"iter"
	"slices"
	"unsafe"

	"github.com/zeebo/xxh3"

	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Record is one event as a venue wrote it.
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

// Records splits what a venue appended. Each Event shares events.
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
			rest = rest[size:]
			if !yield(record) {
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
}

// SetOrigin says what the events from now on answer. A timer's answer the zero Origin.
func (k *Kernel) SetOrigin(origin message.Origin) { k.out.origin = origin }

// Emit moves its event to the heap. The order path therefore uses Room and Answer.
func (k *Kernel) Emit(to Audience, event message.Event) { k.Post(to, event.Append(k.Blank())) }

// Blank returns the events so far, and room for the next one's header.
func (k *Kernel) Blank() []byte {
	return slices.Grow(k.out.events, headerBytes)[:len(k.out.events)+headerBytes]
}

// Room returns where an event of package flat goes.
func (k *Kernel) Room() wire.Writer {
	const room = headerBytes + flat.MostBytes
	o := &k.out
	if cap(o.events)-len(o.events) < room {
		// Doubling touches less new memory than append's own growth.
		o.events = append(o.events, make([]byte, len(o.events)+room)...)[:len(o.events)]
	}
	return wire.After(o.events, headerBytes)
}

// Answer posts to one firm the event that was written in Room.
func (k *Kernel) Answer(to FirmID, written wire.Writer) { k.post(Audience{First: to}, written) }

// Post fills in the header of the event that was appended to Blank.
func (k *Kernel) Post(to Audience, events []byte) {
	events = slices.Grow(events, 1) // so that its end is inside it
	k.out.events = events[:len(k.out.events)]
	k.post(to, wire.After(events, 0))
}

func (k *Kernel) post(to Audience, written wire.Writer) {
	o := &k.out
	start, end := len(o.events), int(written.Offset(o.events))
	h := (*[headerBytes]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(o.events)), start))
	o.events = o.events[:end]
	le.PutUint32(h[atSize:], uint32(end-start))
	le.PutUint64(h[atSeq:], uint64(k.Seq))
	le.PutUint32(h[atIndex:], o.index)
	le.PutUint64(h[atTime:], uint64(k.Now))
	le.PutUint32(h[atLink:], uint32(o.origin.Link))
	le.PutUint64(h[atNumber:], uint64(o.origin.Number))
	le.PutUint16(h[atFirst:], uint16(to.First))
	le.PutUint16(h[atSecond:], uint16(to.Second))
	h[atFlags] = byte(to.Flags)
	o.index++
}

// PostRefusal keeps the subject out of the digest. It is a piece of the wording,
// which is free to change, so the digest takes the event without it.
func (k *Kernel) PostRefusal(to Audience, rejected *message.Rejected) {
	o, unworded := &k.out, *rejected
	start, index := len(o.events), o.index
	unworded.Subject = ""
	k.Post(to, unworded.Append(k.Blank()))
	o.events, o.index = k.End()[:start], index
	k.Post(to, rejected.Append(k.Blank()))
	o.digested = len(o.events)
}

// End takes the command's events into the digest, and returns them after what Begin was given.
func (k *Kernel) End() (events []byte) {
	o := &k.out
	if len(o.events) > o.digested {
		k.Digest = xxh3.HashSeed(o.events[o.digested:], k.Digest)
	}
	events, o.events = o.events, nil
	return events
}
