package replay

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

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
// A fault is a *journal.DamageError, and of several it is the earliest. Any other
// error means that the journal could not be judged.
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
	p.checkSnapshot = func(seq sequencer.Seq) error {
		err := compareSnapshot(h, load, seq, machine)
		if errors.Is(err, journal.ErrNoSnapshot) {
			return nil // pruned since it was listed
		}
		if err == nil {
			report.Snapshots++
		}
		return err
	}
	err = p.play(ctx, h)
	report.Position, report.Batches, report.Checkpoints = p.at, p.batches, p.checkpoints.held
	return report, earliest(fault, err)
}

func compareSnapshot[M Machine](h History, load Loader[M], seq sequencer.Seq, replayed M) error {
	loaded, err := loadSnapshot(h, load, seq)
	if err != nil {
		return err
	}
	if loaded.Digest() != replayed.Digest() || !bytes.Equal(loaded.Snapshot(), replayed.Snapshot()) {
		return damage(seq, "the snapshot differs from the state that replay gives")
	}
	return nil
}

// earliest returns the first error that is not damage, or else the earliest damage.
func earliest(errs ...error) (first error) {
	var firstSeq journal.Seq
	for _, err := range errs {
		d, damaged := errors.AsType[*journal.DamageError](err)
		if err != nil && !damaged {
			return err
		}
		if damaged && (first == nil || d.Seq < firstSeq) {
			first, firstSeq = err, d.Seq
		}
	}
	return first
}
