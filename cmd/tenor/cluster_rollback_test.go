//go:build unix

package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/check/drill"
)

// requireStop starts a node, and waits for it to stop by itself.
func (s *site) requireStop(n *drill.Node, why string) {
	s.t.Helper()
	err := n.Start(s.ctx)
	if err == nil {
		err = n.Wait(s.ctx)
	}
	require.ErrorContains(s.t, err, why)
}

func TestClusterRefusesAnOldCopy(t *testing.T) {
	s := startSite(t)
	first, second, third := s.Nodes[0], s.Nodes[1], s.Nodes[2]
	d := s.dial(client.Config{})
	d.trade()
	s.must(second.Stop(s.ctx))
	old := t.TempDir()
	s.must(os.CopyFS(old, os.DirFS(second.Dir)))
	s.must(second.Start(s.ctx))
	s.handTo(second) // so that node 3 has surely heard from it
	d.trade()
	s.settle()
	s.must(third.Stop(s.ctx))
	d.trade()
	first.Kill()
	second.Kill()

	second.Dir = old
	s.must(third.Start(s.ctx))
	s.requireStop(second, "node 2 has gone back in time")
	s.must(first.Start(s.ctx))
	d.trade()
	s.requireHistory(d)
}

func TestClusterStopsAnEmptiedSeed(t *testing.T) {
	s := startSite(t)
	seed := s.Nodes[0]
	seed.Kill()
	d := s.dial(client.Config{})
	d.trade()
	s.must(os.RemoveAll(seed.Dir))
	seed.Flags = seed.Flags[:slices.Index(seed.Flags, "--peer")]
	s.requireStop(seed, "a cluster that exists already")
	require.False(t, strings.Contains(seed.Output(), "listening on"), "it never opened to clients")
	d.trade()
	s.requireHistory(d)
}
