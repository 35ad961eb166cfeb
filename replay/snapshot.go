package replay

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

// restore returns the Machine of the newest good snapshot from which b can be
// played, or else the one at the base.
func restore[M Machine](h History, load Loader[M], b bounds) (M, Recovery, error) {
	var none M
	var r Recovery
	base := baseSeq(h)
	if b.from <= base || b.until < base {
		return none, r, archived(base)
	}
	seqs, err := h.Snapshots()
	if err := earliest(r.skip(err), checkNoneBeyond(h, seqs)); err != nil {
		return none, r, err
	}
	for _, stored := range slices.Backward(seqs) {
		seq := sequencer.Seq(stored)
		if seq <= base || seq >= b.from || seq > b.until {
			continue
		}
		at, err := timeOf(h, seq)
		if err != nil {
			return none, r, err
		}
		if at > b.untilTime {
			continue
		}
		machine, err := loadSnapshot(h, load, seq)
		if err == nil {
			r.Position, r.Snapshot = Position{seq, at, machine.Digest()}, seq
			return machine, r, nil
		}
		if err := r.skip(err); err != nil {
			return none, r, err
		}
	}
	machine, at, err := loadBase(h, load)
	if err == nil && base > 0 && at.Time > b.untilTime {
		err = archived(base)
	}
	r.Position, r.Snapshot = at, at.Seq
	return machine, r, err
}

func archived(base sequencer.Seq) error {
	return fmt.Errorf("%w: commands 1 to %d", journal.ErrArchived, base)
}

// loadBase returns the Machine as it was before the first command that h holds.
func loadBase[M Machine](h History, load Loader[M]) (M, Position, error) {
	base := baseSeq(h)
	if base == 0 {
		machine, err := loadEmpty(load)
		return machine, Position{}, err
	}
	machine, err := loadSnapshot(h, load, base)
	if errors.Is(err, journal.ErrNoSnapshot) {
		err = damage(base, "the history starts after this command, and the snapshot there is missing")
	}
	if err != nil {
		return machine, Position{}, err
	}
	return machine, Position{base, machine.Time(), machine.Digest()}, nil
}

// skip swallows damage or a mismatch, which replaying from further back can get round.
// That replay is held to the checkpoints, so it hides no difference in the events.
func (r *Recovery) skip(err error) error {
	if errors.Is(err, journal.ErrNoSnapshot) {
		return nil // pruned since it was listed
	}
	if _, damaged := errors.AsType[*journal.DamageError](err); damaged {
		r.Skipped = append(r.Skipped, err)
		return nil
	}
	return err
}

// checkNoneBeyond treats a snapshot after the last command as proof that commands
// were lost. seqs must be listed before the call, as the journal may be growing.
func checkNoneBeyond(h History, seqs []journal.Seq) error {
	if last := lastSeq(h); len(seqs) > 0 && sequencer.Seq(slices.Max(seqs)) > last {
		return damage(last+1, "the commands end at %d, but there is a snapshot at %d", last, slices.Max(seqs))
	}
	return nil
}

func loadEmpty[M Machine](load Loader[M]) (M, error) {
	machine, err := load(nil)
	if err != nil {
		return machine, fmt.Errorf("making the empty state: %w", err)
	}
	return machine, nil
}

// loadSnapshot loads the snapshot at seq, and holds it to the checkpoint there, if any.
func loadSnapshot[M Machine](h History, load Loader[M], seq sequencer.Seq) (M, error) {
	var none M
	state, err := h.Snapshot(journal.Seq(seq))
	if err != nil {
		return none, err
	}
	if state == nil {
		state = []byte{} // nil would ask for the empty state
	}
	machine, err := load(state)
	if errors.Is(err, journal.ErrNewerFormat) {
		return none, fmt.Errorf("at command %d: %w", seq, err)
	}
	if err != nil {
		return none, mismatch(0, seq, "the snapshot passes its checksum, but does not load: %w", err)
	}
	for c, err := range h.Checkpoints(journal.Seq(seq)) {
		if err != nil {
			return none, err
		}
		if sequencer.Seq(c.Seq) == seq && c.Digest != machine.Digest() {
			return none, mismatch(0, seq, "the snapshot has digest %016x, but the checkpoint has %016x", machine.Digest(), c.Digest)
		}
		break
	}
	return machine, nil
}

// timeOf returns the time of a command, which a snapshot need not record.
func timeOf(h History, seq sequencer.Seq) (sequencer.Time, error) {
	for b, err := range batches(h, seq) {
		if err != nil {
			return 0, err
		}
		for r := range b.Records() {
			if r.Seq == seq {
				return r.Time, nil
			}
		}
	}
	return 0, damage(seq, "the command is missing")
}
