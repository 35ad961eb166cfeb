package node

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Defaults for Live. A week covers any run of holidays.
const (
	DefaultMaxLeap     = time.Minute
	DefaultMaxDowntime = 7 * 24 * time.Hour
	// DefaultGrace outlasts the five heartbeats after which a client leaves a silent leader.
	DefaultGrace = 10 * time.Second
)

// Live says how a venue on the real clock treats that clock.
type Live struct {
	MaxLeap     time.Duration // a longer leap forward waits for accept_clock
	MaxDowntime time.Duration // a longer gap after the journal's last command needs AcceptClock
	AcceptClock bool
	Grace       time.Duration // how long cancel on disconnect waits for the last run's clients
	// Takeover is set when the node follows a leader that was running, so there has been no downtime.
	Takeover bool
	Ahead    time.Duration // how far this clock was ahead of that leader's
	Clock    ClockSource   // for tests
}

// Now returns the time to give a command that has just arrived.
func (n *Node) Now() unit.Time {
	now, _ := n.clock.read()
	return now
}

// GoLive puts the venue on the real clock, so that timers fire by themselves,
// and ends the connections that the last run left open. Call it before any gateway starts.
func (n *Node) GoLive(live Live) error {
	n.clock = live.newClock(n.LastTime())
	if err := n.checkDowntime(live); err != nil {
		return err
	}
	var hangUps []message.Command
	err := n.Inspect(func(v *venue.Venue, _ message.Seq) { hangUps = live.hangUps(v) })
	if err != nil {
		return err
	}
	n.Listen(n.watchForAcceptance)
	if err := n.Send(hangUps...); err != nil {
		return err
	}
	n.background.Go(n.tick)
	return nil
}

func (live Live) newClock(last unit.Time) *clock {
	source := live.Clock
	if source == nil {
		source = SystemClock()
	}
	c := newClock(source, cmp.Or(live.MaxLeap, DefaultMaxLeap))
	// Under a leader with a slow clock, the venue's time was the journal's.
	now, _ := c.read()
	if ahead := min(live.Ahead, time.Duration(now-last)); ahead > c.maxLeap {
		c.start.Add(-int64(ahead)) // so that it counts as a leap
	}
	return c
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

func (n *Node) checkDowntime(live Live) error {
	now, last := n.Now(), n.LastTime()
	gap, trusted := time.Duration(now-last), live.AcceptClock || live.Takeover
	if last != 0 && gap > cmp.Or(live.MaxDowntime, DefaultMaxDowntime) && !trusted {
		return fmt.Errorf("the clock says %s, which is %s after the journal's last command at %s: "+
			"starting would close markets and end trades for good, so check the clock and, if it is right, pass --accept-clock",
			now, gap.Round(time.Second), last)
	}
	if -gap > cmp.Or(live.MaxLeap, DefaultMaxLeap) && !trusted {
		return fmt.Errorf("the clock says %s, which is before the journal's last command at %s: "+
			"the venue would trade at that later time, with its timers stopped, so check the clock and the directory, or pass --accept-clock", now, last)
	}
	if gap < 0 {
		n.store.log.Warn("the clock is behind the journal: the venue's time stands still until it catches up", "clock", now, "journal", last)
	}
	return nil
}

var clockAcceptedCode = new(message.ClockAccepted).Append(nil)[0]

func (n *Node) watchForAcceptance(_ message.Seq, events []byte) error {
	if _, ignored := n.clock.read(); ignored == 0 {
		return nil
	}
	for record := range venue.Records(events) {
		if record.Event[0] == clockAcceptedCode {
			n.clock.accept()
			n.store.log.Info("the operator accepted the clock's leap")
		}
	}
	return nil
}

// tick journals a Tick whenever a timer is due, and otherwise leaves an idle
// venue idle. It looks at the clock each second, in case that has been set.
func (n *Node) tick() {
	alarm := time.NewTimer(0)
	defer alarm.Stop()
	for leaping := false; ; {
		select {
		case <-n.stopping.Done():
			return
		case <-n.store.machine.sooner:
		case <-alarm.C:
		}
		n.clock.follow()
		now, ignored := n.clock.read()
		if ignored != 0 && !leaping {
			n.store.log.Error("the clock leapt forward and is being ignored: correct it, or send accept_clock if it is right", "leap", ignored)
		}
		leaping = ignored != 0
		// Time stands still while the clock is behind the journal, but what is due by then still fires.
		wait := time.Duration(unit.Time(n.store.machine.nextTimer.Load()) - max(now, n.LastTime()))
		if wait <= 0 && n.Send(&message.Tick{}) != nil {
			return
		}
		alarm.Reset(min(max(wait, time.Millisecond), time.Second))
	}
}
