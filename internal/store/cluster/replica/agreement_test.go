package replica

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
)

func (w *network) requireHaltAt(n *testNode, seq journal.Seq) {
	w.Helper()
	w.until("the node halts", func() bool { return n.Err() != nil })
	require.ErrorContains(w, n.Err(), fmt.Sprintf("first at sequence number %d:", seq))
}

func TestANodeThatDiffersHaltsAndNamesTheCommand(t *testing.T) {
	for name, id := range map[string]NodeID{"leader": 1, "follower": 3, "remote replica": 9} {
		for _, seq := range []journal.Seq{1, 12_345, 70_000} {
			t.Run(fmt.Sprint(name, " at ", seq), func(t *testing.T) {
				w := formed(t, 3)
				w.add(9, Remote)
				w.nodes[id].wrongAt = seq
				w.propose(w.leader(), "a", 70_000)
				w.requireHaltAt(w.nodes[id], seq)
				w.crash(id)
				w.run(longEnough)
				w.commit("b")
				w.allHave("a", "b")
			})
		}
	}
}

func TestADifferenceIsFoundWhileCommandsFlow(t *testing.T) {
	w := formed(t, 3)
	w.nodes[2].wrongAt = 777
	w.until("the node halts", func() bool {
		w.propose(w.leader(), "a", 100)
		return w.nodes[2].Err() != nil
	})
	w.requireHaltAt(w.nodes[2], 777)
}

func TestWithNoThirdOpinionTheFollowerHalts(t *testing.T) {
	w := formed(t, 3)
	w.crash(3)
	w.nodes[1].wrongAt = 2
	w.commit("a", "b", "c")
	w.requireHaltAt(w.nodes[2], 2)
	w.run(3 * ElectionTicks)
	assert.Empty(t, w.leading())
}

func TestTwoOfFiveThatDifferAlikeBothHalt(t *testing.T) {
	w := formed(t, 5)
	w.nodes[1].wrongAt, w.nodes[2].wrongAt = 2, 2
	w.commit("a", "b", "c")
	for _, id := range []NodeID{1, 2} {
		w.requireHaltAt(w.nodes[id], 2)
		w.crash(id)
	}
	w.run(longEnough)
	w.allHave("a", "b", "c")
}

func TestProgressShowsHowFarDigestsAgree(t *testing.T) {
	w := formed(t, 3)
	w.commit("a")
	w.run(ElectionTicks)
	w.cut[3] = true
	w.commit("b", "c")
	w.run(5 * ElectionTicks)
	caughtUp := Progress{Applied: 3, Agreed: 3, Active: true}
	assert.Equal(t, map[NodeID]Progress{1: caughtUp, 2: caughtUp, 3: {Behind: 2, Applied: 1, Agreed: 1}}, w.leader().Progress())
}
