// Package message defines the commands that a venue takes and the events that
// it gives, with their binary and JSON forms.
//
// Each message is one struct, used by pointer. Build a [Command] as a literal, and
// tell one [Event] from another with a type switch. A field is optional if it is an
// [Optional] or is tagged omitempty. One tagged "-" is the venue's to fill: leave it
// zero. docs/messages.md has the same messages by their JSON names.
//
//   - Orders: [Order], [Amend], [Cancel] and [CancelAll] give [Accepted], [Amended] and [Cancelled].
//   - Quotes and negotiation: [Quote], [Take], [RFQ], [QuoteRFQ], [MakeOffer] and [AcceptOffer].
//   - Trades: a [Match] is followed by its [Confirmation] or by [Void]. [Propose] and [Terminate] change one.
//   - Setting up: [AddMarket], [AddSecurity], [SetPrice], [AddParticipant] and [SetUser].
//   - Any command can give [Rejected] instead.
//
// Later releases add messages, optional fields and values of choices such as
// [Reason]. So name the fields in a literal, and give each switch a default.
package message

//go:generate go run ../internal/encoding/wire/gen -share -reference ../docs/messages.md -manual ../internal/encoding/manual

import (
	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/unit"
)

// Message is a [Command] or an [Event]. Only this package has types of them.
type Message interface {
	// Type is the message's name in JSON.
	Type() string
	// Append appends the message in binary: its code, then its fields.
	Append(b []byte) []byte
	code() byte
}

// Command is an input to the venue.
type Command interface {
	Message
	// Check reports what is wrong with the command whatever the venue's state.
	Check() error
	readCommand(c wire.Cursor) wire.Cursor
}

// Event is something that a command or a timer caused.
type Event interface {
	Message
	readEvent(c wire.Cursor) wire.Cursor
}

// ParticipantOf returns the participant that a command names, if it names one.
func ParticipantOf(command Command) Participant {
	if named, ok := command.(interface{ participant() Participant }); ok {
		return named.participant()
	}
	return ""
}

// IDOf returns the participant's own id in a command, if it has one.
func IDOf(command Command) ID {
	if named, ok := command.(interface{ id() ID }); ok {
		return named.id()
	}
	return 0
}

// Seq numbers the commands in a journal, from 1.
type Seq uint64

// Stamp names an event and says when it happened.
type Stamp struct {
	Seq   Seq       // of the command that caused it
	Index uint32    // its place among that command's events, from 0
	Time  unit.Time // the command's time, or the time a timer was due
}

// Optional is a field for which zero is not the same as absent. The zero Optional
// is absent, and [Some] makes one that is not.
type Optional[T any] struct {
	Value T
	Set   bool
}

// Some returns an Optional that is set.
func Some[T any](value T) Optional[T] { return Optional[T]{value, true} }

// Or returns the value if it is set, and otherwise the fallback.
func (o Optional[T]) Or(fallback T) T {
	if o.Set {
		return o.Value
	}
	return fallback
}

// Commands returns an empty command of every type, in the order of their codes.
func Commands() []Command { return every(newCommand) }

// Events returns an empty event of every type, in the order of their codes.
func Events() []Event { return every(newEvent) }

func every[M comparable](create func(code byte) M) (all []M) {
	var none M
	for code := range 256 {
		if m := create(byte(code)); m != none {
			all = append(all, m)
		}
	}
	return all
}
