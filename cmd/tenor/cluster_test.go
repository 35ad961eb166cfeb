//go:build unix

package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/check/drill"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

// These tests follow docs/cluster.md.

func TestClusterSeededFromASingleNode(t *testing.T) {
	s := layOutSite(t)
	seed := s.Nodes[0]
	asMember := seed.Flags
	seed.Flags = []string{"--operator-secret-hash", string(s.OperatorHash)}
	s.must(seed.Start(s.ctx))
	s.setUp(twoFirms)
	d := s.dial(client.Config{})
	d.trade()
	s.must(seed.Stop(s.ctx))

	seed.Flags = asMember
	s.must(s.Start(s.ctx))
	d.trade()
	seed.Kill()
	d.trade()
	s.requireHistory(d)
}

// bilateralRepo is a market whose matches a timer confirms.
const bilateralRepo = `
{"type":"add_market","market":"R","rulebook":"brokertec-repo-2024","clearing":"bilateral","currency":"EUR","calendar":"EVERY_DAY","open":"00:00","close":"24:00","unwind_seconds":2}
{"type":"admit","market":"R","participants":["A","B"],"isins":["DE0001135275"]}
{"type":"set_price","isin":"DE0001135275","clean_price":"90"}`

func repoOrder(firm string, id int, side string) string {
	return fmt.Sprintf(`{"type":"order","participant":%q,"id":%d,"market":"R","isin":"DE0001135275","tenor":"SN","side":%q,"kind":"fas","rate":"2","quantity":5000000}`+"\n", firm, id, side)
}

func TestClusterLosesItsLeader(t *testing.T) {
	s := startSite(t, "--grace", "5s")
	s.setUp(bilateralRepo)
	returns := s.dial(client.Config{Link: "returns", CancelOnDisconnect: true})
	var leaderDoomed atomic.Bool
	staysAway := s.dial(client.Config{Link: "stays-away", CancelOnDisconnect: true, OnConnection: func(error) {
		if leaderDoomed.Load() {
			<-s.ctx.Done()
		}
	}})
	returns.do(orderLine(2))
	staysAway.do(orderLine(4))
	returns.do(repoOrder("A", 10, "bid") + repoOrder("B", 11, "offer"))

	old := s.leader()
	leaderDoomed.Store(true)
	old.Kill()
	s.eventually("the grace and the unwind period are over", func() bool {
		return len(told[*message.Cancelled](returns)) > 0 && len(told[*message.Confirmation](returns)) > 0
	})
	// The old leader last knew of the timer as pending, and must not fire it when it leads again.
	s.must(old.Start(s.ctx))
	s.handTo(old)
	returns.do(`{"type":"cancel","participant":"A","id":2}`)

	cancelled := told[*message.Cancelled](returns)
	require.Len(t, cancelled, 2)
	assert.EqualValues(t, 4, cancelled[0].ID)
	assert.Equal(t, message.EndDisconnected, cancelled[0].Reason)
	assert.Equal(t, message.EndRequested, cancelled[1].Reason)
	assert.Len(t, told[*message.Confirmation](returns), 1)
	s.must(old.Stop(s.ctx))
	assert.Len(t, journaled(t, old.Dir, "confirmation"), 1)
}

func TestClusterLeaderCutOffAcknowledgesNothing(t *testing.T) {
	s := startSite(t)
	var turnedAway atomic.Bool
	d := s.dial(client.Config{OnConnection: func(err error) {
		if logout, ok := errors.AsType[*client.Logout](err); ok && logout.Code == client.CodeNotLeader {
			turnedAway.Store(true)
		}
	}})
	d.trade()
	followers := s.others(s.leader())
	for _, n := range followers {
		s.freeze(n)
	}
	turnedAway.Store(false)
	number := d.send(orderLine(101))
	s.eventually("the leader has stepped down", turnedAway.Load)
	expired, cancel := context.WithCancel(s.ctx)
	cancel()
	require.ErrorIs(t, d.Wait(expired, number), context.Canceled)
	require.Len(t, told[*message.Accepted](d), 100)

	for _, n := range followers {
		s.thaw(n)
	}
	d.trade()
	s.requireHistory(d)
}

