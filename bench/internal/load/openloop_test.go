package load

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// fakeClock moves only when it is told to, or slept on.
type fakeClock struct{ at, overshoot time.Duration }

func (c *fakeClock) now() time.Duration { return c.at }

func (c *fakeClock) sleep(d time.Duration) error {
	c.at += d + c.overshoot
	return nil
}

// assertMicroseconds allows for a histogram's three significant figures.
func assertMicroseconds(t *testing.T, want float64, h *histogram, percentile float64) {
	t.Helper()
	assert.InDelta(t, want, h.microseconds(percentile), want/1000, "percentile %v", percentile)
}

// serve runs a loop against a server that holds up the sender until it has answered.
func serve(t *testing.T, l *openLoop, c *fakeClock, takes func(request int) time.Duration) (achievedRate float64) {
	t.Helper()
	require.NoError(t, l.run(t.Context(), func(request int) error {
		c.at += takes(request)
		l.acknowledge()
		return nil
	}))
	achievedRate, err := l.achievedRate()
	require.NoError(t, err)
	return achievedRate
}

func stallAt(stalled int, stall time.Duration) func(int) time.Duration {
	return func(request int) time.Duration {
		if request == stalled {
			return stall
		}
		return 0
	}
}

func TestRequestsLeaveOnScheduleWithoutDrift(t *testing.T) {
	c := &fakeClock{at: time.Minute}
	var sent []time.Duration
	require.NoError(t, newOpenLoop(c, 3, 0, 1000*time.Second).run(t.Context(), func(int) error {
		sent = append(sent, c.at-time.Minute)
		return nil
	}))
	require.Len(t, sent, 3000)
	assert.Equal(t, []time.Duration{0, 333_333_333, 666_666_666, time.Second}, sent[:4])
	assert.Equal(t, 999*time.Second, sent[2997])
}

func TestAStallIsChargedToEveryRequestThatItHeldUp(t *testing.T) {
	c := &fakeClock{}
	l := newOpenLoop(c, 1000, 0, time.Second)
	rate := serve(t, l, c, stallAt(500, 100*time.Millisecond))

	// Requests 500 to 599 wait 100 ms down to 1 ms. Timed from when they left, only one would.
	assert.Equal(t, 1000, l.latency.count())
	assertMicroseconds(t, 0, l.latency, 90)
	assertMicroseconds(t, 50_000, l.latency, 95)
	assertMicroseconds(t, 90_000, l.latency, 99)
	assertMicroseconds(t, 100_000, l.latency, 100)
	assertMicroseconds(t, 99_000, l.lateness, 100)
	assert.InDelta(t, 1000, rate, 0.001)
}

func TestASilentServerDoesNotSlowTheSender(t *testing.T) {
	c := &fakeClock{}
	l := newOpenLoop(c, 100, 0, time.Second)
	require.NoError(t, l.run(t.Context(), func(int) error { return nil }))
	assert.Equal(t, 990*time.Millisecond, c.at)
	_, err := l.achievedRate()
	require.EqualError(t, err, "100 commands were sent, but 0 were acknowledged")

	c.at = 2 * time.Second
	for range 100 {
		l.acknowledge()
	}
	assertMicroseconds(t, 0, l.lateness, 100)
	assertMicroseconds(t, 1_500_000, l.latency, 50)
	assertMicroseconds(t, 2_000_000, l.latency, 100)
}

func TestAnOverloadedServerShowsInRateAndLatency(t *testing.T) {
	c := &fakeClock{}
	l := newOpenLoop(c, 1000, 0, time.Second)
	rate := serve(t, l, c, func(int) time.Duration { return 2 * time.Millisecond })
	assert.InDelta(t, 500, rate, 0.001)
	assertMicroseconds(t, 1_001_000, l.latency, 100) // due at 999 ms, answered at 2 s
}

func TestTheWarmUpIsLeftOut(t *testing.T) {
	c := &fakeClock{}
	l := newOpenLoop(c, 1000, 200*time.Millisecond, time.Second)
	serve(t, l, c, stallAt(0, 205*time.Millisecond))
	assert.Equal(t, 1000, l.latency.count())
	assert.Equal(t, 1000, l.lateness.count())
	assertMicroseconds(t, 5000, l.latency, 100)
}

func TestALateSenderIsReportedAndCounted(t *testing.T) {
	c := &fakeClock{overshoot: 30 * time.Microsecond}
	l := newOpenLoop(c, 1000, 0, time.Second)
	serve(t, l, c, func(int) time.Duration { return 200 * time.Microsecond })
	assertMicroseconds(t, 30, l.lateness, 50)
	assertMicroseconds(t, 230, l.latency, 50)
}

func TestTheLoopStopsAtAFailureOrAnInterruption(t *testing.T) {
	broken := errors.New("broken")
	assert.ErrorIs(t, newOpenLoop(&fakeClock{}, 10, 0, time.Second).run(t.Context(), func(int) error { return broken }), broken)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	sent := 0
	err := newOpenLoop(&fakeClock{}, 10, 0, time.Second).run(ctx, func(int) error {
		sent++
		cancel()
		return nil
	})
	assert.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 1, sent)
}
