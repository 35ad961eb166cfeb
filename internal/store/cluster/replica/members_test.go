package replica

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/journal"
)

func TestReplacingANode(t *testing.T) {
	w := formed(t, 3)
	w.commit("a")
	w.crash(3)
	require.NoError(t, w.leader().Remove(3))
	require.ErrorIs(t, w.leader().Add(memberOf(4, Joining)), ErrBusy)
	w.settle()
	require.ErrorContains(t, w.leader().Add(memberOf(3, Joining)), "cannot be used again")
	assert.Equal(t, []NodeID{1, 2, 4}, w.add(4, Joining).voters())
	w.crash(1)
	w.commit("b")
	w.allHave("a", "b")
}

func TestANodeGetsNoVoteUntilItHasCaughtUp(t *testing.T) {
	w := formed(t, 3)
	w.cut[4] = true
	w.add(4, Joining)
	w.run(5 * ElectionTicks)
	assert.Equal(t, []NodeID{1, 2, 3}, w.leader().voters())
	clear(w.cut)
	w.run(ElectionTicks)
	assert.Equal(t, []NodeID{1, 2, 3, 4}, w.leader().voters())
}

func TestARemovedNodeStops(t *testing.T) {
	for _, id := range []NodeID{1, 3} {
		w := formed(t, 3)
		require.NoError(t, w.leader().Remove(id))
		w.settle()
		require.ErrorIs(t, w.nodes[id].Err(), ErrRemoved)
		w.crash(id)
		w.commit("a")
		w.allHave("a")
	}
}

func TestChangesThatMakeNoSenseAreRefused(t *testing.T) {
	w := formed(t, 3)
	w.crash(3)
	w.run(5 * ElectionTicks)
	leader := w.leader()
	assert.ErrorContains(t, leader.Remove(2), "no majority")
	assert.ErrorContains(t, leader.Remove(9), "not a member")
	assert.ErrorContains(t, leader.Add(memberOf(2, Joining)), "already a member")
	assert.ErrorContains(t, leader.Add(Member{4, "node:2", Joining}), "another member has the address")
	assert.ErrorContains(t, leader.Add(memberOf(4, Voter)), "is added as")
	assert.ErrorIs(t, w.nodes[2].Add(memberOf(4, Joining)), ErrNotLeader)
	assert.ErrorContains(t, formed(t, 1).leader().Remove(1), "the only voter")
}

// Majorities of memberships that are two changes apart need not overlap. So a node
// must never restart with a change in its log and the one before it not in force.
func TestAChangeIsStoredNoLaterThanTheNextOnesEntry(t *testing.T) {
	for _, backlog := range []int{1, 3 * maxMessageBytes / 4} {
		w, checked := formed(t, 3), false
		w.cut[3] = true
		w.commit(strings.Repeat("a", backlog), strings.Repeat("b", backlog))
		w.add(8, Remote)
		first := w.leader().Journal.Tail().Index
		w.add(9, Remote)
		w.watch = func(m Message) {
			if m.From == 3 && m.Raft.GetType() == pb.MsgAppResp && !m.Raft.GetReject() && m.Raft.GetIndex() > first {
				stored, err := loadState(w.nodes[3].Journal, 3)
				require.NoError(t, err)
				checked = assert.GreaterOrEqual(t, stored.MembershipAt, first)
			}
		}
		clear(w.cut)
		w.run(ElectionTicks)
		assert.True(t, checked)
	}
}

func TestARemoteReplicaNeverCounts(t *testing.T) {
	w := formed(t, 3)
	remote := w.add(9, Remote)
	w.cut[9] = true
	w.commit("a") // nothing waits for it
	clear(w.cut)
	w.allHave("a")
	_, err := w.leader().Transfer(9)
	require.ErrorContains(t, err, "not a voter")

	w.crash(2)
	w.crash(3)
	w.propose(w.nodes[1], "b", 1)
	w.run(10 * ElectionTicks)
	assert.Equal(t, journal.Seq(2), remote.Journal.Tail().Last)
	assert.Equal(t, []string{"a"}, w.nodes[1].words)
	assert.Empty(t, w.leading())
}

func TestAPromotedReplicaSeedsANewCluster(t *testing.T) {
	w := formed(t, 3)
	w.add(9, Remote)
	require.NoError(t, w.leader().Remove(3))
	w.settle()
	w.commit("a")
	w.cut[9] = true
	w.commit("lacking")
	disk, site := w.crash(9), newNetwork(t)
	site.offline(disk, (*journal.Journal).StandAlone)
	site.offline(disk, func(j *journal.Journal) error { return j.Append(2, 1, []byte("alone")) })
	site.form(8, disk, 3)
	site.commit("b")
	site.allHave("a", "alone", "b")
	assert.Equal(t, Membership{Cluster: 8, Members: []Member{memberOf(1, Voter), memberOf(2, Voter), memberOf(3, Voter)}}, site.nodes[3].Status().Membership)
}

func TestHandingOverNeedsNoTimeout(t *testing.T) {
	w := formed(t, 3)
	w.cut[2] = true
	w.commit("a")
	clear(w.cut)
	to, err := w.nodes[1].Transfer(0)
	require.NoError(t, err)
	assert.Equal(t, NodeID(3), to, "it is the furthest on")
	assert.False(t, w.nodes[1].Status().Leading)
	w.settle()
	assert.True(t, w.nodes[3].Status().Leading)
	w.commit("b")
	w.allHave("a", "b")
}

func TestALeaderCarriesOnIfNobodyTakesOver(t *testing.T) {
	w := formed(t, 3)
	before := w.leader().Status()
	w.cut[3] = true
	_, err := w.nodes[1].Transfer(3)
	require.NoError(t, err)
	assert.Equal(t, before, w.leader().Status())
	w.commit("a")
}
