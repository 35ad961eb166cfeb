// Package meter counts durations on the order path, with no lock and no allocation.
package meter

import (
	"iter"
	"math"
	"slices"
	"sync/atomic"
	"time"
)

const buckets = 37

// bounds are 10, 15, 20, 30, 50 and 70 µs, and so on by tens up to 10 s.
var bounds = func() (all [buckets]time.Duration) {
	steps, scale := [...]time.Duration{10, 15, 20, 30, 50, 70}, time.Microsecond
	for i := range all {
		if all[i] = steps[i%len(steps)] * scale; i%len(steps) == len(steps)-1 {
			scale *= 10
		}
	}
	return all
}()

// Histogram may be read while it is written. Its last count is for what exceeds every bound.
type Histogram struct {
	counts [buckets + 1]atomic.Uint64
	micros atomic.Uint64
}

// Observe counts a duration some number of times.
func (h *Histogram) Observe(d time.Duration, times uint64) {
	at, _ := slices.BinarySearch(bounds[:], d)
	h.counts[at].Add(times)
	h.micros.Add(uint64(max(d, 0).Round(time.Microsecond).Microseconds()) * times)
}

// Reading is a Histogram at one moment.
type Reading struct {
	counts [buckets + 1]uint64
	micros uint64
}

// Read copies the counts.
func (h *Histogram) Read() (r Reading) {
	for i := range r.counts {
		r.counts[i] = h.counts[i].Load()
	}
	r.micros = h.micros.Load()
	return r
}

// Since leaves out what an earlier reading had.
func (r Reading) Since(earlier Reading) Reading {
	for i := range r.counts {
		r.counts[i] -= earlier.counts[i]
	}
	r.micros -= earlier.micros
	return r
}

// Count returns how many durations there are.
func (r Reading) Count() (count uint64) {
	for _, n := range r.counts {
		count += n
	}
	return count
}

// Seconds returns their sum.
func (r Reading) Seconds() float64 { return float64(r.micros) / 1e6 }

// Cumulative gives each bound, and how many durations are at most that.
func (r Reading) Cumulative() iter.Seq2[time.Duration, uint64] {
	return func(yield func(time.Duration, uint64) bool) {
		var count uint64
		for i, bound := range bounds {
			if count += r.counts[i]; !yield(bound, count) {
				return
			}
		}
	}
}

// Quantile returns the lowest bound that covers a share of the durations, or the
// highest if none does. It is zero if there are no durations.
func (r Reading) Quantile(share float64) time.Duration {
	wanted := uint64(math.Ceil(share * float64(r.Count())))
	if wanted == 0 {
		return 0
	}
	for bound, count := range r.Cumulative() {
		if count >= wanted {
			return bound
		}
	}
	return bounds[buckets-1]
}
