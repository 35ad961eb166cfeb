package journal

import (
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/tenor/tenor/internal/store/tuning"
)

// retryPause slows Pebble's endless retrying of a compaction that cannot read its input.
const retryPause = 10 * time.Millisecond

// store is an open Pebble database that is safe to close while others use it.
// Each use is short and holds nothing afterwards, so a slow reader delays neither Close nor a flush.
type store struct {
	dir  directory
	disk *disk
	db   *pebble.DB

	mu     sync.Mutex
	closed bool
	users  sync.WaitGroup
}

// enter reports whether the store is open, and if so keeps it open until users.Done. Uses may nest.
func (s *store) enter() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed {
		s.users.Add(1)
	}
	return !s.closed
}

type access int

const (
	readAccess access = iota
	writeAccess
	createAccess
)

func (d directory) openStore(mode access) (_ *store, err error) {
	defer catch(&err)
	files := newDisk(d.fs, mode == readAccess)
	o := tuning.Options(files)
	if d.small {
		tuning.Shrink(o)
	} else {
		files.pacer.rest = restBriefly
	}
	o.ReadOnly = mode == readAccess
	o.ErrorIfNotExists = mode != createAccess
	o.Logger = tuning.QuietLogger(files.freeze)
	o.EventListener = &pebble.EventListener{
		DataCorruption: func(pebble.DataCorruptionInfo) {}, // whoever was reading gets the error
		BackgroundError: func(err error) {
			_ = files.stop(err)
			time.Sleep(retryPause)
		},
	}
	db, err := pebble.Open(d.path, o)
	if files.frozen.Load() {
		if err == nil {
			_ = db.Close()
		}
		return nil, files.failure()
	}
	if err != nil {
		return nil, err
	}
	return &store{dir: d, disk: files, db: db}, nil
}

// write runs op if the journal still accepts writes. Pebble is never told of a failed write, so op
// must ask the disk before it claims success.
func (s *store) write(op func(*pebble.DB) error) error {
	if !s.enter() {
		return ErrClosed
	}
	defer s.users.Done()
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

// layers says whether a read takes in what is still only in the logs.
type layers bool

const everyLayer, tablesOnly layers = false, true

// between selects the keys from lower up to, but not including, upper.
func (l layers) between(lower, upper []byte) *pebble.IterOptions {
	return &pebble.IterOptions{LowerBound: lower, UpperBound: upper, OnlyReadGuaranteedDurable: l == tablesOnly}
}

func (s *store) view(keys *pebble.IterOptions, op func(*pebble.Iterator) error) (err error) {
	if !s.enter() {
		return ErrClosed
	}
	defer s.users.Done()
	defer catch(&err)
	it, err := s.db.NewIter(keys)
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
	return s.view(everyLayer.between(lower, upper), visiting(visit))
}

func visiting(visit func(key, value []byte) (more bool, err error)) func(*pebble.Iterator) error {
	return func(it *pebble.Iterator) error {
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
	}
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
	s.closed = true
	s.mu.Unlock()
	s.users.Wait()
	err := s.db.Close()
	if failure := s.disk.failure(); failure != nil {
		return failure
	}
	return err
}
