package backup

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/tenor/tenor/journal"
)

// These methods make a shelf a Source.

func (s *shelf) Base() journal.Point      { return s.base }
func (s *shelf) Committed() journal.Point { return s.end }
func (s *shelf) Last() journal.Seq        { return s.end.Last }
func (s *shelf) Doubt() error             { return s.doubt }
func (s *shelf) Close() error             { return nil }

func (s *shelf) PointAt(index uint64) (journal.Point, error) {
	switch {
	case index < s.base.Index:
		return journal.Point{}, s.archived()
	case index == s.base.Index:
		return s.base, nil
	case index > s.end.Index:
		return journal.Point{}, fmt.Errorf("%s ends at entry %d, before entry %d", s.dir, s.end.Index, index)
	}
	seg, err := s.holding(index)
	if err != nil {
		return journal.Point{}, err
	}
	return seg.points[index-seg.base.Index-1], nil
}

func (s *shelf) archived() error {
	return fmt.Errorf("%w: %s starts after command %d", journal.ErrArchived, s.dir, s.base.Last)
}

func (s *shelf) Entries(from, to uint64) iter.Seq2[journal.Batch, error] {
	return func(yield func(journal.Batch, error) bool) {
		if max(from, 1) <= s.base.Index {
			yield(journal.Batch{}, s.archived())
			return
		}
		for index := max(from, 1); index <= min(to, s.end.Index); index++ {
			seg, err := s.holding(index)
			if err != nil {
				yield(journal.Batch{}, err)
				return
			}
			if !yield(seg.entries[index-seg.base.Index-1], nil) {
				return
			}
		}
	}
}

func (s *shelf) Batches(from journal.Seq) iter.Seq2[journal.Batch, error] {
	from = max(from, 1)
	start, i := s.base.Index+1, s.spanAfter(from-1)
	switch {
	case from <= s.base.Last:
		start = 1 // for the error
	case from > s.end.Last:
		start = s.end.Index + 1
	case i < len(s.spans) && s.spans[i].first <= from:
		start = s.spans[i].firstIndex
	case i > 0:
		start = s.spans[i-1].lastIndex + 1 // in a gap
	}
	return func(yield func(journal.Batch, error) bool) {
		for b, err := range s.Entries(start, s.end.Index) {
			if (err != nil || b.Count > 0 && lastOf(b) >= from) && !yield(b, err) {
				return
			}
		}
	}
}

// spanAfter returns the place of the first span that has commands after seq.
func (s *shelf) spanAfter(seq journal.Seq) int {
	i, _ := slices.BinarySearchFunc(s.spans, seq+1, func(sp span, seq journal.Seq) int { return cmp.Compare(sp.last, seq) })
	return i
}

func (s *shelf) Checkpoints(from journal.Seq) iter.Seq2[journal.Checkpoint, error] {
	return func(yield func(journal.Checkpoint, error) bool) {
		for _, sp := range s.spans[s.spanAfter(max(from, 1)-1):] {
			if sp.lastIndex > s.end.Index {
				return
			}
			seg, err := s.read(sp, summaryOnly)
			if err != nil {
				yield(journal.Checkpoint{}, err)
				return
			}
			for _, c := range seg.checkpoints {
				if c.Seq >= from && !yield(c, nil) {
					return
				}
			}
		}
	}
}

func (s *shelf) Snapshots() ([]journal.Seq, error) {
	// Where the end is in doubt, a snapshot beyond it tells nothing new, and must not bar what is left.
	return slices.DeleteFunc(slices.Clone(s.snapshots), func(seq journal.Seq) bool { return s.doubt != nil && seq > s.end.Last }), nil
}

// Snapshot holds a snapshot to the point that it records, so that one from another history is refused.
func (s *shelf) Snapshot(seq journal.Seq) ([]byte, error) {
	if !slices.Contains(s.snapshots, seq) {
		return nil, fmt.Errorf("%w: none at command %d", journal.ErrNoSnapshot, seq)
	}
	path := s.path(snapshotName(seq))
	f, err := readFile(path, snapshotKind, whole)
	if err == nil && (len(f.summary) != 8+pointBytes || journal.Seq(be.Uint64(f.summary)) != seq) {
		err = errMalformed
	}
	if err != nil {
		return nil, blame(seq, path, err)
	}
	recorded := decodePoint(f.summary[8:])
	found, err := s.PointAt(min(max(recorded.Index, s.base.Index), s.end.Index))
	if err == nil && found != recorded {
		err = blame(seq, path, errors.New("the snapshot is of another history"))
	}
	if err != nil {
		return nil, err
	}
	return f.body, nil
}

func (s *shelf) Check() error {
	for _, err := range s.Entries(s.base.Index+1, s.end.Index) {
		if err != nil {
			return err
		}
	}
	return s.checkWhole()
}

func lastOf(b journal.Batch) journal.Seq { return b.First + journal.Seq(b.Count) - 1 }
