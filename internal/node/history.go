package node

import (
	"context"
	"errors"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// Replay gives the events in a journal's directory, and changes nothing there.
func Replay(ctx context.Context, dir string, span replay.Range, emit Listener) error {
	return reading(dir, func(j *journal.Journal) error { return replayEvents(ctx, j, span, emit) })
}

// Verify checks everything in a journal's directory, and changes nothing there.
func Verify(ctx context.Context, dir string) (report replay.Report, err error) {
	err = reading(dir, func(j *journal.Journal) (err error) {
		report, err = replay.Verify(ctx, j, load)
		return err
	})
	return report, err
}

// Time lets replay start from a journal that holds only a snapshot.
func (m *machine) Time() sequencer.Time { return sequencer.Time(m.Orders(message.Book{}).Time) }

func reading(dir string, read func(*journal.Journal) error) error {
	j, err := journal.Open(dir, journal.Options{ReadOnly: true})
	if err != nil {
		return err
	}
	return errors.Join(read(j), j.Close())
}

func replayEvents(ctx context.Context, j *journal.Journal, span replay.Range, emit Listener) error {
	_, err := replay.Events(ctx, j, load, span, func(last sequencer.Seq, events []byte) error { return emit(message.Seq(last), events) })
	return err
}
