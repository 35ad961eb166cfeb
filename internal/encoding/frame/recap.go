package frame

import (
	"fmt"

	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/message"
)

// Subject is what a recap is of.
type Subject uint8

// The subjects.
const (
	OfMarkets Subject = iota + 1
	OfSecurities
	OfBaskets
	OfOrders
	OfOffers
	OfRequests
	OfTrades
)

// Recap asks for a page of the venue's state.
type Recap struct {
	Of          Subject
	After       uint64
	Participant message.Participant
	Link        message.Label
	ISIN        message.ISIN
}

// Append appends the frame.
func (r Recap) Append(b []byte) []byte {
	start := len(b)
	b = le.AppendUint64(append(AppendEmpty(b, TypeRecap), byte(r.Of)), r.After)
	return Finish(wire.AppendText(wire.AppendText(wire.AppendText(b, string(r.Participant)), string(r.Link)), string(r.ISIN)), start)
}

// Check reports a name that is too long.
func (r Recap) Check() error {
	if max(len(r.Participant), len(r.Link), len(r.ISIN)) > message.MaxNameBytes {
		return fmt.Errorf("a recap has a name of more than %d bytes", message.MaxNameBytes)
	}
	return nil
}

// ParseRecap reads a body.
func ParseRecap(body []byte) (Recap, error) {
	r := wire.NewReader(body)
	request := Recap{Subject(r.Uint8()), r.Uint64(), message.Participant(r.Text()), message.Label(r.Text()), message.ISIN(r.Text())}
	if err := request.Check(); err != nil {
		return request, err
	}
	return request, exact("recap", &r)
}

// Recapped answers a Recap with events in binary, as of Seq.
type Recapped struct {
	Seq     message.Seq
	Next    uint64
	Refusal message.Note
	Events  []string
}

// Append appends the frame.
func (r Recapped) Append(b []byte) []byte {
	start := len(b)
	b = le.AppendUint64(le.AppendUint64(AppendEmpty(b, TypeRecapped), uint64(r.Seq)), r.Next)
	b = le.AppendUint32(wire.AppendText(b, string(r.Refusal)), uint32(len(r.Events)))
	for _, event := range r.Events {
		b = wire.AppendText(b, event)
	}
	return Finish(b, start)
}

// ParseRecapped reads a body.
func ParseRecapped(body []byte) (Recapped, error) {
	r := wire.NewReader(body)
	answer := Recapped{Seq: message.Seq(r.Uint64()), Next: r.Uint64(), Refusal: message.Note(r.Text())}
	for count := r.Uint32(); count > 0 && r.Err() == nil; count-- {
		answer.Events = append(answer.Events, r.Text())
	}
	return answer, malformed("recapped", &r)
}
