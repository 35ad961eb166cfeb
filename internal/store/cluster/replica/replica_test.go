package replica

import (
	"strings"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/journal"
)

func TestASilentLeaderIsReplacedAfterTheTimeoutAndNotBefore(t *testing.T) {
	w := formed(t, 3)
	w.commit("a")
	term := w.leader().Status().Term
	w.crash(1)
	assert.GreaterOrEqual(t, w.until("a node leads", func() bool { return len(w.leading()) != 0 }), ElectionTicks)
	assert.Greater(t, w.leader().Status().Term, term)
	w.commit("b")
	w.allHave("a", "b")
}

func TestABrokenConnectionHastensTheElection(t *testing.T) {
	w := formed(t, 3)
	w.crash(1)
	w.nodes[2].Lost(1)
	w.nodes[3].Lost(1)
	assert.LessOrEqual(t, w.until("a node leads", func() bool { return len(w.leading()) != 0 }), ElectionTicks)
}

func TestAFollowerThatWasCutOffDoesNotUnseatTheLeader(t *testing.T) {
	w := formed(t, 3)
	before := w.leader().Status()
	w.cut[3] = true
	w.nodes[3].Lost(1)
	w.run(10 * ElectionTicks)
	clear(w.cut)
	w.run(10 * ElectionTicks)
	assert.Equal(t, before, w.leader().Status())
}

func TestOnlyAMajorityCommits(t *testing.T) {
	w := formed(t, 5)
	w.cut[4], w.cut[5] = true, true
	w.commit("three")
	w.cut[3] = true
	w.propose(w.nodes[1], "two", 1)
	assert.False(t, w.nodes[1].Status().Settled)
	w.run(2 * ElectionTicks)
	assert.Equal(t, []string{"three"}, w.nodes[1].words)
	assert.False(t, w.nodes[1].Status().Leading, "it has stepped down")
}

func TestAnUncommittedTailIsOverwritten(t *testing.T) {
	for _, restart := range []bool{false, true} {
		w := formed(t, 3)
		w.commit("a")
		w.cut[1] = true
		w.propose(w.nodes[1], "lost", 5)
		w.propose(w.nodes[1], "too", 2)
		w.commit("b", "c")
		if restart {
			w.start(1, w.crash(1))
		}
		clear(w.cut)
		w.allHave("a", "b", "c")
		assert.NoError(t, w.nodes[1].Journal.Check())
	}
}

func TestANodeThatLacksACommittedEntryCannotLead(t *testing.T) {
	w := formed(t, 3)
	w.cut[3] = true
	w.commit("a")
	w.crash(1)
	clear(w.cut)
	for range 5 * ElectionTicks { // node 3 stands again and again before node 2 thinks of it
		w.nodes[2].Lost(1)
		w.nodes[3].Tick()
		w.settle()
	}
	assert.Equal(t, NodeID(2), w.leader().ID)
	w.allHave("a")
}

func TestProposalsAreRefusedOutOfTurn(t *testing.T) {
	w := formed(t, 3)
	term, next := w.leader().Status().Term, journal.Batch{First: 1, Count: 1, Data: []byte("a")}
	_, err := w.nodes[2].Propose(term, next)
	require.ErrorIs(t, err, ErrNotLeader)
	_, err = w.nodes[1].Propose(term-1, next)
	require.ErrorIs(t, err, ErrNotLeader)
	w.commit("a")
	_, err = w.nodes[1].Propose(term, next)
	require.ErrorContains(t, err, "does not follow command 1")
	w.allHave("a")
}

func TestAPowerCutEverywhereLosesNothingAcknowledged(t *testing.T) {
	w := formed(t, 3)
	w.cut[3] = true
	w.commit("a", "b")
	clear(w.cut)
	first := w.crash(1)
	w.start(2, w.crash(2))
	w.start(3, w.crash(3))
	w.commit("c")
	w.start(1, first)
	w.allHave("a", "b", "c")
}

func TestEveryPromiseIsSyncedBeforeItIsSent(t *testing.T) {
	w, promises := formed(t, 3), map[pb.MessageType]int{}
	w.watch = func(m Message) {
		kind := m.Raft.GetType()
		if kind != pb.MsgVoteResp && kind != pb.MsgAppResp || m.Raft.GetReject() {
			return
		}
		promises[kind]++
		j := w.open(w.nodes[m.From].disk.CrashClone(vfs.CrashCloneCfg{}))
		stored, err := loadState(j, m.From)
		require.NoError(t, err)
		assert.Equal(t, m.Raft.GetTerm(), stored.Term)
		assert.GreaterOrEqual(t, j.Tail().Index, m.Raft.GetIndex())
		if kind == pb.MsgVoteResp {
			assert.Equal(t, m.To, stored.Vote)
		}
	}
	w.crash(1)
	w.commit("a")
	assert.Len(t, promises, 2)
}

