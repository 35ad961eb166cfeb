// Package baseline is what the disk allows: Pebble with the journal's options, and
// without its checksums, hash chain or high-water mark.
package baseline

import (
	"cmp"
	"context"
	"encoding/binary"
	"runtime"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/internal/store/tuning"
	"github.com/tenor/tenor/journal"
)

// retainedBatchBytes lets Pebble reuse one buffer for every commit, as the journal does.
const retainedBatchBytes = 16 << 20

// Pebble is a store that only appends.
type Pebble struct {
	db      *pebble.DB
	pending *pebble.Batch
	commits uint64
}

// Open creates a store in dir.
func Open(dir string) (*Pebble, error) {
	db, err := pebble.Open(dir, tuning.Options(nil))
	if err != nil {
		return nil, err
	}
	return &Pebble{db: db, pending: db.NewBatch(pebble.WithMaxRetainedSizeBytes(retainedBatchBytes))}, nil
}

// Close closes the store.
func (p *Pebble) Close() error { return p.db.Close() }

// Commit syncs a value under the next key.
func (p *Pebble) Commit(value []byte) error {
	p.commits++
	key := [9]byte{'b'}
	binary.BigEndian.PutUint64(key[1:], p.commits)
	p.pending.Reset()
	if err := p.pending.Set(key[:], value, nil); err != nil {
		return err
	}
	return p.pending.Commit(pebble.Sync)
}

func (p *Pebble) commitEach(ctx context.Context, batches []journal.Batch) error {
	for _, batch := range batches {
		if err := cmp.Or(ctx.Err(), p.Commit(batch.Data)); err != nil {
			return err
		}
	}
	return nil
}

// Time commits batches to a new store in dir, one at a time.
func Time(ctx context.Context, dir string, untimed, timed []journal.Batch) (elapsed time.Duration, err error) {
	p, err := Open(dir)
	if err != nil {
		return 0, err
	}
	defer func() { err = cmp.Or(err, p.Close()) }()
	if err := p.commitEach(ctx, untimed); err != nil {
		return 0, err
	}
	runtime.GC()
	for _, batch := range timed {
		measure.Touch(batch.Data)
	}
	start := time.Now()
	err = p.commitEach(ctx, timed)
	return time.Since(start), err
}
