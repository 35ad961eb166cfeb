//go:build !linux

package load

import "time"

// systemClock sleeps on the runtime's timers. Any overshoot shows as lateness.
type systemClock struct{ start time.Time }

func newSystemClock() (*systemClock, error) { return &systemClock{time.Now()}, nil }

func (c *systemClock) now() time.Duration { return time.Since(c.start) }

func (*systemClock) sleep(d time.Duration) error {
	time.Sleep(d)
	return nil
}

func (*systemClock) close() error { return nil }
