package bench

import (
	"context"
	"runtime"

	"github.com/tenor/tenor/unit"
	"github.com/tenor/tenor/venue"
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
	if err := w.play(ctx, 0, first, v.apply); err != nil {
		return err
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // one processor is quick to stop, and runs nothing else meanwhile
	runtime.GC()
	before := allocationsSoFar()
	err := w.play(ctx, first, len(w.records), func(at unit.Time, record []byte) error {
		v.events = v.events[:0]
		err := v.gather(at, record)
		after, kind := allocationsSoFar(), result.kindOf(v.events)
		kind.Commands++
		kind.Allocations += after - before
		before = after
		return err
	})
	if err != nil {
		return err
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
