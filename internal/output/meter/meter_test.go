package meter

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestQuantilesAreRoundedUpToABound(t *testing.T) {
	var h Histogram
	assert.Zero(t, h.Read().Quantile(0.5))
	h.Observe(100*time.Microsecond, 98)
	earlier := h.Read()
	h.Observe(2100*time.Microsecond, 1)
	h.Observe(time.Minute, 1)
	r := h.Read()
	assert.EqualValues(t, 100, r.Count())
	assert.InDelta(t, 0.0098+0.0021+60, r.Seconds(), 1e-9)
	assert.Equal(t, 100*time.Microsecond, r.Quantile(0.5))
	assert.Equal(t, 3*time.Millisecond, r.Quantile(0.99))
	assert.Equal(t, 10*time.Second, r.Quantile(1))
	assert.Equal(t, 3*time.Millisecond, r.Since(earlier).Quantile(0.5))
}

func TestObservingAllocatesNothing(t *testing.T) {
	var h Histogram
	assert.Zero(t, testing.AllocsPerRun(100, func() { h.Observe(time.Millisecond, 7) }))
}
