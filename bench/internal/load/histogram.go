package load

import (
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
)

// histogram holds durations to three significant figures.
type histogram struct{ nanoseconds *hdrhistogram.Histogram }

const longestRecorded = 24 * time.Hour

func newHistogram() *histogram {
	h := &histogram{hdrhistogram.New(1, int64(longestRecorded), 3)}
	h.nanoseconds.Reset() // which touches its pages
	return h
}

func (h *histogram) record(d time.Duration) {
	_ = h.nanoseconds.RecordValue(int64(min(max(d, 0), longestRecorded))) // fails only out of range
}

func (h *histogram) count() int { return int(h.nanoseconds.TotalCount()) }

// microseconds returns a percentile, to one decimal place.
func (h *histogram) microseconds(percentile float64) float64 {
	return float64((h.nanoseconds.ValueAtPercentile(percentile)+50)/100) / 10
}
