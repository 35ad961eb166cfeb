package journal

import (
	"errors"
	"fmt"
	"iter"
)

var (
	errLostRevision = errors.New("the store has lost a change that it acknowledged")
	errForeignMark  = errors.New("the store is not the one that the high-water mark records")
)

// Check reads every entry and follows the hash chain from Base to Tail. It also reads the base's
// snapshot, and reports a checkpoint beyond the last stored command.
func (j *Journal) Check() error {
	if err := j.checkChain(j.records); err != nil {
		return err
	}
	return errors.Join(j.checkBaseSnapshot(), j.checkLastCheckpoint())
}

func (j *Journal) checkChain(records func(v view, start position, endIndex uint64) iter.Seq2[record, error]) error {
	var sound Point
	for v := j.current(); ; v = j.settled() {
		sound = later(sound, v.base)
		_, err := follow(records(v, sound.next(), v.committed.Index), sound, v.committed)
		if err == nil {
			sound = v.committed
			_, err = follow(records(v, sound.next(), v.tail.Index), sound, v.tail)
		}
		if trimmed := errors.Is(err, ErrArchived) && j.archived.Load() > v.base.Index; !trimmed && !errors.Is(err, errReplaced) {
			return err
		}
		if failure := j.store.disk.failure(); failure != nil {
			return failure
		}
	}
}

func (j *Journal) checkBaseSnapshot() error {
	base := j.Base()
	if base.Index == 0 {
		return nil
	}
	_, err := j.Snapshot(base.Last)
	if !errors.Is(err, ErrNoSnapshot) {
		return err
	}
	if j.Base() != base {
		return nil
	}
	return &DamageError{base.Last, fmt.Errorf("the base's snapshot: %w", errMissing)}
}

func (j *Journal) checkLastCheckpoint() error {
	next := j.Tail().Last + 1
	var last Checkpoint
	err := j.store.scan(checkpointSpace.key(uint64(next)), checkpointSpace.end(), func(key, value []byte) (_ bool, err error) {
		last, err = decodeCheckpoint(key, value)
		return true, err
	})
	if err != nil {
		return j.store.blame(next, fmt.Errorf("reading checkpoints: %w", err))
	}
	if tail := j.Tail(); last.Seq > tail.Last {
		return &DamageError{tail.Last + 1, fmt.Errorf("there is a checkpoint at command %d, beyond the last one stored", last.Seq)}
	}
	return nil
}

// follow checks the hash chain through records, and that it passes through each anchor that it
// comes to. It starts from reached if the first record is the next. It returns where it ends.
func follow(records iter.Seq2[record, error], reached Point, anchors ...Point) (Point, error) {
	var h hasher
	doubted := reached.Last + 1
	for r, err := range records {
		if err != nil {
			return Point{}, err
		}
		if r.Index == reached.Index+1 && r.previous != reached.Hash {
			// Either batch may be the altered one, so the earlier is not to be trusted.
			return Point{}, &DamageError{doubted, fmt.Errorf("the hash chain breaks before batch %d", r.Index)}
		}
		reached, doubted = h.endOf(r), r.First
		for _, anchor := range anchors {
			if anchor.Index == reached.Index && anchor != reached {
				return Point{}, &DamageError{r.First, fmt.Errorf("batch %d is not the one that the high-water mark records", r.Index)}
			}
		}
	}
	return reached, nil
}

// verify returns the store's status if it reaches mark.
func (s *store) verify(mark reach) (status, error) {
	found, err := s.status(everyLayer)
	if err != nil {
		return status{}, s.blame(mark.committed.Last+1, fmt.Errorf("reading the status: %w", err))
	}
	switch {
	case found.revision > mark.revision: // the mark lags, and its tail may have been replaced
		found.committed = later(found.committed, mark.committed)
	case found.revision < mark.revision:
	case found.base != mark.base || found.replica != mark.replica || found.replica && found.tail != mark.tail:
		return status{}, &DamageError{found.base.Last + 1, errForeignMark}
	default:
		found.committed, found.tail = later(found.committed, mark.committed), mark.tail
	}
	tail, err := s.findTail(found.reach)
	if err != nil {
		return status{}, s.blameOnce(mark.committed.Last+1, err)
	}
	found.extendTo(tail)
	if found.revision < mark.revision {
		return status{}, &DamageError{found.committed.Last + 1, errLostRevision}
	}
	return found, nil
}

// findTail verifies the part of the history that Pebble can lose without noticing: everything
// after the last entry that was committed in the tables that its manifest lists. Pebble itself
// misses no listed table.
func (s *store) findTail(want reach) (Point, error) {
	flushed, err := s.status(tablesOnly)
	if err != nil {
		return Point{}, err
	}
	known := want.committed
	if flushed.replica && flushed.committed.Index < known.Index {
		known = flushed.committed
	}
	start, err := s.lastBefore(tablesOnly, known.next().key())
	if err != nil {
		return Point{}, err
	}
	if start.index <= want.base.Index {
		start = want.base.next()
	}
	end, err := s.lastBefore(everyLayer, batchSpace.end())
	if err != nil {
		return Point{}, err
	}
	endIndex := max(end.index, want.tail.Index, want.committed.Index)
	tail, err := follow(s.records(start, endIndex), want.base, want.committed, want.tail)
	if err == nil && want.replica && tail != want.tail {
		err = &DamageError{want.tail.Last + 1, errLostRevision}
	}
	if damage, ok := errors.AsType[*DamageError](err); ok && flushed.replica && damage.Seq > known.Last {
		// What lies between may be entries whose replacements are lost.
		err = &DamageError{known.Last + 1, fmt.Errorf("%w: %s", errLostRevision, damage.Err.Error())}
	}
	return tail, err
}

func (s *store) blameOnce(seq Seq, err error) error {
	if _, ok := errors.AsType[*DamageError](err); ok {
		return err
	}
	return s.blame(seq, err)
}
