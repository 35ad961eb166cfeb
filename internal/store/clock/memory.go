package clock

import (
	"time"

	"github.com/tenor/tenor/unit"
)

// Boot places a moment in one run of the machine, by a clock that cannot be set.
type Boot struct {
	ID     [16]byte // zero if the system does not say
	Uptime time.Duration
}

// Memory is what a node keeps of the venue's time over a restart.
type Memory struct {
	Boot  Boot
	Venue unit.Time     // at that moment, or zero if it was not sure
	Leap  time.Duration // how far its wall clock was ahead, if a leap was being ignored
}

// saved is what Remember last gave out.
type saved struct {
	steady origin
	leap   time.Duration
	at     time.Duration
}

// Resume takes up an earlier process's Memory, beside a journal that ends at last.
//
// If the machine has not started again, the time since is known whatever the wall clock says.
// Otherwise only a leap that was seen can be told from downtime.
func (c *Clock) Resume(memory Memory, boot Boot, last unit.Time) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if memory.Venue == 0 || c.limits.Accept {
		return
	}
	m, since := c.read(), boot.Uptime-memory.Boot.Uptime
	c.held, c.sure = memory, boot.ID != [16]byte{} && boot.ID == memory.Boot.ID && since >= 0
	resumed := c.guess(m)
	if c.sure {
		resumed = originOf(memory.Venue.Add(since), m.elapsed)
	}
	if originOf(last, m.elapsed).aheadOf(resumed) > c.limits.MaxLeap { // the journal has gone on without it
		c.held, c.sure, resumed = Memory{}, false, m.wall
	}
	c.moveTo(resumed)
}

// guess is the wall clock, less a leap that was being ignored. A wall clock that is behind where it was has been corrected.
func (c *Clock) guess(m moment) origin {
	if without := m.wall - origin(c.held.Leap); originOf(c.held.Venue, m.elapsed).aheadOf(without) <= c.Tolerance() {
		return without
	}
	return m.wall
}

// Remember returns a Memory, but for its Boot, if the last one no longer serves.
func (c *Clock) Remember() (memory Memory, due bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if !c.sure {
		return Memory{}, false
	}
	m := c.read()
	now := saved{steady: c.steady.get(), at: m.elapsed}
	if c.leapTo(c.majorityTime(m)) != 0 {
		now.leap = c.leapTo(m.wall)
	} else if c.poll(m).quorum == 0 && c.leapTo(m.wall) != 0 {
		now.leap = max(c.saved.leap, c.held.Leap) // with nobody to ask, what was known stands
	}
	moved := max(now.steady.aheadOf(c.saved.steady).Abs(), (now.leap-c.saved.leap).Abs()) > c.Tolerance()
	// During a leap it is kept fresh, for guess to see a correction by.
	if !moved && (now.leap == 0 || now.at-c.saved.at < c.limits.MaxLeap/2) {
		return Memory{}, false
	}
	c.saved = now
	return Memory{Venue: now.steady.at(m.elapsed), Leap: now.leap}, true
}
