package cluster

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tenor/tenor/internal/store/cluster/replica"
)

// seed starts a cluster from the store's journal, which is in none.
func (c *Cluster) seed() error {
	listening := time.NewTimer(min(c.electionTimeout()+4*redialPause, connectTimeout))
	defer listening.Stop()
	if err := c.checkPeersAreFree(); err != nil {
		return err
	}
	if err := c.checkNobodyCalls(listening.C); err != nil {
		return err
	}
	self := replica.Member{ID: c.config.ID, Address: c.config.Advertise}
	return replica.Seed(c.store.Journal(), replica.ClusterID(rand.Uint64()|1), self, c.config.Peers)
}

const reseedAdvice = "if this node has lost its directory, remove it from that cluster, add it under a new id, and start it without --seed"

// checkNobodyCalls catches a seed that has lost its directory and kept its flags. Each
// member of its cluster tries to reach it more than twice in an election timeout.
func (c *Cluster) checkNobodyCalls(until <-chan time.Time) error {
	var call replica.Message
	select {
	case call = <-c.inbox:
	case <-until:
		if len(c.inbox) == 0 {
			return nil
		}
		call = <-c.inbox
	}
	return fmt.Errorf("node %d calls this node as a member of a cluster that exists already: %s. "+
		"To start a new cluster on purpose, first stop all the nodes of the old one", call.From, reseedAdvice)
}

// checkPeersAreFree asks as well. A peer that does not answer
// is no obstacle, since the nodes of a new cluster start in any order.
func (c *Cluster) checkPeersAreFree() error {
	ctx, cancel := context.WithTimeout(c.life, connectTimeout)
	defer cancel()
	asking, ctx := errgroup.WithContext(ctx)
	for _, peer := range c.config.Peers {
		asking.Go(func() error {
			if answer, err := askOne(ctx, c.config.Key, peer.Address, Request{}); err == nil && answer.Membership.Cluster != 0 {
				return fmt.Errorf("node %d at %s is in a cluster already: %s", answer.ID, peer.Address, reseedAdvice)
			}
			return nil
		})
	}
	return asking.Wait()
}
