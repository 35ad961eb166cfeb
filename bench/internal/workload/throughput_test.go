package workload

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/bench/internal/baseline"
	"github.com/tenor/tenor/internal/store/tuning"
)

// tidyDir returns a directory that the test must leave empty.
func tidyDir(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	t.Cleanup(func() {
		left, err := os.ReadDir(dir)
		assert.NoError(t, err)
		assert.Empty(t, left)
	})
	return dir
}

func tinyOptionsIn(dir string) Options {
	o := tinyOptions
	o.Dir = dir
	return o
}

func assertWork(t *testing.T, commands int, got Throughput) {
	t.Helper()
	w := tinyWorkload(t)
	assert.Positive(t, got.CommandsPerSecond)
	assert.Equal(t, Throughput{got.CommandsPerSecond, commands, w.trades, w.refusals, fmt.Sprintf("%016x", w.digest)}, got)
}

func TestVenue(t *testing.T) {
	result, err := Venue(t.Context(), tinyOptions)
	require.NoError(t, err)
	assertWork(t, tinyOptions.Commands, result.Throughput)
	assert.Less(t, result.AllocationsPerCommand, 0.1)
	kinds := []Allocations{result.Orders, result.Amendments, result.Cancellations, result.Others}
	for i, share := range []float64{0.25, 0.47, 0.25, 0.03} {
		assert.InDelta(t, share, float64(kinds[i].Commands)/float64(tinyOptions.Commands), 0.04, "kind %d", i)
	}
	assert.Positive(t, result.Others.Allocations, "the first trades need memory")
}

func TestDurable(t *testing.T) {
	o := tinyOptionsIn(tidyDir(t))
	o.Runs = 2 // each needs a journal of its own
	result, err := Durable(t.Context(), o)
	require.NoError(t, err)
	assertWork(t, tinyOptions.Commands, result.Throughput)
	assert.Positive(t, result.PebbleRecordsPerSecond)
	assert.Positive(t, result.CommandsPerBatch)
}

func TestReplay(t *testing.T) {
	result, err := Replay(t.Context(), tinyOptionsIn(tidyDir(t)))
	require.NoError(t, err)
	assertWork(t, tinyWorkload(t).setUp+tinyOptions.Commands, result)
}

func TestBarePebbleStoresTheJournalsBatches(t *testing.T) {
	run, err := tinyWorkload(t).runDurable(t.Context(), t.TempDir())
	require.NoError(t, err)
	timed := 0
	for _, batch := range run.flow {
		timed += batch.Count
	}
	assert.Equal(t, tinyOptions.Commands, timed)

	dir := t.TempDir()
	_, err = baseline.Time(t.Context(), dir, run.setUp, run.flow)
	require.NoError(t, err)
	db, err := pebble.Open(dir, tuning.Options(nil))
	require.NoError(t, err)
	defer func() { assert.NoError(t, db.Close()) }()
	stored, err := db.NewIter(nil)
	require.NoError(t, err)
	defer func() { assert.NoError(t, stored.Close()) }()
	stored.First()
	for _, batch := range append(run.setUp, run.flow...) {
		require.True(t, stored.Valid())
		require.Equal(t, batch.Data, stored.Value())
		stored.Next()
	}
	assert.False(t, stored.Valid())
}

func TestALostCommandFailsEveryForm(t *testing.T) {
	short, dir := *tinyWorkload(t), t.TempDir()
	short.records = short.records[:len(short.records)-1]
	want := fmt.Sprintf("but the workload expects %016x", short.digest)

	_, _, err := short.timeVenue(t.Context())
	assert.ErrorContains(t, err, want)
	_, err = short.timeNode(t.Context(), dir)
	assert.ErrorContains(t, err, want)
	_, err = short.timeRecovery(dir)
	assert.ErrorContains(t, err, want)
}

// interruptOnDisk is a context that ends once some file matches a pattern.
type interruptOnDisk struct {
	context.Context
	pattern string
	ended   atomic.Bool
}

func (c *interruptOnDisk) Err() error {
	if found, _ := filepath.Glob(c.pattern); len(found) > 0 || c.ended.Load() {
		c.ended.Store(true)
		return context.Canceled
	}
	return nil
}

func TestAnInterruptedRunLeavesNothing(t *testing.T) {
	dir := tidyDir(t)
	_, err := Durable(&interruptOnDisk{Context: t.Context(), pattern: filepath.Join(dir, "*", "*", "*")}, tinyOptionsIn(dir))
	assert.ErrorIs(t, err, context.Canceled)
	_, err = Replay(&interruptOnDisk{Context: t.Context(), pattern: filepath.Join(dir, "*", "*")}, tinyOptionsIn(dir))
	assert.ErrorIs(t, err, context.Canceled)
}
