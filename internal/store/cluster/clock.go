package cluster

import (
	"sync"
	"time"

	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/unit"
)

// leaderClock is the time of the last leader that was serving, run on by a clock
// that cannot be set. It carries over a change of leader what one node's own clock
// cannot: that the venue has not been down, and that a leap is being ignored.
type leaderClock struct {
	source node.ClockSource
	mutex  sync.Mutex
	start  unit.Time // the leader's time when elapsed was zero, or zero if none was heard
}

// set takes a leader's time. Other nodes send zero, which changes nothing.
func (c *leaderClock) set(now unit.Time) {
	if now == 0 {
		return
	}
	_, elapsed := c.source()
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.start = now.Add(-elapsed)
}

// ahead returns how far this node's wall clock is ahead, if a leader was heard.
func (c *leaderClock) ahead() (by time.Duration, heard bool) {
	wall, elapsed := c.source()
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.start == 0 {
		return 0, false
	}
	return time.Duration(wall - c.start.Add(elapsed)), true
}
