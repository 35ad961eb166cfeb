package journal

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2"
)

// Rewrite gives the entry at index other data for the same commands, committed or not, and chains
// the later entries to it anew, all or nothing. The state, the checkpoints and the snapshots
// stay, so the caller sees to it that none of those is of a command that changes, or a later one.
//
// The result is another history. It is for a journal that nothing else is reading or writing.
func (j *Journal) Rewrite(index uint64, data []byte) error {
	var from position
	err := j.change(func(v view) error {
		if index <= v.base.Index || index > v.tail.Index {
			return fmt.Errorf("journal: entry %d is not among those stored, %d to %d", index, v.base.Index+1, v.tail.Index)
		}
		previous, err := j.pointAt(v, index-1)
		if err != nil {
			return err
		}
		from = previous.next()
		return j.rewrite(v, previous, data)
	})
	if err != nil {
		return err
	}
	// Salvage reads every file, and must not find the old entries or the old status.
	return j.store.write(func(db *pebble.DB) error {
		err := errors.Join(db.Compact(j.store.disk.running, from.key(), batchSpace.end(), false),
			db.Compact(j.store.disk.running, statusSpace.key(), statusSpace.end(), false))
		return errors.Join(err, j.store.disk.failure())
	})
}

// rewrite keeps each entry's key, so it deletes nothing.
func (j *Journal) rewrite(v view, previous Point, data []byte) error {
	var entries []Batch
	for r, err := range j.records(v, previous.next(), v.tail.Index) {
		if err != nil {
			return err
		}
		r.Data = bytes.Clone(r.Data)
		entries = append(entries, r.Batch)
	}
	entries[0].Data = data
	ends, err := j.link(previous, entries)
	if err != nil {
		return err
	}
	if v.tail = ends[len(ends)-1]; v.committed.Index > previous.Index {
		v.committed = ends[v.committed.Index-previous.Index-1]
	}
	j.noting.Lock()
	defer j.noting.Unlock()
	return j.revise(v, ends, func(b *pebble.Batch) error {
		err := v.noteCommit(b)
		for i, entry := range entries {
			err = errors.Join(err, record{entry, previous.Hash}.addTo(b))
			previous = ends[i]
		}
		return err
	})
}
