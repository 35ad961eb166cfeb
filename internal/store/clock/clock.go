// Package clock decides what time a venue stamps, from its machine's clock and those of
// the other voters. It has no I/O and no goroutine, so the simulator runs it as it is.
//
// A journaled time cannot be taken back, and a false one would close markets and end
// trades. So the venue's time runs on a clock that cannot be set, and moves only to
// where a majority's wall clocks are. If they leap forward, it waits for the operator.
package clock

import (
	"cmp"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tenor/tenor/unit"
)

// Defaults for Limits. A week covers any run of holidays.
const (
	DefaultMaxLeap     = time.Minute
	DefaultMaxDowntime = 7 * 24 * time.Hour
)

// Limits say how far the clocks are believed.
type Limits struct {
	MaxLeap     time.Duration // a longer leap forward waits for accept_clock
	MaxDowntime time.Duration // a longer gap after the journal's last command needs Accept
	Accept      bool          // the operator vouches for the clocks at this start
}

// Source reads the wall clock, which can be set, and the time since some start, which cannot.
type Source = func() (wall unit.Time, elapsed time.Duration)

// origin is what a clock showed when this process's elapsed time was zero. It changes only
// when that clock is set or drifts, so clocks that were read at different moments compare.
type origin int64

func originOf(shown unit.Time, elapsed time.Duration) origin { return origin(shown.Add(-elapsed)) }

func (o origin) at(elapsed time.Duration) unit.Time { return unit.Time(o).Add(elapsed) }

func (o origin) aheadOf(other origin) time.Duration { return time.Duration(o - other) }

type sharedOrigin struct{ value atomic.Int64 }

func (s *sharedOrigin) get() origin  { return origin(s.value.Load()) }
func (s *sharedOrigin) set(o origin) { s.value.Store(int64(o)) }

// moment is one reading of the Source.
type moment struct {
	wall    origin
	elapsed time.Duration
}

// Clock is one node's view of the venue's time, whether it leads or follows. Any goroutine may use it.
type Clock struct {
	self   Node
	source Source
	limits Limits

	// The order path reads these without the mutex.
	alone    atomic.Bool  // this is the only voter
	ignoring atomic.Bool  // a leap, at the last step
	venue    sharedOrigin // the venue's time
	steady   sharedOrigin // the same but for steps back, whose mending must not look like a leap

	mutex   sync.Mutex
	voters  []Node
	peers   map[Node]witness
	leading bool
	served  bool   // this process has led or heard a leader, so the venue has not been down
	sure    bool   // the venue's time goes back, unbroken, to one that a majority agreed on
	held    Memory // of a leap, from before the machine started
	saved   saved
}

// New returns the clock of a node that is the only voter, until SetVoters.
func New(self Node, source Source, limits Limits) *Clock {
	limits.MaxLeap, limits.MaxDowntime = cmp.Or(limits.MaxLeap, DefaultMaxLeap), cmp.Or(limits.MaxDowntime, DefaultMaxDowntime)
	c := &Clock{self: self, source: source, limits: limits, peers: map[Node]witness{}}
	c.SetVoters([]Node{self})
	c.moveTo(c.read().wall)
	return c
}

// Tolerance is how far apart clocks may be and still agree: two seconds, by default.
func (c *Clock) Tolerance() time.Duration { return c.limits.MaxLeap / 30 }

func (c *Clock) read() moment {
	wall, elapsed := c.source()
	return moment{originOf(wall, elapsed), elapsed}
}

func (c *Clock) moveTo(o origin) {
	c.steady.set(o)
	c.venue.set(o)
}

// leapTo is zero if a time is near enough to move to.
func (c *Clock) leapTo(o origin) time.Duration {
	if leap := o.aheadOf(c.steady.get()); leap > c.limits.MaxLeap {
		return leap
	}
	return 0
}

