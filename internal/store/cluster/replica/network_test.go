package replica

import (
	"fmt"
	"hash/fnv"
	"log/slog"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/faultfs"
	"github.com/tenor/tenor/internal/store/tuning"
	"github.com/tenor/tenor/journal"
)

// longEnough is many times what any election or halt takes, in ticks.
const longEnough = 50 * ElectionTicks

// testNode is a replica whose venue is a running hash. Each batch is one word.
type testNode struct {
	*Replica
	disk     *vfs.MemFS
	diskFull atomic.Bool
	words    []string // applied
	digests  []uint64 // by sequence number
	wrongAt  journal.Seq
}

func (n *testNode) Last() journal.Seq { return journal.Seq(len(n.digests) - 1) }

func (n *testNode) At(seq journal.Seq) (uint64, bool) {
	if seq > n.Last() {
		return 0, false
	}
	return n.digests[seq], true
}

func (n *testNode) apply(word string, commands int) {
	n.words = append(n.words, word)
	for range commands {
		hash := fnv.New64a()
		_, _ = fmt.Fprint(hash, n.digests[n.Last()], word, n.Last()+1 == n.wrongAt)
		n.digests = append(n.digests, hash.Sum64())
	}
}

// network moves messages and time only when it is told to.
type network struct {
	*testing.T
	nodes   map[NodeID]*testNode // that are running
	cut     map[NodeID]bool
	pending []Message
	watch   func(Message) // sees each as it is sent

	starts     uint64
	startTicks uint64
	background func(work func())
}

func newNetwork(t *testing.T) *network {
	return &network{T: t, nodes: map[NodeID]*testNode{}, cut: map[NodeID]bool{}, watch: func(Message) {}, background: func(work func()) { work() }}
}

func memberOf(id NodeID, role Role) Member { return Member{id, fmt.Sprint("node:", id), role} }

// formed returns a cluster of voters from 1, which leads.
func formed(t *testing.T, size NodeID) *network {
	w := newNetwork(t)
	w.form(7, vfs.NewCrashableMem(), size)
	return w
}

func (w *network) form(cluster ClusterID, seed *vfs.MemFS, size NodeID) {
	var others []Member
	for id := NodeID(2); id <= size; id++ {
		others = append(others, memberOf(id, Joining))
		w.start(id, vfs.NewCrashableMem())
	}
	w.offline(seed, func(j *journal.Journal) error { return Seed(j, cluster, memberOf(1, Voter), others) })
	w.start(1, seed)
	require.Equal(w, NodeID(1), w.leader().ID)
	w.run(ElectionTicks)
}

func (w *network) open(fs vfs.FS) *journal.Journal {
	j, err := journal.Open("venue", tuning.Small(tuning.OnFS(fs, journal.Options{})))
	require.NoError(w, err)
	w.Cleanup(func() { _ = j.Close() }) // a test may have broken its disk
	return j
}

func (w *network) offline(disk *vfs.MemFS, use func(*journal.Journal) error) {
	j := w.open(disk)
	require.NoError(w, use(j))
	require.NoError(w, j.Close())
}

func (w *network) config(id NodeID, n *testNode, j *journal.Journal) Config {
	w.starts++
	return Config{
		Background: func(work func()) { w.background(work) }, StartTicks: w.startTicks, Directory: fmt.Sprint("n", id),
		ID: id, Journal: j, Digests: n, Random: rand.New(rand.NewPCG(w.starts+1, uint64(id))), Logger: slog.New(slog.DiscardHandler),
		Send: func(m Message) { w.watch(m); w.pending = append(w.pending, m) },
	}
}

func (w *network) start(id NodeID, disk *vfs.MemFS) *testNode {
	n := &testNode{disk: disk, digests: []uint64{0}}
	j := w.open(faultfs.Wrap(disk, func(op errorfs.Op) error {
		if n.diskFull.Load() && op.Kind.ReadOrWrite() == errorfs.OpIsWrite {
			return syscall.ENOSPC
		}
		return nil
	}))
	var err error
	n.Replica, err = New(w.config(id, n, j))
	require.NoError(w, err)
	w.nodes[id] = n
	return n
}

// crash cuts a node's power, and returns what it had synced.
func (w *network) crash(id NodeID) *vfs.MemFS {
	defer delete(w.nodes, id)
	return w.nodes[id].disk.CrashClone(vfs.CrashCloneCfg{})
}

func (w *network) running() (all []*testNode) {
	for _, id := range slices.Sorted(maps.Keys(w.nodes)) {
		if w.nodes[id].Err() == nil {
			all = append(all, w.nodes[id])
		}
	}
	return all
}

// settle delivers messages until there are none, and applies what is committed.
func (w *network) settle() {
	for ; len(w.pending) != 0; w.pending = w.pending[1:] {
		if m := w.pending[0]; w.nodes[m.To] != nil && w.cut[m.From] == w.cut[m.To] {
			w.nodes[m.To].Step(m)
		}
	}
	for _, n := range w.running() {
		if base := n.Journal.Base().Last; n.Last() < base {
			snapshot, err := n.Journal.Snapshot(base)
			require.NoError(w, err)
			for _, word := range strings.Fields(string(snapshot))[len(n.words):] {
				n.apply(word, 1)
			}
		}
		for b, err := range n.Journal.Batches(n.Last() + 1) {
			require.NoError(w, err)
			n.apply(string(b.Data), b.Count)
		}
	}
}

func (w *network) run(ticks int) {
	for range ticks {
		for _, n := range w.running() {
			n.Tick()
		}
		w.settle()
	}
}

func (w *network) until(what string, done func() bool) (ticks int) {
	w.Helper()
	for ; !done(); ticks++ {
		require.Less(w, ticks, longEnough, "waiting until %s", what)
		w.run(1)
	}
	return ticks
}

func (w *network) leading() (leaders []*testNode) {
	return slices.DeleteFunc(w.running(), func(n *testNode) bool { return w.cut[n.ID] || !n.Status().Leading })
}

// leader waits for one among the nodes that are not cut off.
func (w *network) leader() *testNode {
	w.Helper()
	w.until("one node leads", func() bool { return len(w.leading()) == 1 })
	return w.leading()[0]
}

func (w *network) propose(n *testNode, word string, commands int) {
	w.Helper()
	_, err := n.Propose(n.Status().Term, journal.Batch{First: n.Journal.Tail().Last + 1, Count: commands, Data: []byte(word)})
	require.NoError(w, err)
	w.settle()
}

// commit has the leader acknowledge each word.
func (w *network) commit(words ...string) {
	w.Helper()
	for _, word := range words {
		leader := w.leader()
		w.propose(leader, word, 1)
		require.Contains(w, leader.words, word)
	}
}

// allHave checks that every node runs, has applied these words, and has the same journal.
func (w *network) allHave(words ...string) {
	w.Helper()
	w.run(3 * ElectionTicks)
	leader := w.leader()
	for id, n := range w.nodes {
		require.NoError(w, n.Err(), "node %d", id)
		require.Equal(w, words, n.words, "node %d", id)
		require.Equal(w, leader.Journal.Tail(), n.Journal.Committed(), "node %d", id)
		require.Equal(w, leader.Status().Membership, n.Status().Membership, "node %d", id)
	}
}

func (w *network) add(id NodeID, role Role) *testNode {
	w.Helper()
	require.NoError(w, w.leader().Add(memberOf(id, role)))
	n := w.start(id, vfs.NewCrashableMem())
	w.run(ElectionTicks)
	return n
}

func (n *testNode) voters() []NodeID { return n.Status().Membership.inRole(Voter) }
