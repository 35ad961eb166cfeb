package bench

import (
	"context"
	"runtime"
	"time"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
	"github.com/tenor/tenor/venue"
)

// VenueResult is what Venue measured.
type VenueResult struct {
	Throughput
	AllocationsPerCommand float64 `json:"allocations_per_command"`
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
		rates = append(rates, perSecond(w.flow(), elapsed))
		allocations = append(allocations, float64(allocated)/float64(w.flow()))
	}
	return VenueResult{w.throughput(w.flow(), rates), medianRate(allocations)}, nil
}

func (w *workload) timeVenue(ctx context.Context) (elapsed time.Duration, allocations uint64, err error) {
	v := venue.New()
	var seq message.Seq
	var events []byte
	apply := func(at unit.Time, record []byte) error {
		// Events gather for a batch at a time, as they do behind the sequencer.
		if seq++; seq%chunkCommands == 0 {
			events = events[:0]
		}
		events = v.Apply(events, seq, at, record)
		return nil
	}
	if err := w.play(ctx, 0, w.setUp, apply); err != nil {
		return 0, 0, err
	}
	w.settle()
	before := allocationsSoFar()
	start := time.Now()
	if err := w.play(ctx, w.setUp, len(w.records), apply); err != nil {
		return 0, 0, err
	}
	elapsed = time.Since(start)
	return elapsed, allocationsSoFar() - before, w.checkDigest(v.Digest())
}

func allocationsSoFar() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.Mallocs
}
