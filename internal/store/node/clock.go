package node

import (
	"sync/atomic"
	"time"

	"github.com/tenor/tenor/unit"
)

// ClockSource reads the wall clock, which can be set, and the time since some
// start, which cannot.
type ClockSource func() (wall unit.Time, elapsed time.Duration)

// SystemClock is the machine's own.
func SystemClock() ClockSource {
	start := time.Now()
	return func() (unit.Time, time.Duration) {
		now := time.Now()
		return unit.TimeOf(now), now.Sub(start)
	}
}

// clock follows the wall clock, except over a leap forward. A journaled time
// cannot be taken back, and a false leap would close markets and end trades, so
// the clock then runs on from where it was until the operator accepts the leap.
type clock struct {
	source  ClockSource
	maxLeap time.Duration
	start   atomic.Int64 // the wall time at which elapsed was zero
}

func newClock(source ClockSource, maxLeap time.Duration) *clock {
	c := &clock{source: source, maxLeap: maxLeap}
	c.accept()
	return c
}

// read returns the time, and the leap that it is ignoring, if any.
func (c *clock) read() (now unit.Time, ignored time.Duration) {
	wall, elapsed := c.source()
	steady := unit.Time(c.start.Load()).Add(elapsed)
	if leap := time.Duration(wall - steady); leap > c.maxLeap {
		return steady, leap
	}
	return wall, 0
}

// follow takes in the wall clock's small corrections, so that they never add up
// to a leap. It does not follow a step back, whose mending would look like one.
func (c *clock) follow() {
	wall, elapsed := c.source()
	start := wall.Add(-elapsed)
	if time.Duration(int64(start)-c.start.Load()).Abs() <= c.maxLeap {
		c.start.Store(int64(start))
	}
}

func (c *clock) accept() {
	wall, elapsed := c.source()
	c.start.Store(int64(wall.Add(-elapsed)))
}
