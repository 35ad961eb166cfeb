package history

import (
	"cmp"
	"context"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// Applied is a journaled command, with what its events do not repeat.
type Applied struct {
	Record []byte
	Sender message.User        // none if it came on no link
	Rules  message.RuleVersion // once it was applied
	Events []byte              // those of the timers that were due, too
}

// Command returns nil for a record that cannot be read.
func (a *Applied) Command() message.Command {
	_, encoded, _ := message.SplitOrigin(a.Record) // if that fails, so does the next
	command, err := message.DecodeCommand(encoded)
	if err != nil {
		return nil
	}
	return command
}

// Applied describes the command that the venue has just carried out.
func (m Machine) Applied(record, events []byte) Applied {
	return Applied{record, m.Sender(), m.Rules(), events}
}

// watched is a Machine that tells of each command.
type watched struct {
	Machine
	relay *relay
}

func (w watched) Apply(events []byte, seq sequencer.Seq, at sequencer.Time, record []byte) []byte {
	from := len(events)
	events = w.Machine.Apply(events, seq, at, record)
	w.relay.add(w.Applied(record, events[from:]))
	return events
}

// EachCommand replays a whole history, and meanwhile calls visit on another goroutine. What
// visit gets is valid only during the call, and may come before the checkpoint that covers
// it, so it is not to be used after an error.
func EachCommand(ctx context.Context, h replay.History, visit func(Applied) error) error {
	return EachCommandAfter(ctx, h, 0, func(Machine) error { return nil }, visit)
}

// EachCommandAfter is EachCommand for the commands after a history's base. It first
// gives begin the venue as it was there, which is valid only during the call.
func EachCommandAfter(ctx context.Context, h replay.History, base message.Seq, begin func(Machine) error, visit func(Applied) error) error {
	r := startRelay(visit)
	load := func(snapshot []byte) (watched, error) {
		m, err := Load(snapshot)
		if err == nil {
			err = begin(m)
		}
		return watched{m, r}, err
	}
	_, err := replay.Events(ctx, h, load, replay.Range{From: sequencer.Seq(base) + 1}, func(sequencer.Seq, []byte) error { return r.failure() })
	return cmp.Or(r.finish(), err)
}