func TestASingleNodesJournalSeedsACluster(t *testing.T) {
	w, disk := newNetwork(t), vfs.NewCrashableMem()
	w.offline(disk, func(j *journal.Journal) error {
		require.NoError(t, j.Append(1, 3, []byte("old")))
		_, err := New(w.config(1, nil, j))
		require.ErrorContains(t, err, "pass --seed")
		return nil
	})
	w.form(7, disk, 3)
	w.commit("new")
	w.allHave("old", "new")

	disk = w.crash(1)
	w.offline(disk, func(j *journal.Journal) error {
		_, err := New(w.config(2, nil, j))
		require.ErrorContains(t, err, "belongs to node 1")
		return Seed(j, 8, memberOf(1, Voter), nil) // which does nothing now
	})
	w.start(1, disk)
	w.allHave("old", "new")
}

func TestASeedTakesNothingUntilAllHaveJoined(t *testing.T) {
	w, disk := newNetwork(t), vfs.NewCrashableMem()
	w.offline(disk, func(j *journal.Journal) error {
		return Seed(j, 7, memberOf(1, Voter), []Member{memberOf(2, Joining), memberOf(3, Joining)})
	})
	w.start(1, disk)
	w.start(2, vfs.NewCrashableMem())
	w.run(10 * ElectionTicks)
	assert.Empty(t, w.leading())
	w.start(3, vfs.NewCrashableMem())
	assert.Equal(t, []NodeID{1, 2, 3}, w.leader().voters())
}

func TestASnapshotStandsInForArchivedEntries(t *testing.T) {
	w := formed(t, 3)
	w.commit("a")
	w.cut[3] = true
	w.commit("b", "c")
	leader := w.leader()
	base := leader.Journal.Committed()
	require.NoError(t, leader.Journal.Trim(base.Index, []byte(strings.Join(leader.words, " "))))
	w.commit("d")
	w.add(4, Joining)
	clear(w.cut)
	w.allHave("a", "b", "c", "d")
	for _, id := range []NodeID{3, 4} {
		assert.Equal(t, base, w.nodes[id].Journal.Base())
		assert.Equal(t, []NodeID{1, 2, 3, 4}, w.start(id, w.crash(id)).voters())
	}
	w.crash(1)
	w.commit("e")
	w.allHave("a", "b", "c", "d", "e")
}

func TestAWipedNodeStopsRatherThanVote(t *testing.T) {
	w := formed(t, 3)
	w.cut[3] = true
	w.commit("a") // which only nodes 1 and 2 have
	first := w.crash(1)
	wiped := w.start(2, vfs.NewCrashableMem())
	clear(w.cut)
	w.run(10 * ElectionTicks)
	require.ErrorContains(t, wiped.Err(), "add it under a new id")
	assert.Empty(t, w.leading())
	w.crash(2)
	w.start(1, first)
	w.allHave("a")
}

func TestAnOldCopyOfANodeStops(t *testing.T) {
	w := formed(t, 3)
	old := w.nodes[3].disk.CrashClone(vfs.CrashCloneCfg{})
	w.commit("a")
	n := w.start(3, old)
	w.run(3 * ElectionTicks)
	assert.ErrorContains(t, n.Err(), "an old copy")
}

func TestANodeOfAnotherClusterIsNotHeard(t *testing.T) {
	w, other := formed(t, 3), newNetwork(t)
	other.form(8, vfs.NewCrashableMem(), 3)
	other.crash(1)
	other.watch = func(m Message) { w.pending = append(w.pending, m) }
	before := w.leader().Status().Term
	other.commit("x", "y")
	other.run(ElectionTicks)
	require.NotEmpty(t, w.pending)
	w.settle()
	w.commit("a")
	w.allHave("a")
	assert.Equal(t, before, w.leader().Status().Term)
}

func TestAFollowerWhoseDiskFailsDoesNotCount(t *testing.T) {
	w := formed(t, 3)
	w.cut[3] = true
	w.nodes[2].diskFull.Store(true)
	w.propose(w.nodes[1], "a", 1)
	w.run(ElectionTicks)
	assert.ErrorIs(t, w.nodes[2].Err(), syscall.ENOSPC)
	assert.Empty(t, w.nodes[1].words)
}

func TestALeaderWhoseDiskFailsStops(t *testing.T) {
	w := formed(t, 3)
	w.commit("a")
	leader := w.leader()
	leader.diskFull.Store(true)
	_, err := leader.Propose(leader.Status().Term, journal.Batch{First: 2, Count: 1, Data: []byte("b")})
	require.ErrorIs(t, err, syscall.ENOSPC)
	assert.False(t, leader.Status().Leading)
	w.settle()
	assert.Equal(t, journal.Seq(1), leader.Journal.Last())
	w.start(1, w.crash(1))
	w.commit("c")
	w.allHave("a", "b", "c") // both followers had stored it
}
