package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// claim is the newest rule version that a node has said it can follow.
//
// A node may come back as an older program. So each message renews the claim of its
// connection, and that lapses when a connection with the node ends, or the node falls silent.
type claim struct {
	supports message.RuleVersion
	heard    time.Time
}

// claimTimeouts is how many election timeouts a claim lasts. A member reports more than twice in each.
const claimTimeouts = 5

func (c *Cluster) forgetClaim(id replica.NodeID) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	delete(c.claims, id)
}

// supportOf returns zero for a node that is not being heard. The mutex must be held.
func (c *Cluster) supportOf(id replica.NodeID) message.RuleVersion {
	if id == c.config.ID {
		return rules.Newest
	}
	if said, ok := c.claims[id]; ok && time.Since(said.heard) < claimTimeouts*c.electionTimeout() {
		return said.supports
	}
	return 0
}

func (c *Cluster) support() node.Support {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	all := node.Support{}
	for _, member := range c.status.Membership.Members {
		all[member.ID] = c.supportOf(member.ID)
	}
	return all
}

// ruleSource is the leader's Node, which knows of an upgrade before it is committed, or else the store.
type ruleSource interface {
	Rules() message.RuleVersion
	RuleStatus() node.RuleStatus
}

func (c *Cluster) venue() ruleSource {
	if n := c.leader.Load(); n != nil {
		return n
	}
	return c.store
}

var errCannotFollow = errors.New("it needs a newer Tenor")

func (c *Cluster) checkFollows(id replica.NodeID, supports message.RuleVersion) error {
	if version := c.venue().Rules(); supports < version {
		return fmt.Errorf("the venue has rule version %d, and node %d supports only version %d: %w", version, id, supports, errCannotFollow)
	}
	return nil
}

// checkCandidate asks a node that is to be added. One that is not running yet is checked when it connects.
func (c *Cluster) checkCandidate(ctx context.Context, m replica.Member) error {
	if c.venue().Rules() <= rules.First {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	if answer, err := askOne(ctx, c.config.Key, m.Address, Request{}); err == nil {
		return c.checkFollows(m.ID, max(answer.Rules.Newest, rules.First))
	}
	return nil
}

// maySend keeps commands and snapshots from a node that is not known to be able to read
// them. Heartbeats still go, and its answer to one says what it supports.
func (c *Cluster) maySend(m replica.Message) bool {
	version := c.venue().Rules()
	if kind := m.Raft.GetType(); version <= rules.First || kind != pb.MsgApp && kind != pb.MsgSnap {
		return true
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.supportOf(m.To) >= version
}
