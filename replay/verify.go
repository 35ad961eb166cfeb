package replay

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

// StateChecker is a Machine that can look through its whole state. Verify has it do so
// at every snapshot, and at the end.
type StateChecker interface {
	// CheckState returns what is untrue that must always be true. It changes nothing.
	CheckState() error
}

// Report says how far Verify came, and how much it found sound on the way.
type Report struct {
	Position
	// These count what was replayed or compared.
	Batches, Checkpoints, Snapshots int
}

// Verify checks the journal's hash chain, and then replays it from the first
// command, holding the Machine to every checkpoint and every snapshot. A snapshot
// is loaded and written again before it is compared, so an older format passes.
// A journal with a base is replayed from the snapshot there, which is taken on trust.
//
// A fault is a *journal.DamageError, and of several it is the earliest. It holds a
// *journal.MismatchError if the journal is intact and the Machine disagrees with it. Any
// other error, such as a [*StateError], means that the journal could not be judged.
func Verify[M Machine](ctx context.Context, h History, load Loader[M]) (Report, error) {
	if err := ctx.Err(); err != nil {
		return Report{}, err
	}
	until := lastSeq(h)
	snapshots, listing := h.Snapshots()
	fault := earliest(h.Check(), listing, checkNoneBeyond(h, snapshots))
	if known, damaged := errors.AsType[*journal.DamageError](fault); damaged {
		// Replay may yet find an earlier one.
		until = min(until, sequencer.Seq(max(known.Seq, 1))-1)
	} else if fault != nil {
		return Report{}, fault
	}
	machine, start, err := loadBase(h, load)
	if err != nil {
		return Report{}, earliest(fault, err)
	}

	var report Report
	snapshots = slices.DeleteFunc(snapshots, func(seq journal.Seq) bool { return seq < h.Base().Last })
	p := player{machine: machine, at: start, bounds: bounds{from: never, until: until, untilTime: endOfTime}, snapshots: snapshots}
	alike := start.Seq
	p.checkSnapshot = func(seq sequencer.Seq) error {
		if err := checkState(machine, seq); err != nil {
			return err
		}
		err := compareSnapshot(h, load, machine, seq, alike, p.checkpoints.agreed)
		if errors.Is(err, journal.ErrNoSnapshot) {
			return nil // pruned since it was listed
		}
		if err == nil {
			report.Snapshots++
			alike, p.checkpoints.agreed = seq, seq
		}
		return err
	}
	if err = p.play(ctx, h); err == nil {
		err = checkState(machine, p.at.Seq)
	}
	report.Position, report.Batches, report.Checkpoints = p.at, p.batches, p.checkpoints.held
	return report, earliest(fault, err)
}

// compareSnapshot holds the Machine to the snapshot of its last command. The two states
// were last the same at command alike, and the two digests at command agreed.
func compareSnapshot[M Machine](h History, load Loader[M], replayed M, seq, alike, agreed sequencer.Seq) error {
	loaded, err := loadSnapshot(h, load, seq)
	switch {
	case err != nil:
		return err
	case loaded.Digest() != replayed.Digest():
		return mismatch(agreed, seq, "the snapshot differs from replay, with digest %016x for %016x", loaded.Digest(), replayed.Digest())
	case !bytes.Equal(loaded.Snapshot(), replayed.Snapshot()):
		return mismatch(alike, seq, "the snapshot differs from the state that replay gives")
	}
	return checkState(loaded, seq) // what loading rebuilds is in no snapshot
}

func checkState(machine Machine, seq sequencer.Seq) error {
	if checker, can := machine.(StateChecker); can {
		if err := checker.CheckState(); err != nil {
			return &StateError{seq, err}
		}
	}
	return nil
}
