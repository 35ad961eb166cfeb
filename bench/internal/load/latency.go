package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tenor/tenor/bench/internal/measure"
)

const (
	maxRate  = 1_000_000
	maxRates = 16

	longestWarmUp = time.Second
)

// LatencyOptions sizes Latency.
type LatencyOptions struct {
	Target
	Rates    []int         // commands a second, in rising order
	Duration time.Duration // at each rate, after a warm-up
}

func (o LatencyOptions) check() error {
	for i, rate := range o.Rates {
		if err := measure.CheckRange("rate", rate, 1, maxRate); err != nil {
			return err
		}
		if i > 0 && rate <= o.Rates[i-1] {
			return fmt.Errorf("rate %d follows %d, and the rates must rise", rate, o.Rates[i-1])
		}
	}
	return cmp.Or(measure.CheckRange("the number of rates", len(o.Rates), 1, maxRates), measure.CheckDuration(o.Duration, longestLoad), o.Target.check())
}

func warmUpFor(duration time.Duration) time.Duration { return min(duration/5, longestWarmUp) }

// LatencyResult is what Latency measured at one rate, after its warm-up. Times are in microseconds.
type LatencyResult struct {
	Rate int     `json:"rate"` // offered
	P50  float64 `json:"p50_us"`
	P99  float64 `json:"p99_us"`
	P999 float64 `json:"p999_us"`
	Max  float64 `json:"max_us"`

	// The floor is a bare TCP echo with one Pebble sync commit, one message at a
	// time. The loaded floor is that echo at the offered rate, with one commit for
	// all that are waiting. A remote venue has neither.
	FloorP50        float64 `json:"floor_p50_us,omitempty"`
	FloorP99        float64 `json:"floor_p99_us,omitempty"`
	LoadedFloorP50  float64 `json:"loaded_floor_p50_us,omitempty"`
	LoadedFloorP99  float64 `json:"loaded_floor_p99_us,omitempty"`
	LoadedFloorP999 float64 `json:"loaded_floor_p999_us,omitempty"`

	// The true floor is the same without Pebble: a blocking socket, and one sync of a
	// file that is already written. No server on the machine can be much quicker.
	TrueFloorP50        float64 `json:"true_floor_p50_us,omitempty"`
	TrueFloorP99        float64 `json:"true_floor_p99_us,omitempty"`
	LoadedTrueFloorP50  float64 `json:"loaded_true_floor_p50_us,omitempty"`
	LoadedTrueFloorP99  float64 `json:"loaded_true_floor_p99_us,omitempty"`
	LoadedTrueFloorP999 float64 `json:"loaded_true_floor_p999_us,omitempty"`

	// How long after they were due the commands were sent. The latencies include this.
	LateP50 float64 `json:"late_p50_us"`
	LateP99 float64 `json:"late_p99_us"`

	CommandsPerSecond int64 `json:"commands_per_second"` // acknowledged
	Commands          int   `json:"commands"`
	Trades            int   `json:"trades"`
	Resting           int   `json:"resting,omitempty"`
	Snapshots         int   `json:"snapshots,omitempty"` // taken while it measured

	venue, loadedFloor *openLoop
}

// Latency times commands from when they are due to be sent until the client hears
// that they are durable, through the native gateway. Each rate has a new venue,
// unless that is remote. It fails unless every command is answered, none is refused
// and every take trades.
func Latency(ctx context.Context, o LatencyOptions) (results []LatencyResult, err error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	pace, err := newSystemClock()
	if err != nil {
		return nil, err
	}
	defer func() { err = cmp.Or(err, pace.close()) }()
	for _, rate := range o.Rates {
		r := LatencyResult{Rate: rate}
		if o.Remote == nil {
			if err := o.measureFloors(ctx, pace, &r); err != nil {
				return nil, err
			}
		}
		if err := o.reach(ctx, func(ctx context.Context, venue reached) error { return o.load(ctx, pace, venue, &r) }); err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	return results, nil
}

func (o LatencyOptions) load(ctx context.Context, pace clock, venue reached, r *LatencyResult) error {
	l := newOpenLoop(pace, r.Rate, warmUpFor(o.Duration), o.Duration)
	d := newDesk(l.warmUp, l.total, l.acknowledge)
	defer holdCollector(l.total)()
	if err := d.trade(ctx, venue, 0, l.run); err != nil {
		return err
	}
	rate, err := l.achievedRate()
	if err != nil {
		return err
	}
	r.P50, r.P99, r.P999, r.Max = l.latency.microseconds(50), l.latency.microseconds(99), l.latency.microseconds(99.9), l.latency.microseconds(100)
	r.LateP50, r.LateP99 = l.lateness.microseconds(50), l.lateness.microseconds(99)
	r.CommandsPerSecond, r.Commands, r.Trades, r.venue = int64(rate+0.5), l.latency.count(), d.trades, l
	if venue.child == nil {
		return nil
	}
	report, err := venue.child.Report()
	if err != nil {
		return err
	}
	r.Resting, r.Snapshots = o.Resting, len(slices.DeleteFunc(report.Snapshots, d.outside))
	if o.SnapshotEvery != 0 && r.Snapshots == 0 {
		return errors.New("no snapshot was taken during the run: lengthen it, or take them more often (a venue looks once a second)")
	}
	return nil
}
