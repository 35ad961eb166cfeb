package node

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// testClock runs at the real speed from a chosen time, and can be set.
type testClock struct {
	started time.Time
	start   atomic.Int64
}

func clockAt(at unit.Time) *testClock {
	c := &testClock{started: time.Now()}
	c.start.Store(int64(at))
	return c
}

func (c *testClock) read() (unit.Time, time.Duration) {
	elapsed := time.Since(c.started)
	return unit.Time(c.start.Load()).Add(elapsed), elapsed
}

func (t *tape) endedTheDay() bool {
	_, events := t.read()
	for record := range venue.Records(events) {
		event, _ := message.DecodeEvent(record.Event)
		if cancelled, ok := event.(*message.Cancelled); ok && cancelled.Reason == message.EndOfDay {
			return true
		}
	}
	return false
}

func liveNode(t *testing.T, clock *testClock, told *tape) *Node {
	n := open(t, Config{FS: vfs.NewMem()}, told)
	t.Cleanup(func() { require.NoError(t, n.Close()) })
	require.NoError(t, play(n, workload(1), 0, 6))
	require.NoError(t, n.GoLive(Live{Clock: clock.read}))
	return n
}

func TestTimersFireWithNoCommandToCarryThem(t *testing.T) {
	told := new(tape)
	liveNode(t, clockAt(morning.Add(8*time.Hour+15*time.Minute-50*time.Millisecond)), told)
	require.Eventually(t, told.endedTheDay, 20*time.Second, 5*time.Millisecond)
}

func TestALeapOfTheClockWaitsForTheOperator(t *testing.T) {
	clock, told := clockAt(morning.Add(time.Hour)), new(tape)
	n := liveNode(t, clock, told)
	clock.start.Add(int64(48 * time.Hour))
	require.NoError(t, n.Send(&message.Tick{}))
	assert.Less(t, n.Now(), morning.Add(2*time.Hour))
	assert.False(t, told.endedTheDay())

	require.NoError(t, n.Send(&message.AcceptClock{}))
	assert.Greater(t, n.Now(), morning.Add(48*time.Hour))
	require.Eventually(t, told.endedTheDay, 20*time.Second, 5*time.Millisecond)
}

func TestALongGapAtStartNeedsTheOperator(t *testing.T) {
	fs := vfs.NewMem()
	n := open(t, Config{FS: fs}, new(tape))
	require.NoError(t, play(n, workload(1), 0, 6))
	require.NoError(t, n.Close())

	told, nextYear := new(tape), clockAt(morning.Add(365*24*time.Hour))
	n = open(t, Config{FS: fs}, told)
	require.ErrorContains(t, n.GoLive(Live{Clock: nextYear.read}), "--accept-clock")
	require.ErrorContains(t, n.GoLive(Live{Clock: clockAt(morning.Add(-time.Hour)).read}), "before the journal's last command")
	assert.False(t, told.endedTheDay())
	require.NoError(t, n.GoLive(Live{Clock: nextYear.read, AcceptClock: true}))
	require.Eventually(t, told.endedTheDay, 20*time.Second, 5*time.Millisecond)
	require.NoError(t, n.Close())
}
