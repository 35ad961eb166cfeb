package journal

import (
	"errors"
	"fmt"
	"iter"
)

var errReplaced = errors.New("journal: uncommitted entries were replaced while they were being read")

// Batches yields the committed entries that have commands, from the one that holds command from up
// to Last as of this call, checking their checksums and that none is missing. Data is valid until
// the next step. An error ends the sequence.
func (j *Journal) Batches(from Seq) iter.Seq2[Batch, error] {
	from, v := max(from, 1), j.current()
	return func(yield func(Batch, error) bool) {
		if from > v.committed.Last {
			return
		}
		start, err := j.locateCommand(v, from)
		if err != nil {
			yield(Batch{}, err)
			return
		}
		for r, err := range j.records(v, start, v.committed.Index) {
			if err == nil && (r.Count == 0 || r.next().first <= from) {
				continue
			}
			if !yield(r.Batch, err) {
				return
			}
		}
	}
}

// Entries yields the entries with indexes from from to to, control and uncommitted ones too,
// stopping at Tail as of this call. Data is valid until the next step. An error ends the sequence,
// and there is one if uncommitted entries are replaced before they have been read.
func (j *Journal) Entries(from, to uint64) iter.Seq2[Batch, error] {
	v := j.current()
	from, to = max(from, 1), min(to, v.tail.Index)
	return func(yield func(Batch, error) bool) {
		if from > to {
			return
		}
		start, err := j.locateEntry(v, from)
		if err != nil {
			yield(Batch{}, err)
			return
		}
		for r, err := range j.records(v, start, to) {
			if !yield(r.Batch, err) {
				return
			}
		}
	}
}

// PointAt returns the end of the entry at index, which lies between Base and Tail inclusive.
func (j *Journal) PointAt(index uint64) (Point, error) {
	p, err := j.pointAt(j.current(), index)
	for errors.Is(err, errReplaced) {
		if err = j.store.disk.failure(); err == nil {
			p, err = j.pointAt(j.settled(), index)
		}
	}
	return p, err
}

func (j *Journal) pointAt(v view, index uint64) (Point, error) {
	if index > v.tail.Index {
		return Point{}, fmt.Errorf("journal: entry %d is beyond the last one stored, %d", index, v.tail.Index)
	}
	if index < v.base.Index {
		return Point{}, errArchivedEntry(index, v.base.Index)
	}
	if p, ok := j.remembered(v, index); ok {
		return p, nil
	}
	at, err := j.locateEntry(v, index)
	if err != nil {
		return Point{}, err
	}
	return follow(j.records(v, at, index), v.base)
}

// remembered returns the end of the entry at index, if that takes no reading.
func (j *Journal) remembered(v view, index uint64) (Point, bool) {
	for _, p := range [...]Point{v.tail, v.committed, v.base} {
		if p.Index == index {
			return p, true
		}
	}
	j.viewMu.Lock()
	defer j.viewMu.Unlock()
	return j.recent.at(index)
}

func (j *Journal) locateEntry(v view, index uint64) (position, error) {
	if index <= v.base.Index {
		return position{}, errArchivedEntry(index, v.base.Index)
	}
	if p, ok := j.remembered(v, index-1); ok {
		return p.next(), nil
	}
	at, err := j.store.search(index, v.base.Last+1, v.tail.Last+1)
	if err != nil {
		return position{}, j.explain(v, index, j.store.blame(at.first, fmt.Errorf("batch %d: %w", index, err)))
	}
	return at, nil
}

// locateCommand returns the position of the batch that holds seq, or of an earlier entry.
func (j *Journal) locateCommand(v view, seq Seq) (position, error) {
	if seq == v.base.Last+1 {
		return v.base.next(), nil
	}
	j.viewMu.Lock()
	p, ok := j.recent.before(seq)
	j.viewMu.Unlock()
	if ok && seq > v.base.Last {
		return p.next(), nil
	}
	at, err := j.store.lastBefore(everyLayer, batchSpace.key(uint64(seq)+1))
	if err == nil && at.index > v.base.Index {
		return at, nil
	}
	if base := j.settled().base; seq <= base.Last {
		return position{}, fmt.Errorf("%w: command %d is wanted, and the journal starts after command %d", ErrArchived, seq, base.Last)
	}
	if err != nil {
		return position{}, j.store.blame(seq, err)
	}
	return v.base.next(), nil
}

// records is store.records for a journal that may be changing: all that it yields belongs to v.
func (j *Journal) records(v view, start position, endIndex uint64) iter.Seq2[record, error] {
	return func(yield func(record, error) bool) {
		index := start.index
		for r, err := range j.store.records(start, endIndex) {
			err = j.explain(v, index, err)
			if err != nil {
				yield(record{}, err)
				return
			}
			if !yield(r, nil) {
				return
			}
			index++
		}
	}
}

// explain returns err, the outcome of reading an entry, unless a write since v has overtaken it.
func (j *Journal) explain(v view, index uint64, err error) error {
	if err != nil && isCircumstance(err) {
		return err
	}
	if base := j.archived.Load(); err != nil && index <= base {
		return errArchivedEntry(index, base)
	}
	if index > v.committed.Index && j.replacements.Load() != v.replacements {
		return errReplaced
	}
	return err
}

func errArchivedEntry(index, base uint64) error {
	return fmt.Errorf("%w: entry %d is wanted, and the journal starts after entry %d", ErrArchived, index, base)
}
