package bench

import (
	"cmp"
	"context"
	"encoding/binary"
	"runtime"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/tenor/tenor/journal"
)

// retainedBatchBytes lets Pebble reuse one buffer for every commit, as the journal does.
const retainedBatchBytes = 16 << 20

// barePebble is the baseline for the disk: Pebble with the journal's options, and
// without its checksums, hash chain or high-water mark.
type barePebble struct {
	db      *pebble.DB
	pending *pebble.Batch
	commits uint64
}

func openBarePebble(dir string) (*barePebble, error) {
	db, err := pebble.Open(dir, journal.PebbleOptions(nil))
	if err != nil {
		return nil, err
	}
	return &barePebble{db: db, pending: db.NewBatch(pebble.WithMaxRetainedSizeBytes(retainedBatchBytes))}, nil
}

// commit syncs a value under the next key.
func (p *barePebble) commit(value []byte) error {
	p.commits++
	key := [9]byte{'b'}
	binary.BigEndian.PutUint64(key[1:], p.commits)
	p.pending.Reset()
	if err := p.pending.Set(key[:], value, nil); err != nil {
		return err
	}
	return p.pending.Commit(pebble.Sync)
}

func (p *barePebble) commitEach(ctx context.Context, batches []journal.Batch) error {
	for _, batch := range batches {
		if err := cmp.Or(ctx.Err(), p.commit(batch.Data)); err != nil {
			return err
		}
	}
	return nil
}

func timePebble(ctx context.Context, dir string, untimed, timed []journal.Batch) (elapsed time.Duration, err error) {
	p, err := openBarePebble(dir)
	if err != nil {
		return 0, err
	}
	defer func() { err = cmp.Or(err, p.db.Close()) }()
	if err := p.commitEach(ctx, untimed); err != nil {
		return 0, err
	}
	runtime.GC()
	for _, batch := range timed {
		touch(batch.Data)
	}
	start := time.Now()
	err = p.commitEach(ctx, timed)
	return time.Since(start), err
}