// Now returns the time to give a command that has just arrived.
func (c *Clock) Now() unit.Time {
	m := c.read()
	switch {
	case !c.alone.Load():
		return c.venue.get().at(m.elapsed)
	case c.leapTo(m.wall) != 0:
		return c.steady.get().at(m.elapsed)
	}
	return m.wall.at(m.elapsed)
}

// Step takes in small corrections, so that they never add up to a leap. Call it often.
func (c *Clock) Step() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if m := c.read(); c.leading {
		c.step(m)
	} else if !c.sure {
		start, _ := c.agreedStart(m)
		c.moveTo(start)
	}
}

func (c *Clock) step(m moment) {
	if !c.sure {
		// A majority that turns up late gets no more credit than it would have had at the start.
		start, sure := c.agreedStart(m)
		if c.sure = sure; start > c.steady.get() && (c.limits.Accept || start.aheadOf(c.steady.get()) <= c.limits.MaxDowntime) {
			c.moveTo(start)
		}
	}
	to, steady := c.majorityTime(m), c.steady.get()
	c.ignoring.Store(c.leapTo(to) != 0)
	switch {
	case c.ignoring.Load():
		c.venue.set(steady)
	case to >= steady, to == m.wall && steady.aheadOf(to) <= c.limits.MaxLeap:
		c.moveTo(to)
	default: // a step back, or reports that came late
		c.venue.set(to)
	}
}

// Accept takes the majority's time, however far it has leapt, and returns how far that was.
func (c *Clock) Accept() (leap time.Duration) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	m := c.read()
	to := c.majorityTime(m)
	if leap = c.leapTo(to); leap != 0 {
		c.moveTo(to)
		c.sure, c.held = true, Memory{}
	}
	return leap
}

// Lead settles the time at which a node starts to take commands, after a journal that ends at last.
// It returns how long the venue has been down, which is negative if the clocks are behind the journal.
func (c *Clock) Lead(last unit.Time) (downtime time.Duration, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	m := c.read()
	start, sure := c.agreedStart(m)
	venue, steady, wasSure := c.venue.get(), c.steady.get(), c.sure
	c.moveTo(max(start, originOf(last, m.elapsed)))
	c.sure = sure
	c.step(m)
	now := c.venue.get().at(m.elapsed)
	if last != 0 && !c.served && !c.limits.Accept {
		if err := c.checkDowntime(m, last); err != nil {
			c.venue.set(venue)
			c.steady.set(steady)
			c.sure = wasSure
			return 0, err
		}
	}
	if downtime = time.Duration(now - last); last == 0 || c.served {
		downtime = min(downtime, 0)
	}
	c.leading, c.served = true, true
	return downtime, nil
}

func (c *Clock) checkDowntime(m moment, last unit.Time) error {
	now, says := c.venue.get().at(m.elapsed), "the majority's clocks say"
	if c.alone.Load() {
		if says = "the clock says"; c.held.Leap == 0 {
			now = m.wall.at(m.elapsed)
		}
	}
	switch gap := time.Duration(now - last); {
	case gap > c.limits.MaxDowntime:
		return fmt.Errorf("%s %s, which is %s after the journal's last command at %s: "+
			"starting would close markets and end trades for good, so check the clock and, if it is right, pass --accept-clock",
			says, now, gap.Round(time.Second), last)
	case -gap > c.limits.MaxLeap:
		return fmt.Errorf("%s %s, which is before the journal's last command at %s: "+
			"the venue would trade at that later time, with its timers stopped, so check the clock and the directory, or pass --accept-clock", says, now, last)
	}
	return nil
}

// Follow ends what Lead began. The time runs on from where it was.
func (c *Clock) Follow() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.leading = false
}

// IsIgnoring reports whether Accept might have something to do, cheaply enough for each batch.
func (c *Clock) IsIgnoring() bool {
	return c.leapTo(c.read().wall) != 0 || c.ignoring.Load()
}