// replace follows the runbook for a node whose disk is lost.
func (s *site) replace(lost *drill.Node) *drill.Node {
	s.settle() // until then a node may still name the lost one as its leader
	s.manage("remove", fmt.Sprint(lost.ID))
	spare, err := s.Add()
	s.must(err)
	s.manage("add", spare.Member())
	s.must(spare.Start(s.ctx))
	s.eventually("the new node votes", func() bool {
		member, _ := s.manage("status").Membership.Member(spare.ID)
		return member.Role == replica.Voter
	})
	return spare
}

func TestClusterReplacesALostDisk(t *testing.T) {
	s := startSite(t)
	d := s.dial(client.Config{})
	d.trade()
	s.settle()
	lost := s.Nodes[2]
	s.handTo(s.Nodes[0])
	lost.Kill()
	s.must(os.RemoveAll(lost.Dir))
	err := lost.Start(s.ctx)
	if err == nil {
		err = lost.Wait(s.ctx)
	}
	require.ErrorContains(t, err, "empty or an old copy", "under its old id")
	d.trade()

	spare := s.replace(lost)
	s.Nodes[0].Kill() // so that the majority needs the new node
	d.trade()
	s.handTo(spare)
	d.trade()
	s.requireHistory(d)
}

func TestClusterReplacesALostDiskAfterArchiving(t *testing.T) {
	s := startSite(t)
	d := s.dial(client.Config{})
	d.trade()
	last := s.settle()
	for _, n := range s.Nodes[:2] {
		s.must(n.Stop(s.ctx))
		succeed(t, "", "archive", "--data", n.Dir, "--to", filepath.Join(t.TempDir(), "archive"), "--until", fmt.Sprint(last), "--remove")
		s.must(n.Start(s.ctx))
		d.trade()
		s.settle()
	}
	s.Nodes[2].Kill()
	spare := s.replace(s.Nodes[2])
	s.Nodes[0].Kill()
	s.handTo(spare)
	d.trade()
	d.do(`{"type":"depth","market":"M","isin":"DE0001135275"}`)
	s.handTo(s.Nodes[1])
	d.do(`{"type":"depth","market":"M","isin":"DE0001135275"}`)
	depths := told[*message.Depth](d)
	require.NotEmpty(t, depths[0].Bids)
	assert.Equal(t, depths[1], depths[0], "the book that came by snapshot")

	s.must(spare.Stop(s.ctx))
	held, all := journaled(t, spare.Dir, "accepted"), d.acceptances()
	require.Len(t, all, 400)
	require.GreaterOrEqual(t, len(held), 100)
	require.LessOrEqual(t, len(held), 300, "it was sent no archived order")
	assert.Equal(t, all[len(all)-len(held):], held)
}

func TestClusterReplacesANodeWhoseEventsDiffer(t *testing.T) {
	s := startSite(t)
	s.setUp(`{"type":"add_basket","basket":"RIGHT","markets":["M"],"isins":["DE0001135275"]}`)
	d := s.dial(client.Config{})
	d.trade()
	s.settle()
	s.handTo(s.Nodes[0])
	faulty := s.Nodes[2]
	s.must(faulty.Stop(s.ctx))
	alterState(t, faulty.Dir, "RIGHT", "WRONG")
	s.must(faulty.Start(s.ctx))
	d.trade()

	operator := s.dial(client.Config{User: firstOperator, Secret: s.OperatorSecret})
	operator.do(`{"type":"halt_instrument","market":"M","basket":"RIGHT"}`)
	first := operator.seqOf("instrument_phase")
	d.trade()
	require.ErrorContains(t, faulty.Wait(s.ctx), fmt.Sprintf("first at sequence number %d:", first))

	s.replace(faulty)
	s.Nodes[0].Kill() // so that the majority needs the new node
	d.trade()
	s.requireHistory(d)
}

