package workload

import (
	"cmp"
	"context"
	"math"
	"runtime/debug"
	"time"

	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/internal/store/node"
)

const (
	longestSoak = 24 * time.Hour
	maxSoakRate = 100_000_000
)

// SoakOptions sizes Soak.
type SoakOptions struct {
	Duration time.Duration
	Rate     int // commands a second
	Commands int // in each trading day, after its opening orders
	Resting  int // orders that open each day
	Seed     uint64
	Dir      string // where to put the temporary journal; empty for the system's choice
}

// SoakResult is what Soak measured. The slopes are fitted to the second half of
// the samples, because trades build up until the first of the longest mature.
type SoakResult struct {
	HeapSlope     int64        `json:"heap_bytes_per_minute"`
	ResidentSlope int64        `json:"rss_bytes_per_minute"`
	Days          int          `json:"days"`
	Commands      int          `json:"commands"`
	Trades        int          `json:"trades"`
	Matured       int          `json:"matured"`
	Samples       []SoakSample `json:"samples"`
}

// SoakSample is the process after a trading day's close.
type SoakSample struct {
	Seconds    float64 `json:"seconds"`
	Heap       int64   `json:"heap_bytes"` // live, after a collection
	Resident   int64   `json:"rss_bytes"`
	LiveTrades int     `json:"live_trades"`
}

// Soak plays the workload to a node on one trading day after another, with its
// journal and snapshots, and weighs the process at each close. It plays at least
// two days, and fails if a day makes no trade or a trade outlives its term.
func Soak(ctx context.Context, o SoakOptions) (SoakResult, error) {
	day := Options{Commands: o.Commands, Resting: o.Resting, Runs: 1, Seed: o.Seed}
	if err := cmp.Or(measure.CheckDuration(o.Duration, longestSoak), measure.CheckRange("rate", o.Rate, 1, maxSoakRate), day.check()); err != nil {
		return SoakResult{}, err
	}
	return measure.InTempDir(o.Dir, func(dir string) (_ SoakResult, err error) {
		w, err := newWorkload(ctx, day)
		if err != nil {
			return SoakResult{}, err
		}
		n, err := node.Open(node.Config{Dir: dir})
		if err != nil {
			return SoakResult{}, err
		}
		defer func() { err = cmp.Or(n.Close(), err) }()
		days, err := newSoakDays(ctx, w, n, o.Rate)
		if err != nil {
			return SoakResult{}, err
		}
		return days.soak(ctx, o.Duration)
	})
}

func (d *soakDays) soak(ctx context.Context, duration time.Duration) (r SoakResult, err error) {
	debug.FreeOSMemory() // or the generator's garbage would drain away as a falling slope
	for d.start = time.Now(); r.Days < 2 || time.Since(d.start) < duration && d.date < lastSoakDay; r.Days++ {
		live, err := d.playDay(ctx)
		if err != nil {
			return SoakResult{}, err
		}
		r.Samples = append(r.Samples, SoakSample{measure.Rounded(time.Since(d.start).Seconds(), 3), measure.LiveHeap(), measure.ResidentBytes(), live})
		r.Commands, r.Trades, r.Matured = d.sent, d.trades, d.trades-live
	}
	settled := r.Samples[(len(r.Samples)-1)/2:]
	r.HeapSlope = slopePerMinute(settled, func(s SoakSample) int64 { return s.Heap })
	r.ResidentSlope = slopePerMinute(settled, func(s SoakSample) int64 { return s.Resident })
	return r, nil
}

// slopePerMinute is a least-squares fit.
func slopePerMinute(samples []SoakSample, bytes func(SoakSample) int64) int64 {
	var mean, covariance, variance float64
	for _, s := range samples {
		mean += s.Seconds / float64(len(samples))
	}
	for _, s := range samples {
		covariance += (s.Seconds - mean) * float64(bytes(s)-bytes(samples[0]))
		variance += (s.Seconds - mean) * (s.Seconds - mean)
	}
	if variance == 0 {
		return 0
	}
	return int64(math.Round(60 * covariance / variance))
}
