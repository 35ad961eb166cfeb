package cluster

import (
	"sync/atomic"
	"time"

	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/internal/store/cluster/replica"
)

const (
	outboundMessages = 1024
	// directBytes is the most entries that the replica's turn is spent on encrypting.
	directBytes = 32 << 10
	// commitDelay is how long the news of a commit waits for an entry to travel with.
	commitDelay = 5 * time.Millisecond
)

// route is the way to one node. A message goes straight to an open connection that has
// nothing waiting, and otherwise through the queue to the goroutine that delivers.
type route struct {
	queue  chan replica.Message
	queued atomic.Int64 // and not yet written, which no message may overtake
	open   atomic.Pointer[watch]

	// These belong to whoever has the replica's turn.
	frame  []byte
	commit *replica.Message // held back
}

// send needs the replica's turn.
//
// Raft follows each commit with a message that says only that, and each follower answers it.
// No client waits for those, and the next entry says the same, so they are held back for it.
func (c *Cluster) send(m replica.Message) {
	r := c.outbound[m.To]
	if r == nil {
		r = &route{queue: make(chan replica.Message, outboundMessages)}
		c.outbound[m.To] = r
		c.work.Go(func() { c.deliver(m.To, r) })
	}
	if m.Raft.GetType() == pb.MsgApp {
		r.commit = nil
	}
	if !onlyCommits(m) {
		c.sendBy(r, m)
		return
	}
	r.commit = new(m)
	if !c.holdsCommits {
		c.holdsCommits = true
		c.commitsDue.Reset(commitDelay)
	}
}

func onlyCommits(m replica.Message) bool {
	return m.Raft.GetType() == pb.MsgApp && len(m.Raft.GetEntries()) == 0 && m.Report == nil
}

// sendCommits sends what was held back, and needs the replica's turn.
func (c *Cluster) sendCommits() {
	c.holdsCommits = false
	for _, r := range c.outbound {
		if r.commit != nil {
			c.sendBy(r, *r.commit)
			r.commit = nil
		}
	}
}

// sendBy drops a message rather than wait, since Raft sends again what matters.
func (c *Cluster) sendBy(r *route, m replica.Message) {
	if w := r.open.Load(); w != nil && r.queued.Load() == 0 && isSmall(m) && w.outlet.IsClear() && c.maySend(m) {
		var err error
		if r.frame, err = c.write(w, w.withoutWaiting(), r.frame, m); err != nil {
			_ = w.outlet.Close() // so that it is dialled again
		}
		return
	}
	r.queued.Add(1)
	select {
	case r.queue <- m:
	default:
		r.queued.Add(-1)
	}
}

func isSmall(m replica.Message) bool {
	size := 0
	for _, e := range m.Raft.GetEntries() {
		size += len(e.GetData())
	}
	return size <= directBytes && m.Raft.GetType() != pb.MsgSnap
}
