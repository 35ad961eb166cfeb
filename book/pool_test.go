package book_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

const (
	many = 100_000
	tick = 10_000_000 // 0.001
)

var cleared = &book.Rules{Minimum: 1, Lot: 1}

// rest stores a bid of 10 for firm A.
func rest(p *book.Pool, b *book.Book, id int, limit unit.Level) {
	p.Submit(b, &book.Order{ID: book.ID(id), Firm: firmA, Side: book.Bid, Kind: store, Limit: limit, Open: 10}, book.AllowSelfMatch)
}

// arrangements returns the numbers below n in orders that trouble sorted
// structures.
func arrangements(n int) map[string][]int {
	rising, falling, inward := make([]int, n), make([]int, n), make([]int, n)
	for i := range n {
		rising[i], falling[i], inward[i] = i, n-1-i, i/2
		if i%2 == 1 {
			inward[i] = n - 1 - i/2
		}
	}
	return map[string][]int{"rising": rising, "falling": falling, "inward": inward, "random": rand.New(rand.NewPCG(1, 2)).Perm(n)}
}

func TestManyRatesStaySortedAndLeaveFewIdleLevels(t *testing.T) {
	for name, order := range arrangements(many) {
		t.Run(name, func(t *testing.T) {
			p := book.NewPool()
			b := p.NewBook(cleared, 0)
			for _, i := range order {
				rest(p, b, i, unit.Level(i-many/2)*tick)
			}
			require.NoError(t, p.Check(b))
			refs := p.AppendBook(nil, b)
			require.Len(t, refs, many)
			require.True(t, slices.IsSortedFunc(refs, func(x, y book.Ref) int { return int(p.Order(x).ID) - int(p.Order(y).ID) }))

			for n, i := range order {
				p.Cancel(p.Find(firmA, book.ID(i)))
				if n%(many/4) == 0 {
					require.NoError(t, p.Check(b))
				}
			}
			assert.LessOrEqual(t, p.Levels(), book.ParkingPlaces)
			p.Release(b)
			assert.NoError(t, p.Check())
		})
	}
}

func TestALongRunOfIdleLevelsIsCrossedOnlyOnce(t *testing.T) {
	p := book.NewPool()
	b := p.NewBook(cleared, 0)
	for i := range 5_000 {
		rest(p, b, i, unit.Level(i))
	}
	for i := 5_000; i < 5_010; i++ {
		rest(p, b, i, 0) // so that the side stays wide
	}
	for i := 1; i < 4_999; i++ {
		p.Cancel(p.Find(firmA, book.ID(i)))
	}
	require.Equal(t, 5_000, p.Levels())
	assert.Equal(t, []book.Depth{depth(110, 0), depth(10, 4_999)}, p.AppendDepth(nil, b, book.Bid, 0, 5))
	assert.Less(t, p.Levels(), 50)
}

// A random hash in a half-full table needs 1.25 probes.
func TestIDsOfAnyPatternAreFoundQuickly(t *testing.T) {
	const orders = 1 << 15
	strides := []uint64{1, 3, 1000, 1 << 8, 1<<16 - 1, 1 << 16, 1<<16 + 1, 1 << 20, 1 << 32, 1 << 48, 1e9, 832_040, 0x9e3779b97f4a7c15}
	for _, stride := range strides {
		for _, firms := range []uint64{1, 2_000} {
			p := book.NewPool()
			b := p.NewBook(cleared, 0)
			for i := range uint64(orders) {
				p.Restore(b, &book.Order{ID: book.ID(i / firms * stride), Firm: book.Firm(1 + i%firms), Side: book.Bid, Open: 1, Shown: 1})
			}
			assert.Less(t, p.MeanProbes(), 1.5, "stride %d, %d firms", stride, firms)
		}
	}
}

func TestMisuseHaltsRatherThanCorrupts(t *testing.T) {
	p := book.NewPool()
	b := p.NewBook(cleared, 0)
	rest(p, b, 1, 0)
	assert.Panics(t, func() { p.Release(b) })
	stale := p.Find(firmA, 1)
	p.Cancel(stale)
	for _, ref := range []book.Ref{0, stale} {
		assert.Panics(t, func() { p.Cancel(ref) })
		assert.Panics(t, func() { p.Amend(ref, 0, 10, book.AllowSelfMatch) })
	}
	require.NoError(t, p.Check(b))
	p.Release(b)
	assert.Panics(t, func() { p.Release(b) })
}

