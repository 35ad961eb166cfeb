package load

import (
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// systemClock sleeps on a timerfd. The runtime rounds a short time.Sleep up to a
// millisecond, and a spin or a blocking nanosleep would hold a processor that the
// venue needs. A timerfd wakes its reader through the network poller, on time.
type systemClock struct {
	start time.Time
	fd    int
	timer *os.File
	ticks [8]byte
}

func newSystemClock() (*systemClock, error) {
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return nil, fmt.Errorf("cannot make a timer: %w", err)
	}
	return &systemClock{start: time.Now(), fd: fd, timer: os.NewFile(uintptr(fd), "timerfd")}, nil
}

func (c *systemClock) now() time.Duration { return time.Since(c.start) }

func (c *systemClock) sleep(d time.Duration) error {
	// A time of zero would disarm the timer.
	if err := unix.TimerfdSettime(c.fd, 0, &unix.ItimerSpec{Value: unix.NsecToTimespec(max(int64(d), 1))}, nil); err != nil {
		return fmt.Errorf("cannot set a timer: %w", err)
	}
	_, err := c.timer.Read(c.ticks[:])
	return err
}

func (c *systemClock) close() error { return c.timer.Close() }
