package history

import (
	"fmt"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// PlantedFault runs after each command. Only a test's program sets it, since no real command is known to panic.
var PlantedFault func(m Machine, record []byte)

// Fault is a panic of the venue, with the command that it had in hand.
type Fault struct {
	Seq   sequencer.Seq
	Stack []byte

	commandType, sender string
	cause               any
}

func (f *Fault) Error() string {
	return fmt.Sprintf("command %d (%s, from %s) halts the venue: %v; tenor refuse can take it out", f.Seq, f.commandType, f.sender, f.cause)
}

// Unwrap returns what the venue panicked with, if that is an error.
func (f *Fault) Unwrap() error {
	err, _ := f.cause.(error)
	return err
}

// Halt makes it a sequencer.Halter. From then on Err gives the same error, so the state is not stored.
func (m Machine) Halt(r sequencer.Record, cause any, stack []byte) error {
	origin, encoded, _ := message.SplitOrigin(r.Command) // a record without an origin has no type either
	err := &replay.StateError{Seq: r.Seq, Err: &Fault{r.Seq, stack, typeOf(encoded), m.senderOf(origin), cause}}
	m.Abandon(err)
	return err
}

// typeOf decodes nothing, since that may be what panicked.
func typeOf(encoded []byte) string {
	for _, command := range message.Commands() {
		if len(encoded) != 0 && command.Append(nil)[0] == encoded[0] {
			return command.Type()
		}
	}
	return "of no known type"
}

func (m Machine) senderOf(origin message.Origin) string {
	if origin.Link == 0 {
		return "the venue itself, on no link"
	}
	name := m.LinkNameOf(origin.Link)
	return fmt.Sprintf("user %s on link %s, as its number %d", name.User, name.Link, origin.Number)
}
