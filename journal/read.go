package journal

import (
	"errors"
	"fmt"
	"iter"

	"github.com/cockroachdb/pebble/v2"
)

// A window of batches is copied out of Pebble at a time, up to whichever limit comes first.
const (
	windowBytes    = 1 << 20
	windowCommands = 1 << 14
)

// Batches yields the batches from the one that holds command from up to Last as of this call,
// checking their checksums and that none is missing. Data is valid until the next step.
// An error ends the sequence.
func (j *Journal) Batches(from Seq) iter.Seq2[Batch, error] {
	from, end := max(from, 1), j.currentHead()
	return func(yield func(Batch, error) bool) {
		if from > end.last {
			return
		}
		start, err := j.store.locate(from)
		if err != nil {
			yield(Batch{}, j.store.blame(from, err))
			return
		}
		for r, err := range j.store.records(start, end.index) {
			if err == nil && r.next().first <= from {
				continue
			}
			if !yield(r.Batch, err) {
				return
			}
		}
	}
}

// Check reads every batch and follows the hash chain from the first to the high-water mark.
func (j *Journal) Check() error {
	end := j.currentHead()
	_, err := j.store.follow(origin, end.index, end)
	return err
}

func (j *Journal) currentHead() head {
	j.headMu.Lock()
	defer j.headMu.Unlock()
	return j.head
}

// locate returns the position of the last batch that starts at or before seq.
func (s *store) locate(seq Seq) (position, error) {
	if seq == origin.first {
		return origin, nil
	}
	at, err := s.lastBefore(batchSpace.key(uint64(seq) + 1))
	if err == nil && at.index == 0 {
		return origin, nil
	}
	return at, err
}

// lastBefore returns the position of the last batch whose key is below limit, or zero if none is.
func (s *store) lastBefore(limit []byte) (at position, err error) {
	err = s.view(batchSpace.key(), limit, func(it *pebble.Iterator) (err error) {
		if it.Last() {
			at, err = decodePosition(it.Key())
		}
		return err
	})
	return at, err
}

// follow checks the hash chain from start to the batch numbered endIndex, and that it passes
// through mark. It returns the head that it reaches.
func (s *store) follow(start position, endIndex uint64, mark head) (head, error) {
	var reached head
	var h hasher
	for r, err := range s.records(start, endIndex) {
		if err != nil {
			return head{}, err
		}
		if (start == origin || reached.index > 0) && r.previous != reached.hash {
			// Either batch may be the altered one, so the earlier is not to be trusted.
			return head{}, &DamageError{max(reached.first, 1), fmt.Errorf("the hash chain breaks before batch %d", r.Index)}
		}
		reached = h.headAt(r)
		if reached.index == mark.index && reached != mark {
			return head{}, &DamageError{r.First, fmt.Errorf("batch %d is not the one that the high-water mark records", r.Index)}
		}
	}
	return reached, nil
}

// records yields every record from start to the one numbered endIndex, or ends with an error.
func (s *store) records(start position, endIndex uint64) iter.Seq2[record, error] {
	return func(yield func(record, error) bool) {
		w := window{next: start, endIndex: endIndex}
		for w.next.index <= endIndex {
			if err := w.advance(s); err != nil {
				yield(record{}, s.blame(w.next.first, fmt.Errorf("batch %d: %w", w.next.index, err)))
				return
			}
			for _, r := range w.records {
				if !yield(r, nil) {
					return
				}
			}
		}
	}
}

// window is a run of consecutive records, held in memory of its own.
type window struct {
	records  []record
	data     []byte
	next     position
	endIndex uint64
}

// advance replaces the records with at least one that follows them.
func (w *window) advance(s *store) error {
	w.records, w.data = w.records[:0], w.data[:0]
	err := s.scan(w.next.key(), batchSpace.key(uint64(w.next.first)+windowCommands), w.add)
	if len(w.records) == 0 && err != nil {
		// A seek reads every table in range, so the error may belong to a later batch.
		err = s.scan(w.next.key(), append(w.next.key(), 0), w.add)
	}
	if len(w.records) > 0 {
		return nil // any error will be met again in its turn
	}
	if err == nil {
		return errMissing
	}
	return err
}

func (w *window) add(key, value []byte) (more bool, err error) {
	r, err := decodeRecord(key, value)
	if err != nil {
		return false, err
	}
	if r.position() != w.next {
		return false, errMissing
	}
	start := len(w.data)
	w.data = append(w.data, r.Data...)
	r.Data = w.data[start:len(w.data):len(w.data)]
	w.records, w.next = append(w.records, r), r.next()
	return len(w.data) < windowBytes && w.next.index <= w.endIndex, nil
}

var errMissing = errors.New("missing from the store")
