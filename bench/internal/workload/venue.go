package workload

import (
	"context"
	"time"

	"github.com/tenor/tenor/bench/internal/measure"
)

// VenueResult is what Venue measured.
type VenueResult struct {
	Throughput
	AllocationsPerCommand float64 `json:"allocations_per_command"`

	// These are counted apart from the timing, over the flow's last commands.
	Orders        Allocations `json:"orders"` // that rest
	Amendments    Allocations `json:"amendments"`
	Cancellations Allocations `json:"cancellations"`
	Others        Allocations `json:"others"` // that trade, are refused, or meet a timer
}

// Venue times the state machine alone, on one goroutine: decoding, every check,
// matching, confirmations, encoding and the digest.
func Venue(ctx context.Context, o Options) (VenueResult, error) {
	w, err := newWorkload(ctx, o)
	if err != nil {
		return VenueResult{}, err
	}
	var rates, allocations []float64
	for range o.Runs {
		elapsed, allocated, err := w.timeVenue(ctx)
		if err != nil {
			return VenueResult{}, err
		}
		rates = append(rates, measure.PerSecond(w.flow(), elapsed))
		allocations = append(allocations, float64(allocated)/float64(w.flow()))
	}
	result := VenueResult{Throughput: w.throughput(w.flow(), rates), AllocationsPerCommand: measure.Median(allocations)}
	err = w.countAllocations(ctx, &result)
	return result, err
}

func (w *workload) timeVenue(ctx context.Context) (elapsed time.Duration, allocations uint64, err error) {
	v := newBareVenue()
	if err := v.play(ctx, w, 0, w.setUp); err != nil {
		return 0, 0, err
	}
	w.settle()
	before := allocationsSoFar()
	start := time.Now()
	if err := v.play(ctx, w, w.setUp, len(w.records)); err != nil {
		return 0, 0, err
	}
	elapsed = time.Since(start)
	return elapsed, allocationsSoFar() - before, w.checkDigest(v.Digest())
}
