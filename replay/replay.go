// Package replay rebuilds a state machine from its journal: to restart, to give
// the events of any stretch of history again, or to verify the journal.
//
// While the machine runs, its owner stores checkpoints of its digest and snapshots
// of its state in the journal, as the example does. Snapshots shorten a replay, and
// checkpoints hold it to the events that the machine first gave. Neither is needed
// for the state to be right.
package replay

import (
	"context"
	"iter"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

// Machine is a state machine that can be checked and saved. If its Apply halts by
// panicking with an error of its own, replay ends with a [*StateError].
type Machine interface {
	sequencer.Machine
	// Digest covers every event so far, and is what a checkpoint records.
	Digest() uint64
	// Time returns the time of the last command, or 0 before the first.
	Time() sequencer.Time
	// Snapshot returns the whole state, the digest and the time included. Equal
	// states give equal bytes.
	Snapshot() []byte
	// Err returns nil until Apply has had a command that it cannot interpret, as when
	// a later release wrote the journal. Replay then stops with that error, and gives
	// neither the Machine nor the events of that command's batch.
	Err() error
}

// History is what replay reads: a *journal.Journal, whose methods these are, or a
// copy of one in another form.
type History interface {
	Base() journal.Point
	Last() journal.Seq
	Batches(from journal.Seq) iter.Seq2[journal.Batch, error]
	Checkpoints(from journal.Seq) iter.Seq2[journal.Checkpoint, error]
	Snapshots() ([]journal.Seq, error)
	Snapshot(seq journal.Seq) ([]byte, error)
	Check() error
}

// Loader makes a new Machine from a snapshot, or in the empty state from nil.
//
// A snapshot that it fails on is a *journal.MismatchError, and an older one is tried, unless
// the error wraps journal.ErrNewerFormat. That ends the replay.
type Loader[M Machine] func(snapshot []byte) (M, error)

// Position is where a Machine stands: its last command, that command's time, and
// its digest. Seq and Time are 0 before the first command.
type Position struct {
	Seq    sequencer.Seq
	Time   sequencer.Time
	Digest uint64
}

// Recovery says how Recover went.
type Recovery struct {
	Position
	// Snapshot is the command whose snapshot was used, or 0 if none was.
	Snapshot sequencer.Seq
	// Skipped says what was wrong with each snapshot passed over, newest first.
	Skipped []error
}

// Recover returns the Machine as it was after the journal's last command.
//
// It starts from the newest snapshot that is intact, loads, and agrees with the
// checkpoint at the same command if there is one. It then applies the rest, and
// fails with a *journal.MismatchError at the first checkpoint that disagrees. It reads the
// history before the snapshot only then, to see that the hash chain is sound. A journal
// with a base has no history to fall back on, so there a lack of good snapshots is an error.
func Recover[M Machine](ctx context.Context, h History, load Loader[M]) (M, Recovery, error) {
	return reach(ctx, h, load, Range{From: never}.within(lastSeq(h)))
}

// reach plays to the end of b, and keeps no events.
func reach[M Machine](ctx context.Context, h History, load Loader[M], b bounds) (M, Recovery, error) {
	var none M
	machine, recovery, err := restore(h, load, b)
	if err != nil {
		return none, recovery, err
	}
	p := player{machine: machine, at: recovery.Position, bounds: b}
	err = p.play(ctx, h)
	recovery.Position = p.at
	if err != nil {
		return none, recovery, unlessAltered(h, err)
	}
	return machine, recovery, nil
}

// Log returns j as a sequencer's log.
func Log(j *journal.Journal) sequencer.Log { return journalLog{j} }

type journalLog struct{ journal *journal.Journal }

func (l journalLog) Append(b sequencer.Batch) error {
	return l.journal.Append(journal.Seq(b.First), b.Count, b.Data)
}

func lastSeq(h History) sequencer.Seq { return sequencer.Seq(h.Last()) }

func baseSeq(h History) sequencer.Seq { return sequencer.Seq(h.Base().Last) }
