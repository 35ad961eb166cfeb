package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/node"
	"github.com/tenor/tenor/internal/secret"
)

// The bounds on rate and duration keep a schedule's arithmetic within 64 bits.
const (
	maxRate     = 1_000_000
	maxDuration = time.Hour

	longestWarmUp = time.Second
	longestFloor  = 2 * time.Second
)

// LatencyOptions sizes Latency.
type LatencyOptions struct {
	Rate     int           // commands a second
	Duration time.Duration // after the warm-up
	Nodes    int           // 3 or 5 for a cluster
	Dir      string        // where to put temporary journals; empty for the system's choice
}

func (o LatencyOptions) check() error {
	if o.Rate < 1 || o.Rate > maxRate {
		return fmt.Errorf("rate is %d, and must be from 1 to %d", o.Rate, maxRate)
	}
	if !slices.Contains([]int{0, 1, 3, 5}, o.Nodes) {
		return fmt.Errorf("nodes is %d, and must be 1, 3 or 5", o.Nodes)
	}
	if o.Duration <= 0 || o.Duration > maxDuration {
		return fmt.Errorf("duration is %s, and must be above 0 and at most an hour", o.Duration)
	}
	return nil
}

func (o LatencyOptions) warmUp() time.Duration { return min(o.Duration/5, longestWarmUp) }

// LatencyResult is what Latency measured after its warm-up. Times are in microseconds.
type LatencyResult struct {
	P50  float64 `json:"p50_us"`
	P99  float64 `json:"p99_us"`
	P999 float64 `json:"p999_us"`
	Max  float64 `json:"max_us"`

	// The floor is a bare TCP echo with one Pebble sync commit.
	FloorP50 float64 `json:"floor_p50_us"`
	FloorP99 float64 `json:"floor_p99_us"`

	// How long after they were due the commands were sent. The latencies include this.
	LateP50 float64 `json:"late_p50_us"`
	LateP99 float64 `json:"late_p99_us"`

	CommandsPerSecond int64 `json:"commands_per_second"` // acknowledged
	Commands          int   `json:"commands"`
	Trades            int   `json:"trades"`
}

// Latency times commands from when they are due to be sent until the client hears
// that they are durable, over loopback TCP through the native gateway. It fails
// unless every command is answered, none is refused and every take trades.
func Latency(ctx context.Context, o LatencyOptions) (LatencyResult, error) {
	if err := o.check(); err != nil {
		return LatencyResult{}, err
	}
	floor, err := inTempDir(o.Dir, func(dir string) (*histogram, error) {
		return measureFloor(ctx, dir, o.warmUp()/5, min(o.Duration, longestFloor))
	})
	if err != nil {
		return LatencyResult{}, err
	}
	result, err := inTempDir(o.Dir, func(dir string) (LatencyResult, error) { return o.hostVenue(ctx, dir) })
	if err != nil {
		return LatencyResult{}, err
	}
	result.FloorP50, result.FloorP99 = floor.microseconds(50), floor.microseconds(99)
	return result, nil
}

func (o LatencyOptions) hostVenue(ctx context.Context, dir string) (result LatencyResult, err error) {
	err = host(ctx, dir, o.Nodes, func(n *node.Node) (err error) {
		result, err = o.serve(ctx, n)
		return cmp.Or(n.Err(), err)
	})
	return result, err
}

func (o LatencyOptions) serve(ctx context.Context, n *node.Node) (_ LatencyResult, err error) {
	password := secret.New()
	if err := n.SetUp(deskSetUp(n.Now(), password)...); err != nil {
		return LatencyResult{}, err
	}
	gateway, err := native.Listen(n, native.Config{Address: loopback})
	if err != nil {
		return LatencyResult{}, err
	}
	defer func() { err = cmp.Or(err, gateway.Close()) }()

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		<-n.Done()
		cancel()
	}()
	return o.load(ctx, client.Config{Address: gateway.Addr().String(), User: deskUser, Secret: password})
}

func (o LatencyOptions) load(ctx context.Context, config client.Config) (_ LatencyResult, err error) {
	pace, err := newSystemClock()
	if err != nil {
		return LatencyResult{}, err
	}
	defer func() { err = cmp.Or(err, pace.close()) }()
	d := newDesk()
	config.OnEvent = d.observe
	link, err := client.Dial(ctx, config)
	if err != nil {
		return LatencyResult{}, err
	}
	// Only closing the client frees a Send that waits for a venue which has stopped.
	defer context.AfterFunc(ctx, func() { _ = link.Close() })()
	d.loop = newOpenLoop(pace, o.Rate, o.warmUp(), o.Duration)
	err = d.loop.run(ctx, func(request int) error {
		_, err := link.Send(d.command(request))
		return err
	})
	if err == nil {
		err = link.Wait(ctx, link.Last())
	}
	if err := cmp.Or(ctx.Err(), err, link.Close()); err != nil {
		return LatencyResult{}, err
	}
	return d.result()
}
