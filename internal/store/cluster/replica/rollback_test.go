package replica

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
)

const goneBack = "has gone back in time"

func words(prefix string, count int) (all []string) {
	for i := range count {
		all = append(all, fmt.Sprint(prefix, i))
	}
	return all
}

func (w *network) copyOf(id NodeID) *vfs.MemFS {
	return w.nodes[id].disk.CrashClone(vfs.CrashCloneCfg{})
}

// restartSecond cuts node 2's power, and lets the others hear of its next life.
func (w *network) restartSecond() {
	w.start(2, w.crash(2))
	w.run(2 * reportTicks)
}

func (w *network) requireStop(id NodeID, why string) error {
	w.Helper()
	w.until(fmt.Sprint("node ", id, " stops"), func() bool { return w.nodes[id].Err() != nil })
	require.ErrorContains(w, w.nodes[id].Err(), why)
	return w.nodes[id].Err()
}

// withoutThird has nodes 1 and 2 commit what node 3 lacks, and stops all three.
func (w *network) withoutThird(only ...string) (first, third *vfs.MemFS) {
	third = w.crash(3)
	w.commit(only...)
	w.run(3 * reportTicks)
	w.crash(2)
	return w.crash(1), third
}

// asFirstRelease leaves in a state only what the first release would write back.
func asFirstRelease(j *journal.Journal) error {
	var s state
	if err := json.Unmarshal(j.State(), &s); err != nil {
		return err
	}
	return j.Store(nil, marshal(state{Node: s.Node, Term: s.Term, Vote: s.Vote, Membership: s.Membership, MembershipAt: s.MembershipAt}))
}

func TestANodeThatHasGoneBackHasNoVote(t *testing.T) {
	for name, goOn := range map[string]func(w *network, old *vfs.MemFS) *vfs.MemFS{
		"a stopped copy": func(w *network, old *vfs.MemFS) *vfs.MemFS {
			w.restartSecond()
			return old
		},
		"a running copy": func(w *network, old *vfs.MemFS) *vfs.MemFS {
			w.commit("b")
			w.run(4 * reportTicks)
			return old
		},
		"a copy that is often started by itself": func(w *network, old *vfs.MemFS) *vfs.MemFS {
			w.restartSecond()
			alone := newNetwork(w.T)
			alone.starts = 100
			for range 2 * maxLives {
				alone.start(2, old)
				old = alone.crash(2)
			}
			return old
		},
		"a life that is known only by hearsay": func(w *network, old *vfs.MemFS) *vfs.MemFS {
			w.cut[3] = true
			w.restartSecond()
			w.cut[2], w.cut[3] = true, false
			w.run(2 * reportTicks)
			clear(w.cut)
			return old
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := formed(t, 3)
			w.commit("a")
			w.run(ElectionTicks)
			old := goOn(w, w.copyOf(2))
			first, third := w.withoutThird("c")
			w.start(2, old)
			w.start(3, third)
			err := w.requireStop(2, goneBack)
			w.run(5 * ElectionTicks)
			assert.Empty(t, w.leading())

			_, again := New(w.config(2, nil, w.open(w.crash(2))))
			assert.Equal(t, err, again, "at each restart")
			w.start(1, first)
			assert.Contains(t, w.leader().words, "c")
		})
	}
}

func TestNoNodeIsElectedThatLacksWhatAnotherHasCommitted(t *testing.T) {
	w := formed(t, 3)
	w.commit("a")
	w.run(ElectionTicks)
	second, third := w.copyOf(2), w.crash(3)
	w.commit("b", "c", "d") // within a round, so that no report tells of node 2's progress
	require.NoError(t, w.nodes[1].storage.save())
	first := w.start(1, w.crash(1))
	w.pending = nil
	first.patience = longEnough // so that the others stand first
	w.start(2, second)
	w.start(3, third)
	w.run(5 * ElectionTicks)
	require.Empty(t, w.leading())
	first.resetPatience()
	w.allHave("a", "b", "c", "d")
}

func TestAThirdNodeKnowsThatTwoHaveGoneBack(t *testing.T) {
	w := formed(t, 3)
	w.commit("a")
	second, third := w.copyOf(2), w.copyOf(3)
	w.commit("b")
	w.run(4 * reportTicks)
	first := w.crash(1)
	w.startTicks = 10 * ElectionTicks
	w.start(2, second)
	w.start(3, third)
	w.run(5 * ElectionTicks)
	require.Empty(t, w.leading(), "they wait for node 1")
	w.start(1, first)
	_, _ = w.requireStop(2, goneBack), w.requireStop(3, goneBack)
	require.NoError(t, w.nodes[1].Err())
	assert.Equal(t, []string{"a", "b"}, w.nodes[1].words)
}

func TestTheWaitForAllVotersIsBoundedAndEndsWhenTheyAreHeard(t *testing.T) {
	const wait = 10 * ElectionTicks
	elect := func(ids ...NodeID) int {
		w := formed(t, 3)
		w.startTicks = wait
		disks := []*vfs.MemFS{w.crash(1), w.crash(2), w.crash(3)}
		for _, id := range ids {
			w.start(id, disks[id-1])
		}
		return w.until("a node leads", func() bool { return len(w.leading()) != 0 })
	}
	assert.Less(t, elect(1, 2, 3), wait/2)
	assert.InDelta(t, wait+2*ElectionTicks, elect(2, 3), 2*ElectionTicks)
}