// alterState does to a stopped node what faulty memory could have done before its last snapshot.
func alterState(t *testing.T, dir, from, to string) {
	j, err := journal.Open(dir, journal.Options{})
	require.NoError(t, err)
	state, err := j.Snapshot(j.Last())
	require.NoError(t, err)
	require.Contains(t, string(state), from)
	require.NoError(t, j.PutSnapshot(j.Last(), bytes.NewReader(bytes.ReplaceAll(state, []byte(from), []byte(to)))))
	require.NoError(t, j.Close())
}

func (d *desk) seqOf(eventType string) message.Seq {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	at := slices.IndexFunc(d.events, func(e client.Event) bool { return e.Event.Type() == eventType })
	require.NotEqual(d.site.t, -1, at, "no %s", eventType)
	return d.events[at].Seq
}

func TestClusterRollingUpgrade(t *testing.T) {
	s := startSite(t)
	d := s.dial(client.Config{CancelOnDisconnect: true})
	leader := s.leader()
	for _, n := range append(s.others(leader), leader) {
		d.send(orderLine(int(d.Last()) + 1))
		s.must(n.Stop(s.ctx))
		d.trade()
		s.must(n.Start(s.ctx))
		s.settle()
	}
	d.trade()
	assert.Empty(t, told[*message.Cancelled](d))
	s.requireHistory(d)
}

func TestClusterSiteIsLost(t *testing.T) {
	s := startSite(t)
	voters := slices.Clone(s.Nodes)
	remote, err := s.Add()
	s.must(err)
	s.manage("add", "--replica", remote.Member())
	s.must(remote.Start(s.ctx))
	d := s.dial(client.Config{})
	d.trade()
	s.settle()
	s.must(remote.Stop(s.ctx))
	replicated := d.acceptances()
	d.trade() // which does not wait for the replica, and is lost
	for _, n := range voters {
		n.Kill()
	}

	warning, stderr, err := tenor("", "cluster", "promote", "--data", remote.Dir)
	require.Error(t, err)
	assert.Contains(t, warning, "will be lost")
	assert.Contains(t, stderr, "--accept-loss")
	remote.Flags = nil
	require.ErrorContains(t, remote.Start(s.ctx), "belongs to a node of a cluster")
	succeed(t, "", "cluster", "promote", "--data", remote.Dir, "--accept-loss")
	s.must(remote.Start(s.ctx))

	s.eventually("the client that saw more is refused", func() bool { return d.Err() != nil })
	var logout *client.Logout
	require.ErrorAs(t, d.Err(), &logout)
	assert.Equal(t, client.CodeVenueBehind, logout.Code)
	afresh := s.dial(client.Config{})
	require.EqualValues(t, 100, afresh.Last())
	afresh.trade()
	s.must(remote.Stop(s.ctx))
	succeed(t, "", "verify", "--data", remote.Dir)
	assert.Equal(t, append(replicated, afresh.acceptances()...), journaled(t, remote.Dir, "accepted"))
}

func TestClusterRefusesTheWrongSecret(t *testing.T) {
	s := startSite(t)
	wrong := filepath.Join(t.TempDir(), "wrong.key")
	succeed(t, "", "cluster", "secret", wrong)
	_, stderr, err := tenor("", "cluster", "remove", "2", "--node", s.Nodes[0].ClusterAddress, "--cluster-secret-file", wrong)
	require.Error(t, err)
	assert.Contains(t, stderr, "secret")

	stranger, err := s.Add("--cluster-secret-file", wrong)
	s.must(err)
	s.manage("add", stranger.Member())
	s.must(stranger.Start(s.ctx))
	s.eventually("the nodes have met", func() bool { return strings.Contains(stranger.Output(), "refused a connection") })
	s.dial(client.Config{}).trade()
	status := s.manage("status")
	assert.Len(t, status.Membership.Members, 4)
	member, _ := status.Membership.Member(stranger.ID)
	assert.Equal(t, replica.Joining, member.Role)
	s.must(stranger.Stop(s.ctx))
	assert.Empty(t, succeed(t, "", "replay", "--data", stranger.Dir))
}
