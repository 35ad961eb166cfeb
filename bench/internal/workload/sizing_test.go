package workload

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/node"
)

func TestRestartStartsFromTheSnapshotOfTheSetUp(t *testing.T) {
	r, err := Restart(t.Context(), Options{Commands: 500, Resting: 2000, Runs: 1, Dir: tidyDir(t)})
	require.NoError(t, err)
	assert.Positive(t, r.Milliseconds)
	assert.Equal(t, 500, r.Commands)
	assert.Greater(t, r.SnapshotBytes, 2000*8)

	w, dir := tinyWorkload(t), t.TempDir()
	_, err = w.timeNode(t.Context(), dir)
	require.NoError(t, err)
	_, err = w.timeRestart(dir, &r)
	assert.ErrorContains(t, err, "its newest should be at")
}

func TestEveryShapeGivesItsOutcomeAtBothSizes(t *testing.T) {
	results, err := Shapes(t.Context(), ShapeOptions{Orders: 150, Runs: 1})
	require.NoError(t, err)
	require.Len(t, results, len(shapes))
	for _, r := range results {
		assert.Equal(t, 1500, r.LargeOrders)
		assert.Positive(t, r.Growth, r.Shape)
	}
}

func TestAShapeFailsOnAnotherOutcome(t *testing.T) {
	short := shape{"short", func(s *shapeScript) (int, tally) {
		work, want := s.cancel(oneRate)
		s.records = s.records[:len(s.records)-1]
		return work, want
	}}
	_, err := short.cost(t.Context(), 5, ShapeOptions{Runs: 1})
	assert.ErrorContains(t, err, "reported 0 accepted, 4 cancelled, 0 matched and 0 refused, where 0 accepted, 5 cancelled")
}

func TestMemoryWeighsTheVenueAndNotItsInput(t *testing.T) {
	r, err := Memory(t.Context(), MemoryOptions{Resting: 20_000, Books: 2000})
	require.NoError(t, err)
	// An order has at least an id, a number, a rate and a quantity, of eight bytes each.
	assert.Greater(t, r.BytesPerOrder, 32.0)
	assert.Less(t, r.BytesPerOrder, 1000.0)
	assert.Greater(t, r.BytesPerBook, 32.0)
}

func TestSoakTradesEveryDay(t *testing.T) {
	r, err := Soak(t.Context(), SoakOptions{Duration: time.Nanosecond, Rate: maxSoakRate, Commands: 1000, Resting: 1000, Dir: tidyDir(t)})
	require.NoError(t, err)
	assert.Equal(t, 2, r.Days)
	assert.Equal(t, 4000, r.Commands)
	require.Len(t, r.Samples, 2)
	assert.Positive(t, r.Samples[1].Heap)
	assert.Equal(t, r.Trades, r.Matured+r.Samples[1].LiveTrades)
}

func TestSoakedTradesMatureThroughEaster(t *testing.T) {
	w, err := newWorkload(t.Context(), Options{Commands: 500, Resting: 1000, Runs: 1})
	require.NoError(t, err)
	n, err := node.Open(node.Config{Dir: t.TempDir(), Throwaway: true})
	require.NoError(t, err)
	defer func() { assert.NoError(t, n.Close()) }()
	d, err := newSoakDays(t.Context(), w, n, maxSoakRate)
	require.NoError(t, err)
	var live int
	for range 60 {
		live, err = d.playDay(t.Context())
		require.NoError(t, err)
	}
	assert.Equal(t, "2027-04-08", d.date.String(), "twelve weeks, Good Friday and Easter Monday after 12 January")
	assert.Positive(t, live)
	assert.Less(t, live, d.trades/2)
}

func TestTheSlopeIsInBytesAMinute(t *testing.T) {
	samples := []SoakSample{{Seconds: 10, Heap: 1000}, {Seconds: 20, Heap: 1300}, {Seconds: 30, Heap: 1200}}
	assert.Equal(t, int64(600), slopePerMinute(samples, func(s SoakSample) int64 { return s.Heap }))
}
