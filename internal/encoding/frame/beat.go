package frame

import "time"

var started = time.Now()

// UntilBeat returns the wait for the next heartbeat, which is at most one period. All
// of a process's connections beat together, so an idle one wakes once for them all.
func UntilBeat(period time.Duration) time.Duration {
	return period - (time.Since(started)%period+period)%period // a test's clock may be before the start
}
