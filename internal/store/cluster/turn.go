package cluster

import (
	"sync/atomic"
	"time"

	"github.com/tenor/tenor/internal/store/cluster/replica"
)

// turns lets one goroutine at a time use the replica. That is usually drive's, but a
// connection's reader steps an idle replica itself, which spares waking another.
type turns struct {
	idle   chan *replica.Replica // holds it between turns, for as long as drive runs
	inbox  chan replica.Message
	queued atomic.Int64 // put in the inbox and not yet stepped, which no message may overtake
	calls  chan func(*replica.Replica)
}

func (c *Cluster) drive(r *replica.Replica) error {
	// A ticker drops ticks, so a node that has stalled does not blame its leader for it.
	ticker := time.NewTicker(c.electionTimeout() / replica.ElectionTicks)
	defer ticker.Stop()
	r.Tick() // the first tells the others of this start
	for r.Err() == nil {
		c.idle <- r
		var work func(*replica.Replica)
		select {
		case <-c.life.Done():
		case <-ticker.C:
			work = (*replica.Replica).Tick
		case <-c.commitsDue.C:
			work = func(*replica.Replica) { c.sendCommits() }
		case m := <-c.inbox:
			work = func(r *replica.Replica) { r.Step(m); c.queued.Add(-1) }
		case work = <-c.calls:
		}
		if <-c.idle; work == nil {
			return errStopped
		}
		work(r)
		c.publish(r)
	}
	return r.Err()
}

// step gives the replica a message, and reports false if the node has stopped.
func (c *Cluster) step(m replica.Message) bool {
	if c.queued.Load() == 0 {
		select {
		case r := <-c.idle:
			r.Step(m)
			c.publish(r)
			if err := r.Err(); err != nil {
				c.stop(err)
			}
			c.idle <- r
			return true
		default:
		}
	}
	c.queued.Add(1)
	select {
	case c.inbox <- m:
		return true
	case <-c.life.Done():
		return false
	}
}

// stepIfRoom is step for a caller that cannot wait.
func (c *Cluster) stepIfRoom(m replica.Message) {
	c.queued.Add(1)
	select {
	case c.inbox <- m:
	default:
		c.queued.Add(-1)
	}
}
