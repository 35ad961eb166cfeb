package cluster

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
)

// Roles are what a server does as a follower and as the leader. Each starts
// something, and returns how to stop it.
type Roles struct {
	Live   node.Live
	Follow func() (stop func() error, err error)
	Lead   func(n *node.Node, term uint64) (stop func() error, err error)
}

// Run follows and leads by turns, until ctx ends or the node fails. A leader hands
// over before it returns.
func (c *Cluster) Run(ctx context.Context, roles Roles) (err error) {
	for err == nil && ctx.Err() == nil {
		var term uint64
		if term, err = c.follow(ctx, roles); err == nil && ctx.Err() == nil {
			err = c.lead(ctx, roles, term)
		}
	}
	if failure := context.Cause(c.life); failure != nil {
		c.store.Distrust()
		return failure
	}
	c.handOver()
	return err
}

// followPause lets commits gather. No client waits for a follower to apply them, and each reading of the journal has a price.
const followPause = 10 * time.Millisecond

// follow applies what is committed, until this node can lead.
func (c *Cluster) follow(ctx context.Context, roles Roles) (term uint64, err error) {
	stop, err := roles.Follow()
	if err != nil {
		return 0, err
	}
	defer func() { err = cmp.Or(err, stop()) }()
	// The view may not yet show a batch that Append gave up on.
	if err := c.call(context.Background(), func(*replica.Replica) error { return nil }); err != nil {
		return 0, err
	}
	for {
		v := c.view()
		if err := c.store.CatchUp(ctx); err != nil || ctx.Err() != nil {
			return 0, err
		}
		if v.Leading && v.Settled {
			return v.Term, nil
		}
		if !v.Leading {
			select {
			case <-time.After(followPause):
			case <-v.roleChanged:
			}
		}
		select {
		case <-v.changed:
		case <-time.After(time.Second): // for the last checkpoint of a burst
		case <-ctx.Done():
			return 0, nil
		case <-c.life.Done():
			return 0, context.Cause(c.life)
		}
	}
}

// lead takes commands for as long as this node leads in a term.
func (c *Cluster) lead(ctx context.Context, roles Roles, term uint64) error {
	n, err := c.store.Lead(replicatedLog{c, term})
	if err != nil {
		return err
	}
	err = cmp.Or(c.serveAsLeader(ctx, roles, n, term), n.Close())
	c.leader.Store(nil)
	c.clock.Follow()
	if errors.Is(err, replica.ErrNotLeader) || errors.Is(n.Err(), replica.ErrNotLeader) {
		c.log.Info("no longer taking commands", "term", term, "cause", err)
		return nil
	}
	return err
}

func (c *Cluster) serveAsLeader(ctx context.Context, roles Roles, n *node.Node, term uint64) error {
	if !c.awaitClocks(ctx, term) {
		return nil
	}
	if err := n.GoLiveBy(c.clock, roles.Live); err != nil {
		return err
	}
	c.leader.Store(n)
	stop, err := roles.Lead(n, term)
	if err != nil {
		return err
	}
	serving, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() { <-n.Done(); cancel() }()
	c.awaitEndOfLead(serving, term)
	if ctx.Err() != nil {
		// The gateway must not journal the ends of its connections: their grace
		// starts with the next leader, whenever that is, and on its clock.
		_ = n.Close() // the caller gets the same error
		c.handOver()
	}
	return stop()
}

// awaitEndOfLead also returns if ctx ends or the node stops.
func (c *Cluster) awaitEndOfLead(ctx context.Context, term uint64) {
	for v := c.view(); v.Leading && v.Term == term; v = c.view() {
		select {
		case <-v.roleChanged:
		case <-ctx.Done():
			return
		case <-c.life.Done():
			return
		}
	}
}

// handOver spares clients an election when a leader is stopped on purpose.
func (c *Cluster) handOver() {
	ctx, cancel := context.WithTimeout(context.Background(), 2*c.electionTimeout())
	defer cancel()
	if c.view().Leader == c.config.ID {
		if err := c.transfer(ctx, 0); err != nil {
			c.log.Warn("stopping without handing over", "cause", err)
		}
	}
}
