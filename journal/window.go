package journal

import (
	"errors"
	"fmt"
	"iter"
	"sync"

	"github.com/cockroachdb/pebble/v2"
)

// A window of batches is copied out of Pebble at a time, up to whichever limit comes first.
const (
	windowBytes    = 1 << 20
	windowCommands = 1 << 14
)

// search finds the entry at index, which starts at a command from low to high. Keys rise in both
// their parts, so it bisects the commands. With an error it returns the command that it had reached.
func (s *store) search(index uint64, low, high Seq) (position, error) {
	err := s.view(everyLayer.between(batchSpace.key(), batchSpace.end()), func(it *pebble.Iterator) error {
		for low <= high {
			probe := position{low + (high-low)/2, index}
			if !it.SeekGE(probe.key()) {
				if err := it.Error(); err != nil {
					return err
				}
				high = probe.first - 1
				continue
			}
			switch at, err := decodePosition(it.Key()); {
			case err != nil:
				return err
			case at.index > index:
				high = probe.first - 1
			case at.index < index:
				low = at.first
			default:
				low = at.first
				return nil
			}
		}
		return errMissing
	})
	return position{low, index}, err
}

// lastBefore returns the position of the last batch whose key is below limit, or zero if none is.
func (s *store) lastBefore(in layers, limit []byte) (at position, err error) {
	err = s.view(in.between(batchSpace.key(), limit), func(it *pebble.Iterator) (err error) {
		if it.Last() {
			at, err = decodePosition(it.Key())
		}
		return err
	})
	return at, err
}

// records yields every record from start to the one numbered endIndex, or ends with an error.
//
// While the caller has a large window, another goroutine reads and checks the next. A small
// store, which is the simulator's, is read only on the caller's, in an order that never varies.
func (s *store) records(start position, endIndex uint64) iter.Seq2[record, error] {
	return func(yield func(record, error) bool) {
		w, spare := &window{next: start, endIndex: endIndex}, new(window)
		var reading sync.WaitGroup
		defer reading.Wait()
		for w.read(s); len(w.records) > 0; w, spare = spare, w {
			following := spare
			following.next, following.endIndex = w.next, endIndex
			early := w.isLarge() && !s.dir.small
			if early {
				reading.Go(func() { following.read(s) })
			}
			for _, r := range w.records {
				if !yield(r, nil) {
					return
				}
			}
			if reading.Wait(); !early {
				following.read(s)
			}
		}
		if w.err != nil {
			yield(record{}, s.blame(w.next.first, fmt.Errorf("batch %d: %w", w.next.index, w.err)))
		}
	}
}

// window is a run of consecutive records, held in memory of its own.
type window struct {
	records  []record
	data     []byte
	next     position
	endIndex uint64
	err      error // why there are no records, unless the end was reached
}

// isLarge says that the window is worth a goroutine.
func (w *window) isLarge() bool { return len(w.data) >= windowBytes/8 }

func (w *window) read(s *store) {
	w.records, w.data, w.err = w.records[:0], w.data[:0], nil
	if w.next.index <= w.endIndex {
		w.err = w.advance(s)
	}
}

// advance reads at least one record.
func (w *window) advance(s *store) error {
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
	return len(w.data) < windowBytes && len(w.records) < windowCommands && w.next.index <= w.endIndex, nil
}

var errMissing = errors.New("missing from the store")
