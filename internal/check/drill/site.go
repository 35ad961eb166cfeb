package drill

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/message"
)

const pollInterval = 10 * time.Millisecond

// Site is a cluster of real processes on loopback, with all its files in one directory.
type Site struct {
	Nodes          []*Node
	SecretFile     string
	OperatorSecret string
	OperatorHash   message.Note

	binary, dir string
	cables      []*Cable
}

// NewSite lays out a cluster whose first node is the seed, and starts nothing.
// Every node is given flags, besides those that make it a member.
func NewSite(binary, dir string, nodes int, flags ...string) (_ *Site, err error) {
	s := &Site{binary: binary, dir: dir, SecretFile: filepath.Join(dir, "cluster.key"), OperatorSecret: secret.New()}
	if s.OperatorHash, err = secret.Hash(s.OperatorSecret); err != nil {
		return nil, err
	}
	if err := os.WriteFile(s.SecretFile, []byte(secret.New()+secret.New()), 0o600); err != nil {
		return nil, err
	}
	for range nodes {
		if _, err := s.Add(flags...); err != nil {
			return nil, err
		}
	}
	seed := s.Nodes[0]
	seed.Flags = append(seed.Flags, "--seed")
	for _, peer := range s.Nodes[1:] {
		seed.Flags = append(seed.Flags, "--peer", peer.Member())
	}
	return s, nil
}

// Add lays out one more node, of which the cluster knows nothing yet.
func (s *Site) Add(flags ...string) (*Node, error) {
	address, err := FreeAddress()
	clusterAddress, clusterErr := FreeAddress()
	if err := errors.Join(err, clusterErr); err != nil {
		return nil, err
	}
	id := replica.NodeID(len(s.Nodes) + 1)
	n := &Node{ID: id, Dir: filepath.Join(s.dir, fmt.Sprint("node", id)), Address: address, ClusterAddress: clusterAddress, Binary: s.binary}
	n.Flags = append([]string{
		"--node-id", fmt.Sprint(id), "--cluster-listen", clusterAddress, "--cluster-secret-file", s.SecretFile, "--operator-secret-hash", string(s.OperatorHash),
	}, flags...)
	s.Nodes = append(s.Nodes, n)
	return n, nil
}

// Start starts every node, and waits for one to lead.
func (s *Site) Start(ctx context.Context) error {
	for _, n := range s.Nodes {
		if err := n.Start(ctx); err != nil {
			return err
		}
	}
	_, err := s.Leader(ctx)
	return err
}

// Close kills the nodes that are running, and closes the cables.
func (s *Site) Close() {
	for _, n := range s.Nodes {
		n.Kill()
	}
	for _, cable := range s.cables {
		cable.Close()
	}
}

// Addresses returns the list to give a client.
func (s *Site) Addresses() string {
	var all []string
	for _, n := range s.Nodes {
		all = append(all, cmp.Or(n.advertised, n.Address))
	}
	return strings.Join(all, ",")
}

// Running returns the nodes whose processes have not ended.
func (s *Site) Running() []*Node {
	return slices.DeleteFunc(slices.Clone(s.Nodes), func(n *Node) bool { return !n.Running() })
}

// Leader returns the node that last began to serve. If that has ended, it waits for the next.
func (s *Site) Leader(ctx context.Context) (leader *Node, err error) {
	err = poll(ctx, "a node leads", func() bool {
		leader = slices.MaxFunc(s.Nodes, func(a, b *Node) int { return int(a.Term() - b.Term()) })
		return leader.Term() != 0 && leader.Running()
	})
	return leader, err
}

// Settle waits until each of some nodes has applied all that is committed, and
// returns the last command of that.
func (s *Site) Settle(ctx context.Context, nodes []*Node) (last message.Seq, err error) {
	key, err := cluster.ReadKey(s.SecretFile)
	if err != nil {
		return 0, err
	}
	err = poll(ctx, "the nodes have caught up", func() bool {
		status, err := cluster.Ask(ctx, key, nodes[0].ClusterAddress, cluster.Request{})
		last = message.Seq(status.Committed)
		return err == nil && status.Leading && !slices.ContainsFunc(nodes, func(n *Node) bool {
			p := status.Progress[n.ID]
			return !p.Active || p.Behind != 0 || p.Applied < status.Committed
		})
	})
	return last, err
}

func poll(ctx context.Context, what string, done func() bool) error {
	for !done() {
		select {
		case <-ctx.Done():
			return fmt.Errorf("waiting until %s: %w", what, context.Cause(ctx))
		case <-time.After(pollInterval):
		}
	}
	return nil
}
