package workload

import (
	"context"
	"runtime"

	"github.com/tenor/tenor/internal/venue"
)

// countedCommands is few, because an exact count stops the world at each command.
const countedCommands = 50_000

// Allocations is how often some commands of one kind allocated, in all.
type Allocations struct {
	Commands    int    `json:"commands"`
	Allocations uint64 `json:"allocations"`
}

// countAllocations plays the workload once more, and charges each of its last commands to a kind.
func (w *workload) countAllocations(ctx context.Context, result *VenueResult) error {
	v, first := newBareVenue(), max(w.setUp, len(w.records)-countedCommands)
	if err := v.play(ctx, w, 0, first); err != nil {
		return err
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // one processor is quick to stop, and runs nothing else meanwhile
	runtime.GC()
	before := allocationsSoFar()
	for i := first; i < len(w.records); i++ {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		v.applyBatch(w, i, i+1)
		after, kind := allocationsSoFar(), result.kindOf(v.events)
		kind.Commands++
		kind.Allocations += after - before
		before = after
	}
	return w.checkDigest(v.Digest())
}

// kindOf knows a command that did not trade by its one event.
func (r *VenueResult) kindOf(events []byte) *Allocations {
	kind := &r.Others
	for record := range venue.Records(events) {
		switch code := record.Event[0]; {
		case record.Index > 0:
			return &r.Others
		case code == acceptedCode:
			kind = &r.Orders
		case code == amendedCode:
			kind = &r.Amendments
		case code == cancelledCode:
			kind = &r.Cancellations
		}
	}
	return kind
}

func allocationsSoFar() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.Mallocs
}
