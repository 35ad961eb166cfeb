// Package history looks back: at a venue's books as they stood, and at the whole
// story of an order or a trade.
package history

import (
	"context"
	"fmt"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

// Machine fits a venue to the sequencer and to replay.
type Machine struct{ *venue.Venue }

// Load is the replay.Loader of a venue.
func Load(snapshot []byte) (Machine, error) {
	v, err := venue.Restore(snapshot)
	return Machine{v}, err
}

// Apply carries out one command.
func (m Machine) Apply(events []byte, seq sequencer.Seq, at sequencer.Time, record []byte) []byte {
	events = m.Venue.Apply(events, message.Seq(seq), unit.Time(at), record)
	if PlantedFault != nil {
		PlantedFault(m, record)
	}
	return events
}

// Expect makes it a sequencer.Expecter.
func (m Machine) Expect(seq sequencer.Seq, record []byte) { m.Venue.Expect(message.Seq(seq), record) }

// CheckState makes it a replay.StateChecker.
func (m Machine) CheckState() error { return m.Check() }

// Time returns the time of the last command.
func (m Machine) Time() sequencer.Time { return sequencer.Time(m.Now()) }

// At returns the venue as it was at the end of until, which the history must reach.
func At(ctx context.Context, h replay.History, until replay.Range) (Machine, replay.Position, error) {
	if err := CheckReaches(h, until); err != nil {
		return Machine{}, replay.Position{}, err
	}
	return replay.At(ctx, h, Load, until)
}

// Replay gives the events in span, batch by batch.
func Replay(ctx context.Context, h replay.History, span replay.Range, emit func(last message.Seq, events []byte) error) error {
	_, err := replay.Events(ctx, h, Load, span, func(last sequencer.Seq, events []byte) error { return emit(message.Seq(last), events) })
	return err
}

// CheckReaches returns an error if until names a command beyond the last of h.
func CheckReaches(h replay.History, until replay.Range) error {
	if journal.Seq(until.Until) > h.Last() {
		return fmt.Errorf("there is no command %d: the history ends at command %d", until.Until, h.Last())
	}
	return nil
}
