package node

import (
	"sync/atomic"
	"time"

	"github.com/tenor/tenor/internal/output/activity"
	"github.com/tenor/tenor/internal/output/meter"
	"github.com/tenor/tenor/internal/store/clock"
	"github.com/tenor/tenor/sequencer"
)

// Meters time the order path, once for each batch. They last as long as the store.
type Meters struct {
	// Latency is from a command's receipt until its events are published. Each
	// command counts with the time of its batch's first.
	Latency meter.Histogram
	// Sync is how long a batch takes to be made durable, in a cluster on a majority.
	Sync meter.Histogram
	// Storage is not timed, but lasts as long and is shown with these.
	Storage Storage
	// Clock is nil until the node has gone live or joined its cluster.
	Clock atomic.Pointer[clock.Clock]
	// Activity is counted while the node is live and leads.
	Activity activity.Counter
}

// Meters may be read by any goroutine.
func (s *Store) Meters() *Meters { return &s.meters }

// Meters returns those of the node's store.
func (n *Node) Meters() *Meters { return n.store.Meters() }

// Backlog returns how many bytes wait in the input ring, and how many it holds.
func (n *Node) Backlog() (waiting, capacity uint64) { return n.sequencer.Backlog() }

func (n *Node) timeBatch(b sequencer.Batch) {
	n.store.meters.Activity.Commands(b)
	for first := range b.Records() {
		n.store.meters.Latency.Observe(time.Duration(sequencer.Time(n.Now())-first.Received), uint64(b.Count))
		break
	}
}

type timedLog struct {
	log   sequencer.Log
	times *meter.Histogram
}

func (l timedLog) Append(b sequencer.Batch) error {
	start := time.Now()
	err := l.log.Append(b)
	l.times.Observe(time.Since(start), 1)
	return err
}
