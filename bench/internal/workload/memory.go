package workload

import (
	"cmp"
	"context"
	"runtime"

	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/bench/internal/measure"
)

const maxIdleBooks = 1_000_000

// MemoryOptions sizes Memory.
type MemoryOptions struct {
	Resting int
	Books   int
	Seed    uint64
}

// MemoryResult is what Memory measured, in bytes of live heap.
type MemoryResult struct {
	BytesPerOrder float64 `json:"bytes_per_order"` // with its share of levels, books and indexes
	Resting       int     `json:"resting"`
	BytesPerBook  float64 `json:"bytes_per_book"` // with the one order that keeps it in being
	Books         int     `json:"books"`
}

// Memory weighs a venue before and after its books fill: once with the workload's
// resting orders, and once with one order in each of many books.
func Memory(ctx context.Context, o MemoryOptions) (MemoryResult, error) {
	if err := cmp.Or(measure.CheckRange("resting", o.Resting, minResting, measure.MaxResting), measure.CheckRange("books", o.Books, 1, maxIdleBooks)); err != nil {
		return MemoryResult{}, err
	}
	orders, err := weighOrders(ctx, o)
	if err != nil {
		return MemoryResult{}, err
	}
	books, err := weighBooks(ctx, o.Books)
	return MemoryResult{measure.Rounded(float64(orders)/float64(o.Resting), 1), o.Resting, measure.Rounded(float64(books)/float64(o.Books), 1), o.Books}, err
}

func weighOrders(ctx context.Context, o MemoryOptions) (bytes int64, err error) {
	w, err := newWorkload(ctx, Options{Commands: 1, Resting: o.Resting, Runs: 1, Seed: o.Seed})
	if err != nil {
		return 0, err
	}
	v := newBareVenue()
	if err := v.play(ctx, w, 0, w.reference); err != nil {
		return 0, err
	}
	before := measure.LiveHeap()
	if err := v.play(ctx, w, w.reference, w.setUp); err != nil {
		return 0, err
	}
	bytes = measure.LiveHeap() - before
	if err := v.play(ctx, w, w.setUp, len(w.records)); err != nil {
		return 0, err
	}
	return bytes, w.checkDigest(v.Digest())
}

func weighBooks(ctx context.Context, count int) (bytes int64, err error) {
	s, err := newScript(count)
	if err != nil {
		return 0, err
	}
	books, listings := market.AddBooks(count, s.now.Date())
	s.write(listings...)
	s.endSetUp()
	for i, book := range books {
		s.write(s.holders.Offer(i, book, market.GCRate))
	}
	v := newBareVenue()
	if err := s.runSetUp(ctx, v, 0); err != nil {
		return 0, err
	}
	before := measure.LiveHeap()
	got, _, err := s.run(ctx, v, s.setUp, len(s.records))
	bytes = measure.LiveHeap() - before
	runtime.KeepAlive(s)
	runtime.KeepAlive(v)
	return bytes, cmp.Or(err, got.check(tally{accepted: count}))
}
