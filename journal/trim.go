package journal

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cockroachdb/pebble/v2"
)

// Trim makes the committed entry at index the Base, all or nothing. It stores the snapshot as of
// that entry's last command, deletes the history up to there, and gives the disk space back.
// Other writes go on meanwhile.
func (j *Journal) Trim(index uint64, snapshot []byte) error {
	return j.rebase(snapshot, func(v view) (_ rebasing, err error) {
		if index == 0 || index > v.committed.Index {
			return rebasing{}, fmt.Errorf("journal: cannot trim at entry %d: it must be committed, and the last such is %d", index, v.committed.Index)
		}
		v.base, err = j.pointAt(v, index)
		return rebasing{v, v.base.next(), v.base.Last}, err
	})
}

// Install replaces everything in the journal with base and the snapshot as of its last command,
// all or nothing. The base may not be behind Committed. A nil state leaves the state as it is.
func (j *Journal) Install(base Point, snapshot, state []byte) error {
	return j.rebase(snapshot, func(v view) (rebasing, error) {
		if err := errors.Join(admitBase(base, v.committed), admitState(state)); err != nil {
			return rebasing{}, err
		}
		old := v.tail
		v.adopt(state)
		v.base, v.committed, v.tail = base, base, base
		return rebasing{v, old.next(), old.Last + 1}, nil
	})
}

func admitBase(base, committed Point) error {
	switch {
	case base.Index == 0 || base.Index > math.MaxInt64 || base.Last > math.MaxInt64:
		return fmt.Errorf("journal: entry %d, ending at command %d, cannot be a base", base.Index, base.Last)
	case base != committed && (base.Index <= committed.Index || base.Last < committed.Last):
		return fmt.Errorf("journal: a base at entry %d and command %d would undo the committed history, which ends at entry %d and command %d",
			base.Index, base.Last, committed.Index, committed.Last)
	}
	return nil
}

// rebasing is a journal with a new base, and the first entry and checkpoint that it keeps.
type rebasing struct {
	view
	firstEntry      position
	firstCheckpoint Seq
}

// rebase asks plan twice: to refuse early, and again once the snapshot's chunks are written, since
// other writes are not held up for those.
func (j *Journal) rebase(snapshot []byte, plan func(view) (rebasing, error)) error {
	var r rebasing
	replan := func(v view) (err error) {
		r, err = plan(v)
		return err
	}
	if err := j.change(replan); err != nil {
		return err
	}
	err := j.stageSnapshot(r.base.Last, bytes.NewReader(snapshot), func(h snapshotHeader, existing []snapshotHeader) error {
		return j.change(func(v view) error {
			if err := replan(v); err != nil {
				return err
			}
			return j.moveBase(r, h, existing)
		})
	})
	if err != nil {
		return err
	}
	return j.store.reclaim(r.firstEntry, r.firstCheckpoint)
}

func (j *Journal) moveBase(r rebasing, h snapshotHeader, existing []snapshotHeader) error {
	j.noting.Lock()
	defer j.noting.Unlock()
	j.archived.Store(r.base.Index)
	if r.firstEntry != r.base.next() {
		j.replacements.Add(1)
	}
	return j.revise(r.view, nil, func(b *pebble.Batch) error {
		return errors.Join(
			b.DeleteRange(batchSpace.key(), r.firstEntry.key(), nil),
			b.DeleteRange(checkpointSpace.key(), checkpointSpace.key(uint64(r.firstCheckpoint)), nil),
			h.publish(b, existing, r.base),
		)
	})
}

// reclaim compacts away the entries and checkpoints before those given, and dead snapshots.
func (s *store) reclaim(entry position, checkpoint Seq) error {
	return s.write(func(db *pebble.DB) error {
		if err := s.releaseLogs(db); err != nil {
			return err
		}
		for bounds := range slices.Chunk([][]byte{
			batchSpace.key(), entry.key(),
			checkpointSpace.key(), checkpointSpace.key(uint64(checkpoint)),
			chunkSpace.key(), chunkSpace.end(),
		}, 2) {
			if err := db.Compact(s.disk.running, bounds[0], bounds[1], false); err != nil {
				return s.disk.stop(err)
			}
		}
		return s.disk.failure()
	})
}

// releaseLogs flushes the logs and deletes them. Pebble would keep several, to write over.
func (s *store) releaseLogs(db *pebble.DB) error {
	names, err := s.dir.newestFirst()
	if err != nil {
		return s.disk.stop(err)
	}
	flushed, err := db.AsyncFlush() // which starts a new log
	if err != nil {
		return s.disk.stop(err)
	}
	select {
	case <-flushed:
	case <-s.disk.running.Done():
	}
	for _, name := range names {
		if isLog(name) && s.disk.failure() == nil {
			_ = s.disk.Remove(s.dir.file(name)) // the disk keeps its failures
		}
	}
	return s.disk.failure()
}
