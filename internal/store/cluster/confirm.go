package cluster

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/store/cluster/replica"
)

// rollCall has one round under way at a time, which serves all who were waiting when it began.
type rollCall struct {
	turn    wait.Semaphore
	answers chan replica.RollAnswer
	begun   atomic.Uint64
	passed  replica.RollAnswer // the last round that a majority answered; turn guards it
}

func newRollCall() *rollCall {
	return &rollCall{turn: wait.NewMutex(), answers: make(chan replica.RollAnswer, 64)}
}

// take reports whether a message was for the roll call.
func (rc *rollCall) take(m replica.Message) bool {
	answer, ok := m.RollAnswer()
	if ok {
		select {
		case rc.answers <- answer:
		default: // the roll is called again
		}
	}
	return ok
}

// Confirm returns nil once a majority has shown that this node still led in a term after
// the call began. Its venue then holds every command that was acknowledged before the call.
func (c *Cluster) Confirm(ctx context.Context, term uint64) error {
	rc := c.roll
	tooEarly := rc.begun.Load()
	ctx, cancel := context.WithTimeoutCause(ctx, stallTimeouts*c.electionTimeout(), replica.ErrNotLeader)
	defer cancel()
	if err := rc.turn.Acquire(ctx); err != nil {
		return err
	}
	defer rc.turn.Release()
	if rc.passed.Term == term && rc.passed.Round > tooEarly {
		return nil
	}
	round := rc.begun.Add(1)
	err := c.callRoll(ctx, term, round)
	if err == nil {
		rc.passed = replica.RollAnswer{Term: term, Round: round}
	}
	return err
}

func (c *Cluster) callRoll(ctx context.Context, term, round uint64) error {
	present := map[replica.NodeID]bool{c.config.ID: true}
	for again := time.Tick(c.beat()); ; {
		var voters []replica.NodeID
		err := c.call(ctx, func(r *replica.Replica) (err error) {
			voters, err = r.CallRoll(term, round)
			return err
		})
		if err != nil {
			return err
		}
		for due := false; !due; {
			if absent := slices.DeleteFunc(slices.Clone(voters), func(id replica.NodeID) bool { return present[id] }); 2*len(absent) < len(voters) {
				return nil
			}
			select {
			case a := <-c.roll.answers:
				present[a.From] = present[a.From] || a.Term == term && a.Round == round
			case <-again:
				due = true
			case <-ctx.Done():
				return context.Cause(ctx)
			}
		}
	}
}
