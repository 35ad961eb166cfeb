package node

import (
	"cmp"
	"time"

	"github.com/tenor/tenor/internal/store/clock"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// DefaultGrace outlasts the five heartbeats after which any client leaves a silent leader.
const DefaultGrace = 10 * time.Second

// Defaults for Live.
const (
	DefaultMaxLeap     = clock.DefaultMaxLeap
	DefaultMaxDowntime = clock.DefaultMaxDowntime
)

// Live says how a venue on the real clock treats that clock.
type Live struct {
	MaxLeap     time.Duration // a longer leap forward waits for accept_clock
	MaxDowntime time.Duration // a longer gap after the journal's last command needs AcceptClock
	AcceptClock bool
	Grace       time.Duration // how long cancel on disconnect waits for the last run's clients
	Clock       ClockSource   // for tests
}

// Limits returns the part that a clock needs.
func (live Live) Limits() clock.Limits {
	return clock.Limits{MaxLeap: live.MaxLeap, MaxDowntime: live.MaxDowntime, Accept: live.AcceptClock}
}

// Now returns the time to give a command that has just arrived.
func (n *Node) Now() unit.Time { return n.clock.Now() }

// GoLive puts a single venue on the real clock, so that timers fire by themselves,
// and ends the connections that the last run left open. Call it before any gateway starts.
func (n *Node) GoLive(live Live) error {
	keeper := n.store.KeepTime(Timekeeping{Source: live.Clock, Limits: live.Limits()})
	if err := n.GoLiveBy(keeper, live); err != nil {
		return err
	}
	n.background.Go(func() { keeper.Watch(n.stopping) })
	return nil
}

// GoLiveBy is GoLive for a cluster's leader, whose Timekeeper outlasts it. Of live it uses only Grace.
func (n *Node) GoLiveBy(keeper *Timekeeper, live Live) error {
	if err := keeper.lead(n.LastTime()); err != nil {
		return err
	}
	n.clock = keeper.Clock
	if err := n.renewGraces(live); err != nil {
		return err
	}
	var hangUps []message.Command
	err := n.Inspect(func(v *venue.Venue, _ message.Seq) {
		hangUps = live.hangUps(v)
		n.store.meters.Activity.Add(v.MarketNames()...)
	})
	if err != nil {
		return err
	}
	n.Listen(keeper.watchForAcceptance)
	n.Listen(n.store.meters.Activity.Events)
	if err := n.Send(hangUps...); err != nil {
		return err
	}
	n.background.Go(n.tick)
	return nil
}

func (live Live) hangUps(v *venue.Venue) (commands []message.Command) {
	for _, name := range v.ConnectedLinks() {
		commands = append(commands, &message.Disconnect{LinkName: name, GraceSeconds: GraceSeconds(cmp.Or(live.Grace, DefaultGrace))})
	}
	return commands
}

// GraceSeconds rounds a grace period up.
func GraceSeconds(grace time.Duration) message.Seconds {
	return message.Seconds((grace + time.Second - 1) / time.Second)
}

// tick journals a Tick whenever a timer is due, and otherwise leaves an idle
// venue idle. It looks at the clock each second, in case that has been set.
func (n *Node) tick() {
	alarm := time.NewTimer(0)
	defer alarm.Stop()
	for {
		select {
		case <-n.stopping.Done():
			return
		case <-n.store.machine.sooner:
		case <-alarm.C:
		}
		// Time stands still while the clock is behind the journal, but what is due by then still fires.
		wait := time.Duration(unit.Time(n.store.machine.nextTimer.Load()) - max(n.Now(), n.LastTime()))
		if wait <= 0 && n.Send(&message.Tick{}) != nil {
			return
		}
		alarm.Reset(min(max(wait, time.Millisecond), time.Second))
	}
}
