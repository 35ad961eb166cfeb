//go:build unix

package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/check/drill"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// load is a desk that trades until it is stopped.
type load struct {
	*desk
	bursts atomic.Int64 // that have been acknowledged
	stop   func() error
}

func (d *desk) keepTrading() *load {
	var stopping atomic.Bool
	l, ended := &load{desk: d}, make(chan error, 1)
	go func() {
		var err error
		for ; err == nil && !stopping.Load(); time.Sleep(10 * time.Millisecond) { // which keeps the journals small
			if err = d.burst(); err == nil {
				l.bursts.Add(1)
			}
		}
		ended <- err
	}()
	l.stop = sync.OnceValue(func() error {
		stopping.Store(true)
		return <-ended
	})
	return l
}

func (d *desk) burst() error {
	for range 5 {
		order, _, err := message.ParseCommand([]byte(orderLine(int(d.Last()) + 1)))
		if err == nil {
			_, err = d.Send(order)
		}
		if err != nil {
			return err
		}
	}
	return d.Wait(d.site.ctx, d.Last())
}

// carriesOn waits until more orders are acknowledged, and then until every node has the leader's digest for them.
func (l *load) carriesOn() {
	s, target := l.site, l.bursts.Load()+3
	s.t.Helper()
	s.eventually("the desk has traded on", func() bool { return l.bursts.Load() >= target || l.Err() != nil })
	s.must(l.Err())
	s.awaitAgreement()
}

// awaitStatus returns the first status from a leader for which holds is true.
func (s *site) awaitStatus(what string, holds func(cluster.Answer) bool) (status cluster.Answer) {
	s.t.Helper()
	key, err := cluster.ReadKey(s.SecretFile)
	s.must(err)
	s.eventually(what, func() bool {
		status, err = cluster.Ask(s.ctx, key, s.Running()[0].ClusterAddress, cluster.Request{})
		return err == nil && status.Leading && holds(status)
	})
	return status
}

// awaitAgreement fails if any node has stopped.
func (s *site) awaitAgreement() {
	s.t.Helper()
	committed := s.awaitStatus("a node leads", func(cluster.Answer) bool { return true }).Committed
	s.awaitStatus("every node's digest agrees", func(status cluster.Answer) bool {
		require.Len(s.t, s.Running(), len(s.Nodes), "a node has stopped")
		return !slices.ContainsFunc(s.Nodes, func(n *drill.Node) bool { return status.Progress[n.ID].Agreed < committed })
	})
}

// elect is handTo where nodes have been restarted, and so their output does not show who leads.
func (s *site) elect(n *drill.Node) {
	s.t.Helper()
	s.eventually(fmt.Sprintf("node %d leads", n.ID), func() bool {
		status, err := s.tryManage("transfer", fmt.Sprint(n.ID))
		return err == nil && status.Leader == n.ID
	})
}

func (s *site) startOn(program string, n *drill.Node) {
	s.t.Helper()
	n.Binary = program
	s.must(n.Start(s.ctx))
}

func (s *site) restartOn(program string, n *drill.Node) {
	s.t.Helper()
	s.must(n.Stop(s.ctx))
	s.startOn(program, n)
}

// upgradeRules returns the refusal, or nothing if the rules were upgraded.
func (d *desk) upgradeRules() string {
	d.site.t.Helper()
	events, err := d.Do(d.site.ctx, &message.UpgradeRules{})
	d.site.must(err)
	require.Len(d.site.t, events, 1)
	if refusal, ok := events[0].Event.(*message.Rejected); ok {
		return string(refusal.Message)
	}
	return ""
}

// requireUpgradeRefused asks again, until the leader has heard what the test expects of it. It must refuse each time.
func (d *desk) requireUpgradeRefused(leader *drill.Node, because string) {
	d.site.t.Helper()
	d.site.eventually("the upgrade is refused because "+because, func() bool {
		d.site.elect(leader)
		refusal := d.upgradeRules()
		require.NotEmpty(d.site.t, refusal, "the rules were upgraded too soon")
		return strings.HasSuffix(refusal, because)
	})
}

