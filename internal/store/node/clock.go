package node

import (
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
