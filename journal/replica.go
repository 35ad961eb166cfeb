package journal

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2"
)

const (
	maxStateBytes = 1 << 20
	// maxStoreBytes keeps one commit well below the 4 GiB at which Pebble panics.
	maxStoreBytes = 1 << 30
)

// State returns what a replica last gave Store or Install to keep, such as its term and vote.
// It is nil in a single node's journal.
func (j *Journal) State() []byte { return bytes.Clone(j.current().state) }

// Store makes entries and state durable, all or nothing, with one sync. It keeps neither.
//
// The entries follow on from the one before the first of them, and replace all that came after
// it, none of which may be committed. A nil state leaves the state as it is. A journal that still
// has no state commits the entries at once; those that come with its first state are uncommitted.
func (j *Journal) Store(entries []Batch, state []byte) error {
	return j.change(func(v view) error {
		if err := admitState(state); err != nil {
			return err
		}
		v.adopt(state)
		switch {
		case len(entries) > 0:
			return j.storeEntries(v, entries)
		case state != nil:
			return j.revise(v, nil, nil)
		}
		return nil
	})
}

func admitState(state []byte) error {
	if len(state) > maxStateBytes {
		return fmt.Errorf("journal: a state holds at most %d bytes, not %d", maxStateBytes, len(state))
	}
	return nil
}

func (j *Journal) storeEntries(v view, entries []Batch) error {
	if index := entries[0].Index; index <= v.committed.Index {
		return fmt.Errorf("journal: entry %d cannot be stored, since entries up to %d are committed", index, v.committed.Index)
	}
	previous, err := j.pointAt(v, min(entries[0].Index-1, v.tail.Index))
	if err != nil {
		return err
	}
	ends, err := j.link(previous, entries)
	if err != nil {
		return err
	}
	old := v.tail
	v.extendTo(ends[len(ends)-1])
	return j.revise(v, ends, func(b *pebble.Batch) (err error) {
		if previous != old {
			j.replacements.Add(1)
			err = b.DeleteRange(previous.next().key(), old.next().key(), nil)
		}
		for i, entry := range entries {
			err = errors.Join(err, record{entry, previous.Hash}.addTo(b))
			previous = ends[i]
		}
		return err
	})
}

// link returns the end of each entry, if they follow on from previous.
func (j *Journal) link(previous Point, entries []Batch) ([]Point, error) {
	ends, size := make([]Point, len(entries)), 0
	for i, entry := range entries {
		if err := admit(previous, entry, 0); err != nil {
			return nil, err
		}
		if size += recordHeaderSize + len(entry.Data); size > maxStoreBytes {
			return nil, fmt.Errorf("journal: at most %d bytes can be stored at once", maxStoreBytes)
		}
		previous = j.hasher.endOf(record{entry, previous.Hash})
		ends[i] = previous
	}
	return ends, nil
}

// Commit declares that the entries up to index can never change. An earlier index does nothing.
//
// It does not sync. A power cut can undo it, but not while keeping anything written after it.
func (j *Journal) Commit(index uint64) error {
	return j.change(func(v view) (err error) {
		if index <= v.committed.Index {
			return nil
		}
		if v.committed, err = j.pointAt(v, index); err != nil {
			return err
		}
		return j.publish(v.status)
	})
}

// StandAlone durably commits every stored entry and drops the state, so that Append works again.
func (j *Journal) StandAlone() error {
	return j.change(func(v view) error {
		v.state, v.replica, v.committed = nil, false, v.tail
		return j.revise(v, nil, nil)
	})
}

// revise durably writes v as the next revision, together with whatever fill adds.
func (j *Journal) revise(v view, ends []Point, fill func(*pebble.Batch) error) error {
	v.revision++
	j.pending.Reset()
	key, value := v.encode()
	err := j.pending.Set(key, value, nil)
	if err == nil && fill != nil {
		err = fill(j.pending)
	}
	if err != nil {
		return err
	}
	if err := j.commit(func() {}); err != nil {
		return err
	}
	return j.publish(v.status, ends...)
}
