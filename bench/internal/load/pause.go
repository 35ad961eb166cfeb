package load

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tenor/tenor/bench/internal/measure"
)

// mostPauseOrders is within what the desk's two firms may have resting.
const mostPauseOrders = 2_000_000

// PauseOptions sizes Pause.
type PauseOptions struct {
	Target
	Orders   int           // that come to rest, after a warm-up
	Rate     int           // commands a second
	Duration time.Duration // of the trading that follows
}

// PauseResult is what Pause measured. A wait runs from when a command was due until its acknowledgement.
type PauseResult struct {
	Filling      float64 `json:"longest_filling_ms"`  // while the orders came to rest
	Snapshotting float64 `json:"longest_snapshot_ms"` // after that
	P999         float64 `json:"p999_ms"`
	LongestLate  float64 `json:"longest_late_ms"` // from due to sent, which the waits include
	Orders       int     `json:"orders"`
	Snapshots    int     `json:"snapshots"`
}

// Pause finds the longest wait of a venue that grows from nothing to some resting
// orders, and then takes a snapshot of them while Latency's commands go on.
func Pause(ctx context.Context, o PauseOptions) (r PauseResult, err error) {
	if err := cmp.Or(measure.CheckRange("orders", o.Orders, 1, mostPauseOrders), measure.CheckRange("rate", o.Rate, 1, maxRate),
		measure.CheckDuration(o.Duration, longestLoad), o.check()); err != nil {
		return r, err
	}
	pace, err := newSystemClock()
	if err != nil {
		return r, err
	}
	defer func() { err = cmp.Or(err, pace.close()) }()
	filling := time.Duration(o.Orders) * time.Second / time.Duration(o.Rate)
	if filling > longestLoad {
		return r, errors.New("at that rate the orders would take more than an hour to rest")
	}
	l := newOpenLoop(pace, o.Rate, warmUpFor(o.Duration), filling+o.Duration)
	filled := l.warmUp + o.Orders
	d := newDesk(l.warmUp, l.total, func() {
		longest, request := &r.Filling, l.acknowledged
		if request >= filled {
			longest = &r.Snapshotting
		}
		if l.acknowledge(); request >= l.warmUp {
			*longest = max(*longest, milliseconds(l.lastAnswer-l.due(request)))
		}
	})
	d.resting, o.SnapshotEvery = o.Orders, uint64(filled)
	err = o.reach(ctx, func(ctx context.Context, venue reached) error {
		defer holdCollector(l.total)()
		if err := d.trade(ctx, venue, 0, l.run); err != nil {
			return err
		}
		report, err := venue.child.Report()
		if r.Snapshots = len(slices.DeleteFunc(report.Snapshots, d.outside)); err == nil && r.Snapshots == 0 {
			return errors.New("no snapshot was stored during the run: lengthen its duration, or lower its rate")
		}
		return err
	})
	r.Orders, r.P999, r.LongestLate = o.Orders, measure.Rounded(l.latency.microseconds(99.9)/1000, 1), measure.Rounded(l.lateness.microseconds(100)/1000, 1)
	return r, err
}

func milliseconds(d time.Duration) float64 { return measure.Rounded(1000*d.Seconds(), 1) }
