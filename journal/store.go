package journal

import (
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// retryPause slows Pebble's endless retrying of a compaction that cannot read its input.
const retryPause = 10 * time.Millisecond

// store is an open Pebble database that is safe to close while others use it.
// Each use is short and holds nothing afterwards, so a slow reader delays neither Close nor a flush.
type store struct {
	disk *disk
	mu   sync.RWMutex
	db   *pebble.DB // nil once closed
}

type access int

const (
	readAccess access = iota
	writeAccess
	createAccess
)

func openStore(fs vfs.FS, dir string, mode access) (_ *store, err error) {
	defer catch(&err)
	d := &disk{FS: fs, readOnly: mode == readAccess}
	o := PebbleOptions(d)
	o.ReadOnly = mode == readAccess
	o.ErrorIfNotExists = mode != createAccess
	o.Logger = quietLogger{fatal: d.freeze}
	o.EventListener = &pebble.EventListener{
		DataCorruption: func(pebble.DataCorruptionInfo) {}, // whoever was reading gets the error
		BackgroundError: func(err error) {
			_ = d.stop(err)
			time.Sleep(retryPause)
		},
	}
	db, err := pebble.Open(dir, o)
	if d.frozen.Load() {
		if err == nil {
			_ = db.Close()
		}
		return nil, d.failure()
	}
	if err != nil {
		return nil, err
	}
	return &store{disk: d, db: db}, nil
}

// write runs op if the journal still accepts writes. Pebble is never told of a failed write, so op
// must ask the disk before it claims success.
func (s *store) write(op func(*pebble.DB) error) error {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.db == nil {
		return ErrClosed
	}
	if s.disk.readOnly {
		return ErrReadOnly
	}
	if err := s.disk.failure(); err != nil {
		return err
	}
	return op(s.db)
}

// apply commits what fill puts in a batch, all or nothing.
func (s *store) apply(durability *pebble.WriteOptions, fill func(*pebble.Batch) error) error {
	return s.write(func(db *pebble.DB) error {
		b := db.NewBatch()
		defer func() { _ = b.Close() }()
		if err := fill(b); err != nil {
			return err
		}
		if err := b.Commit(durability); err != nil {
			return s.disk.stop(err)
		}
		return s.disk.failure()
	})
}

// view runs op on an iterator over the keys from lower up to, but not including, upper.
func (s *store) view(lower, upper []byte, op func(*pebble.Iterator) error) (err error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	defer catch(&err)
	if s.db == nil {
		return ErrClosed
	}
	it, err := s.db.NewIter(&pebble.IterOptions{LowerBound: lower, UpperBound: upper})
	if err != nil {
		return err
	}
	defer func() {
		if closeErr := it.Close(); closeErr != nil {
			err = closeErr
		}
	}()
	return op(it)
}

// scan visits keys in order until visit wants no more. Key and value are valid only during a visit.
func (s *store) scan(lower, upper []byte, visit func(key, value []byte) (more bool, err error)) error {
	return s.view(lower, upper, func(it *pebble.Iterator) error {
		for ok := it.First(); ok; ok = it.Next() {
			value, err := it.ValueAndErr()
			if err != nil {
				return err
			}
			if more, err := visit(it.Key(), value); err != nil || !more {
				return err
			}
		}
		return nil
	})
}

// blame explains a failed read of something that belongs to command seq.
func (s *store) blame(seq Seq, err error) error {
	if isCircumstance(err) {
		return err
	}
	if s.disk.frozen.Load() && !s.disk.readOnly {
		return s.disk.failure() // Pebble is looking for tables that were never written
	}
	return &DamageError{seq, err}
}

func (s *store) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.db.Close()
	s.db = nil
	if failure := s.disk.failure(); failure != nil {
		return failure
	}
	return err
}
