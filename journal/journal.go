// Package journal keeps a venue's commands, checkpoints and snapshots in Pebble.
// It never opens with a shorter history than it acknowledged. docs/journal.md gives the formats.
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

// soleTerm is the Raft term of every batch that a single node writes.
const soleTerm = 1

// Seq is a command's sequence number. Commands are numbered from 1.
type Seq uint64

// Batch is a run of commands made durable together.
type Batch struct {
	Term, Index uint64 // as in Raft; Index counts batches from 1
	First       Seq
	Count       int
	Data        []byte
}

// Journal is an append-only log of batches, one Pebble key each.
//
// Pebble cannot tell a damaged end of its log from a torn write, and drops both in silence. So
// each Append also moves a high-water mark in a file of its own, and Open holds the store to it.
// A failed write never reaches Pebble, which would exit or retry for ever: see disk.
//
// One goroutine calls Append. Every other method may be called from any goroutine.
type Journal struct {
	store    *store
	mark     *markFile // nil when read-only
	unlock   func() error
	pending  *pebble.Batch // reused by Append
	hasher   hasher        // used by Append
	last     atomic.Uint64
	headMu   sync.Mutex
	head     head
	snapshot sync.Mutex // held while a snapshot is written or read
	closing  sync.Once
}

// Last returns the last committed command, or 0 if there is none.
func (j *Journal) Last() Seq { return Seq(j.last.Load()) }

// Append commits count commands, numbered from first, as one batch. They are durable when it
// returns nil, and data is not kept.
//
// After a disk failure every write returns the same error. The batch that met the failure may or
// may not be there when the journal is next opened.
func (j *Journal) Append(first Seq, count int, data []byte) error {
	return j.store.write(func(db *pebble.DB) error {
		if err := j.admit(first, count, data); err != nil {
			return err
		}
		r := record{Batch{soleTerm, j.head.index + 1, first, count, data}, j.head.hash}
		next, err := j.commit(db, r)
		if err != nil {
			return err
		}
		if err := j.mark.advance(next); err != nil {
			return j.store.disk.stop(err)
		}
		j.setHead(next)
		return nil
	})
}

func (j *Journal) admit(first Seq, count int, data []byte) error {
	switch {
	case first != j.head.last+1:
		return fmt.Errorf("journal: batch starts at command %d, but the next command is %d", first, j.head.last+1)
	case count < 1 || count > math.MaxInt32:
		return fmt.Errorf("journal: a batch holds 1 to %d commands, not %d", math.MaxInt32, count)
	case len(data) > MaxBatchBytes:
		return fmt.Errorf("journal: a batch holds at most %d bytes, not %d", MaxBatchBytes, len(data))
	}
	return nil
}

// commit encodes r straight into Pebble's buffer, and hashes it while the disk syncs.
func (j *Journal) commit(db *pebble.DB, r record) (head, error) {
	j.pending.Reset()
	op := j.pending.SetDeferred(pairKeySize, recordHeaderSize+len(r.Data))
	r.encode(op.Key, op.Value)
	if err := op.Finish(); err != nil {
		return head{}, j.store.disk.stop(err)
	}
	if err := db.ApplyNoSyncWait(j.pending, pebble.Sync); err != nil {
		return head{}, j.store.disk.stop(err)
	}
	next := j.hasher.headAt(r)
	if err := j.pending.SyncWait(); err != nil {
		return head{}, j.store.disk.stop(err)
	}
	return next, j.store.disk.failure()
}

func (j *Journal) setHead(h head) {
	j.headMu.Lock()
	defer j.headMu.Unlock()
	j.head = h
	j.last.Store(uint64(h.last))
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
