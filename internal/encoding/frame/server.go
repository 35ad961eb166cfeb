package frame

import (
	"time"

	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Welcome accepts a login.
type Welcome struct {
	Heartbeat time.Duration  // in whole milliseconds
	Last      message.Number // of the link's commands
	Seq       message.Seq    // of the venue's
	Epoch     message.Epoch  // left out while there is none
}

// Append appends the frame.
func (w Welcome) Append(b []byte) []byte {
	start := len(b)
	b = le.AppendUint32(AppendEmpty(b, TypeWelcome), uint32(w.Heartbeat.Milliseconds()))
	b = le.AppendUint64(le.AppendUint64(b, uint64(w.Last)), uint64(w.Seq))
	if w.Epoch != 0 {
		b = le.AppendUint64(b, uint64(w.Epoch))
	}
	return Finish(b, start)
}

// ParseWelcome reads a body.
func ParseWelcome(body []byte) (Welcome, error) {
	r := wire.NewReader(body)
	w := Welcome{Heartbeat: time.Duration(r.Uint32()) * time.Millisecond, Last: message.Number(r.Uint64()), Seq: message.Seq(r.Uint64())}
	if rest := r; rest.Uint64() != 0 && rest.Err() == nil {
		w.Epoch = message.Epoch(r.Uint64())
	}
	return w, malformed("welcome", &r)
}

// Event is the body of an event frame, and of a trade frame, whose Number is 0.
type Event struct {
	message.Stamp
	Number message.Number
	Event  []byte
}

const eventHeadBytes = 28

// BeginEvent appends the head of an event or trade frame. The caller appends the
// event, and calls Finish.
func BeginEvent(b []byte, t Type, stamp message.Stamp, number message.Number) []byte {
	b = le.AppendUint32(le.AppendUint64(AppendEmpty(b, t), uint64(stamp.Seq)), stamp.Index)
	return le.AppendUint64(le.AppendUint64(b, uint64(stamp.Time)), uint64(number))
}

// ParseEvent reads a body.
func ParseEvent(body []byte) (Event, error) {
	if len(body) <= eventHeadBytes {
		return Event{}, cutShort("event")
	}
	stamp := message.Stamp{Seq: message.Seq(le.Uint64(body)), Index: le.Uint32(body[8:]), Time: unit.Time(le.Uint64(body[12:]))}
	return Event{stamp, message.Number(le.Uint64(body[20:])), body[eventHeadBytes:]}, nil
}

// Ack says that the link's commands up to Number are durable, and that the
// client has been sent all its events up to the last of command Seq.
type Ack struct {
	Number message.Number
	Seq    message.Seq
}

// Append appends the frame.
func (a Ack) Append(b []byte) []byte {
	return Finish(le.AppendUint64(le.AppendUint64(AppendEmpty(b, TypeAck), uint64(a.Number)), uint64(a.Seq)), len(b))
}

// ParseAck reads a body.
func ParseAck(body []byte) (Ack, error) {
	r := wire.NewReader(body)
	a := Ack{message.Number(r.Uint64()), message.Seq(r.Uint64())}
	return a, malformed("ack", &r)
}

// AppendHeartbeat appends the server's heartbeat, whose seq means what an Ack's does.
func AppendHeartbeat(b []byte, seq message.Seq) []byte {
	return Finish(le.AppendUint64(AppendEmpty(b, TypeHeartbeat), uint64(seq)), len(b))
}

// ParseHeartbeat reads a body.
func ParseHeartbeat(body []byte) (message.Seq, error) {
	r := wire.NewReader(body)
	seq := message.Seq(r.Uint64())
	return seq, malformed("heartbeat", &r)
}

// Subscribed answers Subscribe. It follows the depth of every book as of Seq,
// unless it has a Refusal.
type Subscribed struct {
	Seq message.Seq
	Topic
	Refusal message.Note
}

// Append appends the frame.
func (s Subscribed) Append(b []byte) []byte {
	start := len(b)
	b = s.append(le.AppendUint64(AppendEmpty(b, TypeSubscribed), uint64(s.Seq)))
	return Finish(wire.AppendText(b, string(s.Refusal)), start)
}

// ParseSubscribed reads a body.
func ParseSubscribed(body []byte) (Subscribed, error) {
	r := wire.NewReader(body)
	s := Subscribed{message.Seq(r.Uint64()), readTopic(&r), message.Note(r.Text())}
	return s, malformed("subscribed", &r)
}

// Depth carries a message.Depth in binary, as of Seq.
type Depth struct {
	Seq         message.Seq
	Participant message.Participant // for which it is screened
	Event       []byte
}

// Append appends the frame.
func (d Depth) Append(b []byte) []byte {
	start := len(b)
	b = append(le.AppendUint64(AppendEmpty(b, TypeDepth), uint64(d.Seq)), byte(len(d.Participant)))
	return Finish(append(append(b, d.Participant...), d.Event...), start)
}

// ParseDepth reads a body.
func ParseDepth(body []byte) (Depth, error) {
	const atName = 9 // a name's length takes one byte
	if len(body) < atName || len(body) <= atName+int(body[atName-1]) {
		return Depth{}, cutShort("depth")
	}
	atEvent := atName + int(body[atName-1])
	return Depth{message.Seq(le.Uint64(body)), message.Participant(body[atName:atEvent]), body[atEvent:]}, nil
}
