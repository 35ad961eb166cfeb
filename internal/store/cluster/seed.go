package cluster

import (
	"context"
	"fmt"
	"math/rand/v2"

	"golang.org/x/sync/errgroup"

	"github.com/tenor/tenor/internal/store/cluster/replica"
)

// seed starts a cluster from the store's journal, unless that is in one.
func (c *Cluster) seed() error {
	j := c.store.Journal()
	if j.State() != nil {
		return nil
	}
	if err := c.checkPeersAreFree(); err != nil {
		return err
	}
	self := replica.Member{ID: c.config.ID, Address: c.config.Advertise}
	return replica.Seed(j, replica.ClusterID(rand.Uint64()|1), self, c.config.Peers)
}

// checkPeersAreFree catches a seed that has lost its directory and kept its flags. A peer
// that does not answer is no obstacle, since the nodes of a new cluster start in any order.
func (c *Cluster) checkPeersAreFree() error {
	ctx, cancel := context.WithTimeout(c.life, connectTimeout)
	defer cancel()
	asking, ctx := errgroup.WithContext(ctx)
	for _, peer := range c.config.Peers {
		asking.Go(func() error {
			if answer, err := askOne(ctx, c.config.Key, peer.Address, Request{}); err == nil && answer.Membership.Cluster != 0 {
				return fmt.Errorf("node %d at %s is in a cluster already: if this node has lost its directory, "+
					"remove it from that cluster, add it under a new id, and start it without --seed", answer.ID, peer.Address)
			}
			return nil
		})
	}
	return asking.Wait()
}
