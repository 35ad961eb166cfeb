package cluster

import (
	"context"
	"fmt"
	"time"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

// replicatedLog makes a batch durable on a majority, for one term's leader.
type replicatedLog struct {
	cluster *Cluster
	term    uint64
}

// stallTimeouts is how many election timeouts a batch may take. A leader whose disk
// hangs cannot hear that it has been replaced, and would keep its clients past their grace.
const stallTimeouts = 5

var errStalled = fmt.Errorf("a batch was not committed in time, so perhaps %w", replica.ErrNotLeader)

// Append fails once this node no longer leads in the term. The batch may yet be
// committed by the next leader, and its senders find that out when they resume.
func (l replicatedLog) Append(b sequencer.Batch) error {
	c, p := l.cluster, &proposal{term: l.term, outcome: make(chan error, 1)}
	propose := func(r *replica.Replica) {
		p.index, p.refusal = r.Propose(p.term, journal.Batch{First: journal.Seq(b.First), Count: b.Count, Data: b.Data})
		c.proposal = p
	}
	stalled := time.NewTimer(stallTimeouts * c.electionTimeout())
	defer stalled.Stop()
	for calls := c.calls; ; calls = nil {
		select {
		case calls <- propose:
		case err := <-p.outcome:
			return err
		case <-stalled.C:
			return errStalled
		case <-c.life.Done():
			return context.Cause(c.life)
		}
	}
}

// proposal is a batch on its way to a majority. Its sender is woken once, with the outcome.
type proposal struct {
	term, index uint64
	refusal     error
	outcome     chan error
}

// settle reports whether a view decides the proposal, and if so tells its sender.
func (p *proposal) settle(v view) bool {
	switch {
	case p.refusal != nil:
		p.outcome <- p.refusal
	case v.Term != p.term || v.Leader != v.ID:
		p.outcome <- replica.ErrNotLeader
	case v.commit >= p.index:
		p.outcome <- nil
	default:
		return false
	}
	return true
}
