//go:build unix

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/check/drill"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/message"
)

const (
	deskSecret = "the desk's own secret"
	// electionTimeout is long enough that a busy machine does not change the leader behind a test's back.
	electionTimeout = "1s"
)

// twoFirms lets user desk trade for A and B in market M.
const twoFirms = alwaysOpen + `{"type":"add_participant","participant":"B","markets":["M"],"self_match":"allow"}
{"type":"set_user","user":"desk","role":"trader","participants":["A","B"],"secret":"` + deskSecret + `"}`

// site is a cluster of real processes.
type site struct {
	*drill.Site
	t   *testing.T
	ctx context.Context
}

func layOutSite(t *testing.T, flags ...string) *site {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	laidOut, err := drill.NewSite("tenor", t.TempDir(), 3, append(flags, "--election-timeout", electionTimeout)...)
	t.Cleanup(cancel)
	require.NoError(t, err)
	t.Cleanup(func() {
		laidOut.Close()
		for _, n := range laidOut.Nodes {
			if t.Failed() {
				t.Logf("node %d:\n%s", n.ID, n.Output())
			}
		}
	})
	return &site{laidOut, t, ctx}
}

func startSite(t *testing.T, flags ...string) *site {
	s := layOutSite(t, flags...)
	s.must(s.Start(s.ctx))
	s.setUp(twoFirms)
	return s
}

func (s *site) must(err error) {
	s.t.Helper()
	require.NoError(s.t, err)
}

func (s *site) eventually(what string, holds func() bool) {
	s.t.Helper()
	for ; !holds(); time.Sleep(5 * time.Millisecond) {
		require.NoError(s.t, s.ctx.Err(), "waiting until %s", what)
	}
}

func (s *site) leader() *drill.Node {
	s.t.Helper()
	n, err := s.Leader(s.ctx)
	s.must(err)
	return n
}

// others returns the running nodes but one.
func (s *site) others(n *drill.Node) []*drill.Node {
	return slices.DeleteFunc(s.Running(), func(other *drill.Node) bool { return other == n })
}

func (s *site) settle() message.Seq {
	s.t.Helper()
	last, err := s.Settle(s.ctx, s.Running())
	s.must(err)
	return last
}

// freeze returns once the node has stopped running, with its connections left open.
func (s *site) freeze(n *drill.Node) {
	s.must(n.Process.Signal(syscall.SIGSTOP))
	_, err := syscall.Wait4(n.Process.Pid, nil, syscall.WUNTRACED, nil)
	s.must(err)
}

func (s *site) thaw(n *drill.Node) { s.must(n.Process.Signal(syscall.SIGCONT)) }

// tryManage runs tenor cluster against a node that is running.
func (s *site) tryManage(args ...string) (status cluster.Answer, err error) {
	args = slices.Concat([]string{"cluster"}, args, []string{"--json", "--node", s.Running()[0].ClusterAddress, "--cluster-secret-file", s.SecretFile})
	stdout, stderr, err := tenor("", args...)
	if err != nil {
		return status, fmt.Errorf("%w: %s", err, stderr)
	}
	return status, json.Unmarshal([]byte(stdout), &status)
}

func (s *site) manage(args ...string) cluster.Answer {
	s.t.Helper()
	status, err := s.tryManage(args...)
	s.must(err)
	return status
}

// handTo makes a node the leader. It asks again if a busy machine has let another win.
func (s *site) handTo(n *drill.Node) {
	s.t.Helper()
	s.eventually(fmt.Sprintf("node %d leads", n.ID), func() bool {
		_, _ = s.tryManage("transfer", fmt.Sprint(n.ID))
		return s.leader() == n
	})
}

// desk is a client, and all the events that it has had.
type desk struct {
	*client.Client
	site *site

	mutex  sync.Mutex
	events []client.Event
}

// dial logs in, by default as user desk at any node.
func (s *site) dial(config client.Config) *desk {
	s.t.Helper()
	d := &desk{site: s}
	if config.User == "" {
		config.User, config.Secret = "desk", deskSecret
	}
	config.Address = s.Addresses()
	config.OnEvent = func(e client.Event) {
		d.mutex.Lock()
		defer d.mutex.Unlock()
		d.events = append(d.events, e)
	}
	var err error
	d.Client, err = client.Dial(s.ctx, config)
	s.must(err)
	s.t.Cleanup(func() { _ = d.Close() })
	return d
}

func (s *site) setUp(lines string) {
	s.t.Helper()
	operator := s.dial(client.Config{User: firstOperator, Secret: s.OperatorSecret})
	operator.do(aboutNoon(lines))
	s.must(operator.Close())
}

// send returns the number of the last of some commands in JSON.
func (d *desk) send(lines string) (last message.Number) {
	d.site.t.Helper()
	for line := range strings.Lines(strings.TrimSpace(lines)) {
		command, _, err := message.ParseCommand([]byte(line))
		d.site.must(err)
		last, err = d.Send(command)
		d.site.must(err)
	}
	return last
}

func (d *desk) do(lines string) {
	d.site.t.Helper()
	d.site.must(d.Wait(d.site.ctx, d.send(lines)))
	require.Empty(d.site.t, told[*message.Rejected](d))
}

// trade sends the next hundred orders, whose ids are their numbers, and waits for them.
func (d *desk) trade() {
	d.site.t.Helper()
	var lines string
	for i := range 100 {
		lines += orderLine(int(d.Last()) + 1 + i)
	}
	d.do(lines)
}

func told[E message.Event](d *desk) (found []E) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for _, e := range d.events {
		if event, ok := e.Event.(E); ok {
			found = append(found, event)
		}
	}
	return found
}

// requireHistory stops the cluster. The orders in each running node's journal must be
// just those of which a desk was told, and the desk must have had one answer to each.
func (s *site) requireHistory(d *desk) {
	s.t.Helper()
	s.must(d.Close())
	require.Len(s.t, told[*message.Accepted](d), int(d.Last()))
	s.settle()
	running := s.Running()
	for _, n := range running {
		s.must(n.Stop(s.ctx))
	}
	for _, n := range running {
		succeed(s.t, "", "verify", "--data", n.Dir)
		require.Equal(s.t, d.acceptances(), journaled(s.t, n.Dir, "accepted"), "node %d", n.ID)
	}
}

func (d *desk) acceptances() (lines []string) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for _, e := range d.events {
		if _, ok := e.Event.(*message.Accepted); ok {
			lines = append(lines, string(message.AppendEventJSON(nil, e.Stamp, e.Event)))
		}
	}
	return lines
}

// journaled returns the events of one type in a stopped node's directory.
func journaled(t *testing.T, dir, eventType string) (lines []string) {
	for line := range strings.Lines(succeed(t, "", "replay", "--json", "--data", dir)) {
		if strings.Contains(line, `"type":"`+eventType+`"`) {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines
}
