package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/tenor/tenor/bench/internal/host"
	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	// A run's orders all rest, and a firm may have a million.
	maxFIXOrders   = 900_000
	maxFIXSessions = 60
	fixWindow      = 4096
	fixRates       = 40
	// latencyRounds is how often the two protocols take turns, so that the machine's drift falls on both.
	latencyRounds = 5
	// bystanderRate is the orders a second of a session beside a busy one.
	bystanderRate = 200
)

// FIXOptions sizes FIX.
type FIXOptions struct {
	Program, Dir string // as in Target
	Orders       int
	Sessions     int
	Rate         int
	Duration     time.Duration
}

// FIXResult is what FIX measured. Times are in microseconds.
type FIXResult struct {
	OneSession   int64 `json:"orders_per_second"`
	ManySessions int64 `json:"many_sessions_orders_per_second"`
	Sessions     int   `json:"sessions"`
	Orders       int   `json:"orders"`

	Rate      int     `json:"rate"`
	P50       float64 `json:"p50_us"`
	P99       float64 `json:"p99_us"`
	NativeP50 float64 `json:"native_p50_us"`
	NativeP99 float64 `json:"native_p99_us"`

	// A session's p50 while another sends orders as fast as it can, and while another reads nothing.
	BesideBusyP50    float64 `json:"beside_busy_p50_us"`
	BesideStalledP50 float64 `json:"beside_stalled_p50_us"`
}

// FIX times NewOrderSingles to their ExecutionReports. The venue, the gateway and the load are three
// processes, and each part has new ones. It fails unless every order is accepted, in its turn.
func FIX(ctx context.Context, o FIXOptions) (r FIXResult, err error) {
	err = cmp.Or(measure.CheckRange("sessions", o.Sessions, 1, maxFIXSessions), measure.CheckRange("orders", o.Orders, o.Sessions, maxFIXOrders),
		measure.CheckRange("rate", o.Rate, 1, maxRate), measure.CheckDuration(o.Duration, longestLoad))
	if err == nil && float64(o.Rate)*o.Duration.Seconds() > maxFIXOrders/3 {
		err = fmt.Errorf("the rate and the duration make over %d orders", maxFIXOrders/3)
	}
	r = FIXResult{Sessions: o.Sessions, Orders: o.Orders, Rate: o.Rate}
	for _, part := range []func(context.Context, fixSite) error{
		func(ctx context.Context, s fixSite) (err error) {
			r.OneSession, err = s.pipeline(ctx, 1, o.Orders)
			return err
		},
		func(ctx context.Context, s fixSite) (err error) {
			r.ManySessions, err = s.pipeline(ctx, o.Sessions, o.Orders)
			return err
		},
		func(ctx context.Context, s fixSite) error { return s.latency(ctx, o, &r) },
	} {
		if err == nil {
			err = o.reach(ctx, part)
		}
	}
	return r, err
}

// fixSite is a temporary venue and its gateway.
type fixSite struct{ venue, gateway, secret string }

func (o FIXOptions) reach(ctx context.Context, use func(context.Context, fixSite) error) error {
	order := host.Order{Dir: o.Dir, Nodes: 1, Secret: secret.New()}
	return host.RunTemporary(ctx, o.Program, order, func(ctx context.Context, venue *host.Child) error {
		return host.RunTemporary(ctx, o.Program, host.Order{Dir: o.Dir, GatewayOf: venue.Address}, func(ctx context.Context, gateway *host.Child) error {
			ctx, stop := context.WithCancel(ctx) // which closes the peers
			defer stop()
			return use(ctx, fixSite{venue.Address, gateway.Address, order.Secret})
		})
	})
}

func (s fixSite) pipeline(ctx context.Context, sessions, orders int) (perSecond int64, err error) {
	peers := make([]*fixPeer, sessions)
	for at := range peers {
		if peers[at], err = s.logOn(ctx, fmt.Sprint("desk-", at)); err != nil {
			return 0, err
		}
	}
	var running sync.WaitGroup
	faults, began := make([]error, sessions), time.Now()
	for at, p := range peers {
		running.Go(func() { faults[at] = p.flood(ctx, orders/sessions, resting) })
	}
	running.Wait()
	return int64(measure.PerSecond(orders/sessions*sessions, time.Since(began))), errors.Join(faults...)
}

func (s fixSite) latency(ctx context.Context, o FIXOptions, r *FIXResult) (err error) {
	pace, err := newSystemClock()
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, pace.close()) }()
	p, err := s.logOn(ctx, "timed")
	if err != nil {
		return err
	}
	round := o.Duration / latencyRounds
	overFIX, native := newHistogram(), newHistogram()
	for turn := range latencyRounds {
		l := newOpenLoop(pace, o.Rate, warmUpFor(round), round)
		if err := p.time(ctx, l); err != nil {
			return err
		}
		overFIX.nanoseconds.Merge(l.latency.nanoseconds)
		l = newOpenLoop(pace, o.Rate, warmUpFor(round), round)
		if err := s.timeNative(ctx, l, turn*l.total); err != nil {
			return err
		}
		native.nanoseconds.Merge(l.latency.nanoseconds)
	}
	r.P50, r.P99, r.NativeP50, r.NativeP99 = overFIX.microseconds(50), overFIX.microseconds(99), native.microseconds(50), native.microseconds(99)
	beside := func(desk string, disturb func(context.Context, *fixPeer)) (float64, error) {
		othersLife, stop := context.WithCancel(ctx)
		var disturbing sync.WaitGroup
		defer disturbing.Wait()
		defer stop()
		other, err := s.logOn(othersLife, desk)
		if err != nil {
			return 0, err
		}
		disturbing.Go(func() { disturb(othersLife, other) })
		l := newOpenLoop(pace, bystanderRate, round/2, round)
		err = p.time(ctx, l)
		return l.latency.microseconds(50), err
	}
	if r.BesideStalledP50, err = beside("stalled", func(_ context.Context, other *fixPeer) { other.stall() }); err != nil {
		return err
	}
	r.BesideBusyP50, err = beside("busy", func(ctx context.Context, other *fixPeer) {
		_ = other.flood(ctx, measure.MaxCommands, immediate) // until it is stopped
	})
	return err
}

// timeNative sends the same orders as a fixPeer, with ids after some that have been used.
func (s fixSite) timeNative(ctx context.Context, l *openLoop, used int) error {
	accepted := 0
	link, err := client.Dial(ctx, client.Config{Address: s.venue, User: host.User(0), Secret: s.secret, OnEvent: func(e client.Event) {
		if _, ok := e.Event.(*message.Accepted); ok && e.Number != 0 {
			accepted++
			l.acknowledge()
		}
	}})
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { _ = link.Close() })()
	order := message.Order{Participant: market.Maker, Book: market.Book(), Side: message.Offer, Kind: message.FillAndStore, Quantity: market.Million}
	err = l.run(ctx, func(request int) error {
		order.ID, order.Quoted = message.ID(used+request+1), message.AtRate(fixRate(request))
		_, err := link.Send(&order)
		return err
	})
	if err = cmp.Or(err, link.Wait(ctx, link.Last()), link.Close()); err == nil && accepted != l.total {
		err = fmt.Errorf("%d of %d native orders were accepted", accepted, l.total)
	}
	return err
}

func fixRate(order int) unit.Rate { return market.GCRate - unit.Rate(order%fixRates)*market.Tick }
