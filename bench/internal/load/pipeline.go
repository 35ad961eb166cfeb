package load

import (
	"cmp"
	"context"
	"time"

	"github.com/tenor/tenor/bench/internal/measure"
)

const maxWindow = 100_000

// PipelineOptions sizes Pipeline.
type PipelineOptions struct {
	Target
	Commands int // after a warm-up of a tenth as many
	Window   int // how many may await acknowledgement
}

// PipelineResult is what Pipeline measured after its warm-up.
type PipelineResult struct {
	CommandsPerSecond int64 `json:"commands_per_second"` // acknowledged as durable
	Commands          int   `json:"commands"`
	Trades            int   `json:"trades"`
	Window            int   `json:"window"`
}

// Pipeline sends Latency's commands on one link as fast as its window allows, and checks them as Latency does.
func Pipeline(ctx context.Context, o PipelineOptions) (PipelineResult, error) {
	if err := cmp.Or(measure.CheckRange("commands", o.Commands, 1, measure.MaxCommands), measure.CheckRange("window", o.Window, 1, maxWindow), o.check()); err != nil {
		return PipelineResult{}, err
	}
	warmUp := 1 + o.Commands/10
	total, answers := warmUp+o.Commands, 0
	var start, end time.Time
	d := newDesk(warmUp, total, func() {
		switch answers++; answers {
		case warmUp:
			start = time.Now()
		case total:
			end = time.Now()
		}
	})
	err := o.reach(ctx, func(ctx context.Context, venue reached) error {
		defer holdCollector(total)()
		return d.trade(ctx, venue, o.Window, func(_ context.Context, send func(int) error) (err error) {
			for request := 0; request < total && err == nil; request++ {
				err = send(request)
			}
			return err
		})
	})
	if err != nil {
		return PipelineResult{}, err
	}
	return PipelineResult{int64(measure.PerSecond(o.Commands, end.Sub(start))), o.Commands, d.trades, o.Window}, nil
}