func upgradesAClusterUnderLoad(t *testing.T, old string) {
	s := layOutSite(t)
	one, two, three := s.Nodes[0], s.Nodes[1], s.Nodes[2]
	for _, n := range s.Nodes {
		n.Binary = old
	}
	s.must(s.Start(s.ctx))
	s.setUp(twoFirms + "\n" + readerLine)
	operator := s.dial(client.Config{User: firstOperator, Secret: s.OperatorSecret})
	reader := s.dial(client.Config{User: "reader", Secret: readerSecret})
	d := s.dial(client.Config{})
	d.trade()
	archived, archivedOrders := s.settle(), len(d.acceptances())
	l := d.keepTrading()
	// Each node also archives its first orders, so that a newcomer needs a snapshot that this release has written.
	startUpgraded := func(n *drill.Node) {
		succeed(t, "", "archive", "--data", n.Dir, "--to", filepath.Join(t.TempDir(), "archive"), "--until", fmt.Sprint(archived), "--remove")
		s.startOn("tenor", n)
		l.carriesOn()
	}

	t.Log("a new leader with old followers")
	s.must(three.Stop(s.ctx))
	startUpgraded(three)
	reader.requireUpgradeRefused(three, "only an operator may send it")
	operator.requireUpgradeRefused(three, "node 1 supports only version 1, node 2 supports only version 1")
	l.carriesOn()
	three.Kill()
	s.must(three.Start(s.ctx))
	l.carriesOn()

	t.Log("an old leader with new followers")
	s.must(two.Stop(s.ctx))
	startUpgraded(two)
	operator.requireUpgradeRefused(one, "unknown message type: command 56")
	l.carriesOn()
	one.Kill()
	startUpgraded(one)

	t.Log("an old replica takes a new leader's snapshot, and holds the rules back")
	remote, err := s.Add("--election-timeout", electionTimeout)
	s.must(err)
	s.manage("add", "--replica", remote.Member())
	operator.requireUpgradeRefused(one, ": node 4 is not being heard")
	s.startOn(old, remote)
	l.carriesOn()
	assert.Contains(t, remote.Output(), "taking the leader's snapshot")
	operator.requireUpgradeRefused(two, ": node 4 supports only version 1")
	isAvailable := func(status cluster.Answer) bool { return status.Rules.Available == rules.Newest }
	s.restartOn("tenor", remote)
	s.awaitStatus("the upgrade is available", isAvailable)
	s.restartOn(old, remote)
	s.awaitStatus("what the replica said is forgotten", func(status cluster.Answer) bool { return status.Rules.Members[remote.ID] == rules.First })
	operator.requireUpgradeRefused(two, ": node 4 supports only version 1")
	l.carriesOn()

	t.Log("the rules are upgraded")
	s.restartOn("tenor", remote)
	s.eventually("a leader has logged that the upgrade is available", func() bool {
		return slices.ContainsFunc(s.Nodes, func(n *drill.Node) bool { return strings.Contains(n.Output(), upgradeIsAvailable) })
	})
	s.eventually("the rules are upgraded", func() bool { return operator.upgradeRules() == "" })
	l.carriesOn()
	s.elect(two)
	two.Kill()
	s.must(two.Start(s.ctx))
	l.carriesOn()
	assert.Equal(t, rules.Newest, s.awaitStatus("a node leads", func(cluster.Answer) bool { return true }).Rules.Version)
	assert.Equal(t, []*message.RulesUpgraded{{From: rules.First, To: rules.Newest}}, told[*message.RulesUpgraded](d))

	t.Log("the first release may no longer join")
	s.refusesAnOldNewcomer(old)
	l.carriesOn()

	s.must(l.stop())
	for _, each := range []*desk{d, operator, reader} {
		s.must(each.Close())
	}
	require.Len(t, told[*message.Accepted](d), int(d.Last()))
	s.awaitAgreement()
	for _, n := range s.Nodes {
		s.must(n.Stop(s.ctx))
	}
	for _, n := range s.Nodes {
		succeed(t, "", "verify", "--data", n.Dir)
		require.Equal(t, d.acceptances()[archivedOrders:], journaled(t, n.Dir, "accepted"), "node %d", n.ID)
	}
}

// refusesAnOldNewcomer leaves it a member, on this release.
func (s *site) refusesAnOldNewcomer(old string) {
	late, err := s.Add("--election-timeout", electionTimeout)
	s.must(err)
	why := fmt.Sprintf("the venue has rule version %d, and node %d supports only version 1: it needs a newer Tenor", rules.Newest, late.ID)
	s.startOn(old, late)
	_, err = s.tryManage("add", late.Member())
	require.ErrorContains(s.t, err, why)

	s.must(late.Stop(s.ctx))
	s.manage("add", late.Member())
	s.must(late.Start(s.ctx))
	s.eventually("the old node is told why it is refused", func() bool { return strings.Contains(late.Output(), why) })
	s.must(late.Stop(s.ctx))
	assert.Empty(s.t, succeedWith(s.t, old, "", "replay", "--data", late.Dir), "it was sent nothing")
	s.startOn("tenor", late)
}

func foundsAClusterWithAnOldMember(t *testing.T, old string) {
	s := layOutSite(t)
	s.Nodes[2].Binary = old
	s.must(s.Start(s.ctx))
	s.setUp(twoFirms)
	d := s.dial(client.Config{})
	d.trade()
	s.awaitAgreement()

	status := []string{"cluster", "status", "--node", s.Nodes[0].ClusterAddress, "--cluster-secret-file", s.SecretFile}
	s.eventually("the status names the old member", func() bool {
		s.elect(s.Nodes[0])
		text, _, _ := tenor("", status...)
		return strings.Contains(text, fmt.Sprintf("The venue has rule version 1; version %d is held back: node 3 supports only version 1.", rules.Newest)) &&
			strings.Contains(strings.Join(strings.Fields(text), " "), s.Nodes[2].ClusterAddress+" 1 yes")
	})
	assert.Contains(t, succeedWith(t, old, "", status...), s.Nodes[2].ClusterAddress)
	s.eventually("an old leader's status says that it is one", func() bool {
		s.elect(s.Nodes[2])
		text, _, _ := tenor("", status...)
		return strings.Contains(text, "Node 3 runs the first release")
	})
	s.requireHistory(d)
}
