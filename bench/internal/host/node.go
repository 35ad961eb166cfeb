package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
)

// runNodes runs a live venue in this process for as long as use takes.
func runNodes(ctx context.Context, config node.Config, order Order, use func(*node.Node) error) (err error) {
	if order.Nodes > 1 {
		return runCluster(ctx, config, order, use)
	}
	n, err := node.Open(config)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(n.Close(), err) }() // a failed node is the cause of whatever else failed
	if err := n.GoLive(node.Live{}); err != nil {
		return err
	}
	return use(n)
}

// runCluster gives use the first leader. Each node has its own journal, and they talk over loopback.
func runCluster(ctx context.Context, shared node.Config, order Order, use func(*node.Node) error) (err error) {
	key, err := cluster.NewKey([]byte(secret.New() + secret.New()))
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancelCause(ctx)
	leaders, ended := make(chan *node.Node, 1), make(chan error, order.Nodes)
	var peers []replica.Member
	defer func() {
		stop(nil)
		for range peers {
			err = errors.Join(<-ended, err)
		}
	}()
	for id := replica.NodeID(order.Nodes); id > 0; id-- { // the seed is last, so that it knows the others' addresses
		config := cluster.Config{ID: id, Listen: loopback, Key: key, ElectionTimeout: order.ElectionTimeout}
		if id == 1 {
			config.Seed, config.Peers = true, peers
		}
		own := shared
		own.Dir = filepath.Join(shared.Dir, fmt.Sprint(id))
		store, err := node.OpenStore(own)
		if err != nil {
			return err
		}
		c, err := cluster.Start(store, config)
		if err != nil {
			return errors.Join(err, store.Close())
		}
		peers = append(peers, replica.Member{ID: id, Address: c.Addr().String(), Role: replica.Joining})
		go func() {
			err := c.Run(ctx, announcing(leaders))
			stop(err)
			ended <- errors.Join(err, c.Close(), store.Close())
		}()
	}
	select {
	case n := <-leaders:
		return use(n)
	case <-ctx.Done():
		return ctx.Err()
	}
}

func announcing(leaders chan<- *node.Node) cluster.Roles {
	nothing := func() error { return nil }
	return cluster.Roles{
		Follow: func() (func() error, error) { return nothing, nil },
		Lead: func(n *node.Node, _ uint64) (func() error, error) {
			select {
			case leaders <- n:
			default:
			}
			return nothing, nil
		},
	}
}