func TestANodeThatKeepsItsDiskIsNeverBarred(t *testing.T) {
	w := formed(t, 3)
	w.commit("a")
	w.cut[3] = true
	for range 2 * maxLives { // so that node 3 remembers a life which node 2 does not
		w.restartSecond()
	}
	clear(w.cut)
	w.allHave("a")
	for id := range NodeID(3) {
		disk := w.crash(id + 1)
		w.offline(disk, asFirstRelease)
		w.start(id+1, disk)
		w.allHave("a")
	}
}

// fork takes the copy after node 3 has stopped, which no guard can catch until node 1 is back.
func (w *network) fork(second ...string) (first *vfs.MemFS) {
	w.commit(words("a", 20)...)
	w.run(ElectionTicks)
	old := w.copyOf(2)
	first, third := w.withoutThird(words("b", 100)...)
	w.start(2, old)
	w.start(3, third)
	w.leader()
	w.commit(second...)
	w.run(ElectionTicks)
	return first
}

func TestAConflictSaysWhichDirectoryHoldsWhat(t *testing.T) {
	for count, theirs := range map[int]string{0: "holds no later command", 2: "holds its own commands 21 to 22", 150: "holds its own commands 21 to 170"} {
		t.Run(fmt.Sprint(count), func(t *testing.T) {
			w := formed(t, 3)
			w.start(1, w.fork(words("c", count)...))
			for id := range NodeID(3) {
				err := w.requireStop(id+1, "committed histories conflict after command 20:")
				assert.ErrorContains(t, err, "node 1's directory n1 holds its own commands 21 to 120")
				assert.ErrorContains(t, err, theirs)
			}
			assert.Equal(t, journal.Seq(120), w.nodes[1].Journal.Tail().Last)
		})
	}
}

func TestASnapshotDoesNotOverwriteAConflictingHistory(t *testing.T) {
	w := formed(t, 3)
	first := w.fork(words("c", 150)...)
	for _, n := range w.running() {
		require.NoError(t, n.Journal.Trim(n.Journal.Committed().Index, []byte(strings.Join(n.words, " "))))
	}
	w.start(1, first)
	_ = w.requireStop(1, "committed histories conflict")
	assert.Contains(t, w.nodes[1].words, "b99")
}

func TestANodeThatWasRemovedStillTellsOfAConflict(t *testing.T) {
	w := formed(t, 3)
	first := w.fork("c")
	require.NoError(t, w.leader().Remove(1))
	w.settle()
	w.start(1, first)
	_ = w.requireStop(1, "node 1's directory n1 holds commands up to 120")
}

func TestAMajorityGoesOnWithoutANodeWhoseHistoryDiffers(t *testing.T) {
	w, other := formed(t, 3), formed(t, 3) // with the same id, terms and indexes
	w.commit("a", "b")
	other.commit("a", "x")
	w.crash(3)
	other.run(ElectionTicks)
	disk := other.crash(3)
	other.offline(disk, asFirstRelease)
	w.start(3, disk)
	_ = w.requireStop(3, "conflict after command 1:")
	w.crash(3)
	w.commit("c")
	w.allHave("a", "b", "c")
}

func TestANodeThatWasRemovedWhileDownIsTold(t *testing.T) {
	w := formed(t, 3)
	disk := w.crash(3)
	require.NoError(t, w.leader().Remove(3))
	w.settle()
	w.start(3, disk)
	assert.ErrorIs(t, w.requireStop(3, "removed"), ErrRemoved)
}

func TestASeedStopsWhenItsOldClusterCalls(t *testing.T) {
	w, disk := formed(t, 3), vfs.NewCrashableMem()
	w.offline(disk, func(j *journal.Journal) error { return Seed(j, 8, memberOf(1, Voter), nil) })
	w.cut[1] = true
	seed := w.start(1, disk)
	w.run(1)
	w.propose(seed, "alone", 1)
	before := w.copyOf(1)
	clear(w.cut)
	err := w.requireStop(1, "seeded as a second cluster")
	_, again := New(w.config(1, nil, w.open(w.crash(1))))
	assert.Equal(t, err, again)

	w.startTicks = 3 * ElectionTicks
	seed = w.start(1, before)
	w.until("the seed stops", func() bool {
		require.False(t, seed.Status().Leading, "after a restart it listens first")
		return seed.Err() != nil
	})
	w.crash(1)
	w.commit("a")
	w.allHave("a")
}

func TestAStrayNodeDoesNotStopAPromotedSeed(t *testing.T) {
	w := formed(t, 3)
	w.commit("a")
	w.crash(2)
	disk := w.crash(1)
	w.offline(disk, (*journal.Journal).StandAlone)
	w.offline(disk, func(j *journal.Journal) error { return Seed(j, 8, memberOf(1, Voter), nil) })
	w.start(1, disk)
	w.run(5 * ElectionTicks)
	w.commit("b")
}

func TestALeaderCommitsWhileItsSnapshotIsRead(t *testing.T) {
	w := formed(t, 3)
	w.commit("a")
	leader := w.leader()
	require.NoError(t, leader.Journal.Trim(leader.Journal.Committed().Index, []byte("a")))
	var reads []func()
	w.background = func(work func()) { reads = append(reads, work) }
	remote := w.add(9, Remote)
	w.commit("b")
	require.Len(t, reads, 1)
	assert.Empty(t, remote.words)
	reads[0]()
	w.allHave("a", "b")
}