func TestAWarmPoolAllocatesNothing(t *testing.T) {
	p := book.NewPool()
	rules := &book.Rules{Hidden: book.HiddenByLevel, Minimum: 10, Lot: 5, Credit: lines{pair(firmA, firmB): 0}, CreditExcusesCross: true}
	var refs []book.Ref
	var levels []book.Depth
	var base unit.Level
	fills := 0
	tradeAWhile := func() {
		base += 1_000 // rates that no book has seen
		b := p.NewBook(rules, 0)
		for i := range 300 {
			o := book.Order{ID: book.ID(i), Firm: book.Firm(1 + i%3), Side: book.Bid, Kind: store, Limit: base + unit.Level(i/2), Open: 50, Show: 20}
			p.Submit(b, &o, book.AllowSelfMatch)
			p.Amend(p.Find(o.Firm, o.ID), o.Limit+1, 60, book.AllowSelfMatch)
		}
		for i, kind := range []book.Kind{fok, fak, fas, store} {
			o := book.Order{ID: book.ID(1_000 + i), Firm: firmA, Side: book.Offer, Kind: kind, Limit: base + unit.Level(20*i+20), Open: 5_000}
			effects, _ := p.Submit(b, &o, book.CancelResting)
			fills += len(effects)
		}
		levels = p.AppendDepth(levels[:0], b, book.Bid, firmA, 10)
		refs = p.AppendFirm(refs[:0], firmB)
		refs = p.AppendBook(refs[:0], b)
		for _, ref := range refs {
			p.Cancel(ref)
		}
		p.Release(b)
	}
	assertNoAllocation(t, func() func() {
		return func() {
			for range 50 {
				tradeAWhile()
			}
		}
	})
	assert.Greater(t, fills, 1_000)
}

// assertNoAllocation runs some work twice and measures the second time, since AllocsPerRun rounds
// a mean down. It counts the runtime's own rare allocations too, so a failure must repeat.
func assertNoAllocation(t *testing.T, prepare func() (work func())) {
	for range 4 {
		if testing.AllocsPerRun(1, prepare()) == 0 {
			return
		}
	}
	assert.Fail(t, "it allocates")
}

func TestReservedRoomIsFilledWithoutAllocating(t *testing.T) {
	var p *book.Pool
	var b *book.Book
	assertNoAllocation(t, func() func() {
		p = book.NewPool()
		b = p.NewBook(cleared, 0)
		rest(p, b, 0, 0)
		p.Reserve(many + 1)
		return func() {
			for range many / 2 {
				rest(p, b, p.Len(), 0)
			}
		}
	})
	assert.Equal(t, many+1, p.Len())
	assert.NoError(t, p.Check(b))
}

func bytesKept(build func(p *book.Pool)) int {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	p := book.NewPool()
	build(p)
	runtime.GC()
	runtime.ReadMemStats(&after)
	runtime.KeepAlive(p)
	return int(after.HeapAlloc) - int(before.HeapAlloc)
}

func TestMemory(t *testing.T) {
	perBook := bytesKept(func(p *book.Pool) {
		for i := range 5_000 {
			b := p.NewBook(cleared, 0)
			rest(p, b, 2*i, 0)
			rest(p, b, 2*i+1, tick)
		}
	}) / 5_000
	perOrder := func(rates int) int {
		return bytesKept(func(p *book.Pool) {
			b := p.NewBook(cleared, 0)
			for i := range many {
				rest(p, b, i, unit.Level(i%rates)*tick)
			}
		}) / many
	}
	shared, alone := perOrder(1_000), perOrder(many)
	t.Logf("bytes: %d a book of two orders, %d an order, %d an order with its own rate", perBook, shared, alone)
	assert.Less(t, perBook, 1_000)
	assert.Less(t, shared, 150)
	assert.Less(t, alone, 200)
}
