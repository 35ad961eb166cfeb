package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/client"
)

const (
	maxIdleClients = 1000
	idleLevels     = 5
)

// IdleOptions sizes Idle. The target cannot be remote.
type IdleOptions struct {
	Target
	Clients  int
	Duration time.Duration // after a warm-up
}

// IdleResult is what Idle measured.
type IdleResult struct {
	CorePercent float64 `json:"core_percent"` // of every node together
	Clients     int     `json:"clients"`
	Seconds     float64 `json:"seconds"`
}

// Idle measures the processor time of a venue whose clients subscribe to its market
// and send only heartbeats. It fails unless each stays connected, and is answered afterwards.
func Idle(ctx context.Context, o IdleOptions) (result IdleResult, err error) {
	if o.Remote != nil {
		return result, errors.New("a remote venue's processor time cannot be measured from here")
	}
	if err := cmp.Or(measure.CheckRange("clients", o.Clients, 1, maxIdleClients), measure.CheckDuration(o.Duration, longestLoad), o.check()); err != nil {
		return result, err
	}
	err = o.reach(ctx, func(ctx context.Context, venue reached) (err error) {
		ctx, stop := context.WithCancelCause(ctx)
		defer stop(nil)
		result, err = o.watch(ctx, venue, func(lost error) {
			if lost != nil {
				stop(fmt.Errorf("a client lost its connection: %w", lost))
			}
		})
		return cmp.Or(context.Cause(ctx), err)
	})
	return result, err
}

func (o IdleOptions) watch(ctx context.Context, venue reached, onConnection func(error)) (_ IdleResult, err error) {
	var links []*client.Client
	defer func() {
		for _, link := range links {
			err = cmp.Or(err, link.Close())
		}
	}()
	for i := range o.Clients {
		link, err := venue.dial(i, client.Config{OnConnection: onConnection})
		if err != nil {
			return IdleResult{}, err
		}
		links = append(links, link)
		if err := link.Subscribe(ctx, market.Name, "", idleLevels); err != nil {
			return IdleResult{}, err
		}
	}
	var used [2]time.Duration
	var at [2]time.Time
	for i, wait := range []time.Duration{2 * warmUpFor(o.Duration), o.Duration} {
		if err := measure.Pause(ctx, wait); err != nil {
			return IdleResult{}, err
		}
		report, err := venue.child.Report()
		if err != nil {
			return IdleResult{}, err
		}
		used[i], at[i] = report.ProcessorTime, time.Now()
	}
	for _, link := range links {
		if err := checkBookIsEmpty(ctx, link); err != nil {
			return IdleResult{}, err
		}
	}
	seconds := at[1].Sub(at[0]).Seconds()
	return IdleResult{measure.Rounded(100*(used[1]-used[0]).Seconds()/seconds, 3), o.Clients, measure.Rounded(seconds, 3)}, nil
}
