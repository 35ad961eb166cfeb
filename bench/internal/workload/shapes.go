package workload

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/tenor/tenor/bench/internal/measure"
)

const (
	shapeGrowth   = 10
	maxShapeSize  = 1_000_000
	eventsOfOrder = 256 // bytes, enough for a match
)

// ShapeOptions sizes Shapes.
type ShapeOptions struct {
	Orders int    // at the smaller size
	Only   string // the name of one shape; empty for all
	Runs   int
	Seed   uint64
}

// ShapeResult is the cost of one shape, for each order that it enters, cancels,
// fills or passes over. The costs are medians of the runs.
type ShapeResult struct {
	Shape            string  `json:"shape"`
	Orders           int     `json:"orders"`
	Nanoseconds      float64 `json:"ns_per_order"`
	LargeOrders      int     `json:"large_orders"`
	LargeNanoseconds float64 `json:"large_ns_per_order"`
	Growth           float64 `json:"growth"` // 1 if cost follows the job, and 10 if it follows its square
}

// Shapes times awkward books through the whole state machine, at a size and at ten times that.
func Shapes(ctx context.Context, o ShapeOptions) (results []ShapeResult, err error) {
	if err := cmp.Or(measure.CheckRange("orders", o.Orders, 1, maxShapeSize), measure.CheckRuns(o.Runs)); err != nil {
		return nil, err
	}
	var names []string
	for _, s := range shapes {
		if names = append(names, s.name); o.Only != "" && o.Only != s.name {
			continue
		}
		var costs [2]float64
		for i, orders := range []int{o.Orders, shapeGrowth * o.Orders} {
			if costs[i], err = s.cost(ctx, orders, o); err != nil {
				return nil, fmt.Errorf("%s with %d orders: %w", s.name, orders, err)
			}
		}
		results = append(results, ShapeResult{s.name, o.Orders, measure.Rounded(costs[0], 1), shapeGrowth * o.Orders, measure.Rounded(costs[1], 1), measure.Rounded(costs[1]/costs[0], 2)})
	}
	if results == nil {
		return nil, fmt.Errorf("shape %.40q is not one of %s", o.Only, strings.Join(names, ", "))
	}
	return results, nil
}

func (s shape) cost(ctx context.Context, orders int, o ShapeOptions) (nanoseconds float64, err error) {
	script, err := newShapeScript(orders, o.Seed)
	if err != nil {
		return 0, err
	}
	work, want := s.write(script)
	events := measure.WarmBuffer(max(batchEventBytes, eventsOfOrder*(want.cancelled+want.matches)))
	var costs []float64
	for range o.Runs {
		v := newBareVenue()
		v.events = events
		if err := script.runSetUp(ctx, v, script.resting); err != nil {
			return 0, err
		}
		script.settle()
		got, elapsed, err := script.run(ctx, v, script.setUp, len(script.records))
		if err := cmp.Or(err, got.check(want)); err != nil {
			return 0, err
		}
		costs = append(costs, float64(max(elapsed, 1))/float64(work))
	}
	return measure.Median(costs), nil
}
