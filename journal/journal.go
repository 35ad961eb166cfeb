// Package journal keeps a log of commands on disk, with checkpoints and snapshots of the state that
// they lead to. It never opens with a shorter history than it acknowledged, and it knows nothing of
// what the commands mean.
//
// A single node needs only Open, Journal.Append and Journal.Batches, and package replay joins those
// to a sequencer. The same journal can be a Raft log: Journal.Store keeps entries that may yet be
// replaced, and Journal.Commit makes them final. Salvage reads what is left of a damaged one.
//
// It runs on Linux and macOS. docs/journal.md gives the formats, and what damage is detected.
package journal

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
)

// MaxBatchBytes is the most data that one batch may hold.
const MaxBatchBytes = 256 << 20

// Seq is a command's sequence number. Commands are numbered from 1.
type Seq uint64

// Batch is one entry of the journal: a run of commands made durable together.
//
// With a Count of 0 it is a control entry, such as Raft's changes of membership. First is then the
// next command's number, and Data means nothing to the journal.
type Batch struct {
	Term, Index uint64 // as in Raft; Index counts entries from 1
	First       Seq    // the number of its first command
	Count       int    // how many commands it has
	Data        []byte // the commands, in whatever form the caller gave them
}

// Journal is a log of entries, one Pebble key each, of which a prefix is committed.
//
// Pebble cannot tell a damaged end of its log from a torn write, and drops both in silence. So
// each write also moves a high-water mark in a file of its own, and Open holds the store to it.
// The first failed write stops the journal, and is kept from Pebble, which would exit or retry
// for ever.
//
// Any goroutine may call any method. Calls that change the entries or the state take turns.
type Journal struct {
	store   *store
	mark    *markFile // nil when read-only
	unlock  func() error
	closing sync.Once
	// unhurried is for writes that need no sync of their own, such as a checkpoint.
	unhurried *pebble.WriteOptions

	// The locks are taken in this order.
	snapshot sync.Mutex    // held while a snapshot is written or read
	writing  sync.Mutex    // held through each change, its sync included
	pending  *pebble.Batch // the change's commit
	place    logPlace
	hasher   hasher
	noting   sync.Mutex // orders checkpoints and notes of the commit, without waiting for a sync
	viewMu   sync.Mutex
	view     view
	recent   recentPoints

	last atomic.Uint64
	// These two move before the store does, so that a reader can tell a deletion from damage.
	archived     atomic.Uint64 // the base's index
	replacements atomic.Uint64 // how many times uncommitted entries have been dropped
}

// view is the journal at one moment.
type view struct {
	status
	replacements uint64
}

func (j *Journal) current() view {
	j.viewMu.Lock()
	defer j.viewMu.Unlock()
	return j.view
}

// settled is current, once any change under way has ended.
func (j *Journal) settled() view {
	j.writing.Lock()
	defer j.writing.Unlock()
	return j.current()
}

// Last returns the last committed command, or 0 if there is none.
func (j *Journal) Last() Seq { return Seq(j.last.Load()) }

// Tail returns the end of the last entry stored.
func (j *Journal) Tail() Point { return j.current().tail }

// Committed returns the end of the last entry that can never change.
func (j *Journal) Committed() Point { return j.current().committed }

// Base returns the end of the history that is not in this directory. It is zero until Trim or Install.
func (j *Journal) Base() Point { return j.current().base }

// Append commits count commands, numbered from first, as one batch in the last entry's term. They
// are durable when it returns nil, and data is not kept. A replica's journal returns ErrReplica.
//
// After a disk failure every write returns the same error. The batch that met the failure may or
// may not be there when the journal is next opened.
func (j *Journal) Append(first Seq, count int, data []byte) error {
	return j.change(func(v view) error {
		if v.replica {
			return ErrReplica
		}
		r := record{Batch{max(v.tail.Term, 1), v.tail.Index + 1, first, count, data}, v.tail.Hash}
		if err := admit(v.tail, r.Batch, 1); err != nil {
			return err
		}
		end, err := j.appendRecord(r)
		if err != nil {
			return err
		}
		v.extendTo(end)
		return j.publish(v.status, end)
	})
}

// change runs op as the only change under way, if the journal still accepts writes.
func (j *Journal) change(op func(view) error) error {
	j.writing.Lock()
	defer j.writing.Unlock()
	return j.store.write(func(*pebble.DB) error { return op(j.current()) })
}

func admit(previous Point, b Batch, minCount int) error {
	switch {
	case b.Index != previous.Index+1:
		return fmt.Errorf("journal: entry has index %d, but the next index is %d", b.Index, previous.Index+1)
	case b.First != previous.Last+1:
		return fmt.Errorf("journal: batch starts at command %d, but the next command is %d", b.First, previous.Last+1)
	case b.Count < minCount || b.Count > math.MaxInt32:
		return fmt.Errorf("journal: a batch holds %d to %d commands, not %d", minCount, math.MaxInt32, b.Count)
	case len(b.Data) > MaxBatchBytes:
		return fmt.Errorf("journal: a batch holds at most %d bytes, not %d", MaxBatchBytes, len(b.Data))
	}
	return nil
}

// appendRecord hashes a large r while the disk syncs it.
func (j *Journal) appendRecord(r record) (end Point, err error) {
	j.pending.Reset()
	if err := r.addTo(j.pending); err != nil {
		return Point{}, j.store.disk.stop(err)
	}
	err = j.commit(func() { end = j.hasher.endOf(r) })
	return end, err
}

// publish moves the mark to s and then shows it to readers, with the ends of its new entries.
func (j *Journal) publish(s status, ends ...Point) error {
	if err := j.mark.advance(s.reach); err != nil {
		return j.store.disk.stop(err)
	}
	j.show(s, ends...)
	return nil
}

func (j *Journal) show(s status, ends ...Point) {
	j.viewMu.Lock()
	defer j.viewMu.Unlock()
	for _, end := range ends {
		j.recent.add(end)
	}
	if p, ok := j.recent.at(s.tail.Index); !ok || p != s.tail || s.tail == s.base {
		j.recent.reset(s.tail)
	}
	j.view = view{s, j.replacements.Load()}
	j.last.Store(uint64(s.committed.Last))
}

// Close syncs the high-water mark and releases the directory. It reports a disk failure if there
// has been one. Later calls do nothing.
func (j *Journal) Close() (err error) {
	j.closing.Do(func() {
		err = j.store.close()
		if j.mark != nil {
			if markErr := j.mark.close(); err == nil && markErr != nil {
				err = j.store.disk.stop(markErr)
			}
		}
		err = errors.Join(err, j.unlock())
	})
	return err
}
