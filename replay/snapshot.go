package replay

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

// restore returns the Machine of the newest good snapshot from which b can be
// played, or else an empty one.
func restore[M Machine](j *journal.Journal, load Loader[M], b bounds) (M, Recovery, error) {
	var none M
	var r Recovery
	seqs, err := j.Snapshots()
	if err := earliest(r.skip(err), checkNoneBeyond(j, seqs)); err != nil {
		return none, r, err
	}
	for _, stored := range slices.Backward(seqs) {
		seq := sequencer.Seq(stored)
		if seq == 0 || seq >= b.from || seq > b.until {
			continue
		}
		at, err := timeOf(j, seq)
		if err != nil {
			return none, r, err
		}
		if at > b.untilTime {
			continue
		}
		machine, err := loadSnapshot(j, load, seq)
		if err == nil {
			r.Position, r.Snapshot = Position{seq, at, machine.Digest()}, seq
			return machine, r, nil
		}
		if err := r.skip(err); err != nil {
			return none, r, err
		}
	}
	machine, err := loadEmpty(load)
	return machine, r, err
}

// skip swallows an error that replaying from further back can get round.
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
func checkNoneBeyond(j *journal.Journal, seqs []journal.Seq) error {
	if last := lastSeq(j); len(seqs) > 0 && sequencer.Seq(slices.Max(seqs)) > last {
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
func loadSnapshot[M Machine](j *journal.Journal, load Loader[M], seq sequencer.Seq) (M, error) {
	var none M
	state, err := j.Snapshot(journal.Seq(seq))
	if err != nil {
		return none, err
	}
	if state == nil {
		state = []byte{} // nil would ask for the empty state
	}
	machine, err := load(state)
	if err != nil {
		return none, damage(seq, "the snapshot does not load: %w", err)
	}
	for c, err := range j.Checkpoints(journal.Seq(seq)) {
		if err != nil {
			return none, err
		}
		if sequencer.Seq(c.Seq) == seq && c.Digest != machine.Digest() {
			return none, damage(seq, "the snapshot has digest %016x, but the checkpoint has %016x", machine.Digest(), c.Digest)
		}
		break
	}
	return machine, nil
}

// timeOf returns the time of a command, which a snapshot need not record.
func timeOf(j *journal.Journal, seq sequencer.Seq) (sequencer.Time, error) {
	for b, err := range batches(j, seq) {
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
