package workload

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/bench/internal/measure"
)

// BenchmarkVenue is tenor bench venue in a form that go test can profile.
func BenchmarkVenue(b *testing.B) {
	w, err := newWorkload(b.Context(), Options{Commands: 1_000_000, Runs: 1, Seed: 1})
	require.NoError(b, err)
	var total time.Duration
	for b.Loop() {
		elapsed, _, err := w.timeVenue(b.Context())
		require.NoError(b, err)
		total += elapsed
	}
	b.ReportMetric(measure.PerSecond(b.N*w.flow(), total), "commands/s")
}
