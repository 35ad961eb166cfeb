package backup

import (
	"cmp"
	"errors"
	"iter"
	"slices"

	"github.com/tenor/tenor/journal"
)

// joined is a history whose past is in an archive. Where they overlap, the later one is read.
type joined struct {
	Source
	past Source
}

func (j joined) Base() journal.Point { return j.past.Base() }
func (j joined) Check() error        { return cmp.Or(j.past.Check(), j.Source.Check()) }

func (j joined) PointAt(index uint64) (journal.Point, error) {
	if index < j.Source.Base().Index {
		return j.past.PointAt(index)
	}
	return j.Source.PointAt(index)
}

func (j joined) Entries(from, to uint64) iter.Seq2[journal.Batch, error] {
	seam := j.Source.Base().Index
	return func(yield func(journal.Batch, error) bool) {
		if from <= seam && !relay(j.past.Entries(from, min(to, seam)), yield, func(journal.Batch) bool { return false }) {
			return
		}
		if to > seam {
			j.Source.Entries(max(from, seam+1), to)(yield)
		}
	}
}

func (j joined) Batches(from journal.Seq) iter.Seq2[journal.Batch, error] {
	seam := j.Source.Base().Last
	return func(yield func(journal.Batch, error) bool) {
		if max(from, 1) > seam || relay(j.past.Batches(from), yield, func(b journal.Batch) bool { return b.First > seam }) {
			j.Source.Batches(max(from, seam+1))(yield)
		}
	}
}

func (j joined) Checkpoints(from journal.Seq) iter.Seq2[journal.Checkpoint, error] {
	seam := j.Source.Base().Last
	return func(yield func(journal.Checkpoint, error) bool) {
		if from > seam || relay(j.past.Checkpoints(from), yield, func(c journal.Checkpoint) bool { return c.Seq > seam }) {
			j.Source.Checkpoints(max(from, seam+1))(yield)
		}
	}
}

// relay yields items until one is beyond, and reports whether more may follow.
func relay[T any](items iter.Seq2[T, error], yield func(T, error) bool, beyond func(T) bool) bool {
	for item, err := range items {
		if err == nil && beyond(item) {
			break
		}
		if !yield(item, err) || err != nil {
			return false
		}
	}
	return true
}

func (j joined) Snapshots() ([]journal.Seq, error) {
	earlier, errA := j.past.Snapshots()
	later, errB := j.Source.Snapshots()
	earlier = slices.DeleteFunc(earlier, func(seq journal.Seq) bool { return seq > j.Source.Base().Last })
	return slices.Compact(append(earlier, later...)), cmp.Or(errA, errB)
}

func (j joined) Snapshot(seq journal.Seq) ([]byte, error) {
	if seq >= j.Source.Base().Last {
		state, err := j.Source.Snapshot(seq)
		if !errors.Is(err, journal.ErrNoSnapshot) {
			return state, err
		}
	}
	return j.past.Snapshot(seq)
}
