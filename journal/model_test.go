package journal

import (
	"bytes"
	"crypto/sha256"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// model is what a journal should hold. It keeps the entries before the base too.
type model struct {
	entries         []Batch
	base, committed uint64
	durable         uint64 // the committed index that no crash may undo
	state           []byte
	snapshots       []Seq
	checkpoints     map[Seq]bool // whether each is sure to survive a crash
}

func (m model) clone() model {
	m.entries, m.snapshots, m.checkpoints = slices.Clone(m.entries), slices.Clone(m.snapshots), maps.Clone(m.checkpoints)
	return m
}

func (m model) tail() uint64 { return uint64(len(m.entries)) }

// point works out the hash from docs/journal.md, without the package's code.
func (m model) point(index uint64) (p Point) {
	for _, b := range m.entries[:index] {
		header := be.AppendUint64(be.AppendUint64(be.AppendUint64([]byte{'b'}, uint64(b.First)), b.Index), b.Term)
		hash := sha256.Sum256(slices.Concat(be.AppendUint32(header, uint32(b.Count)), p.Hash[:], b.Data))
		p = Point{b.Index, b.Term, p.Last + Seq(b.Count), hash}
	}
	return p
}

// extend replaces the entries after index with n new ones, and returns them.
func (m *model) extend(rng *rand.Rand, index uint64, n, size int) []Batch {
	end := m.point(index)
	term := end.Term + rng.Uint64N(2)
	m.entries = slices.Clone(m.entries[:index])
	for range n {
		b := Batch{term, m.tail() + 1, end.Last + 1, []int{0, 1, 3, windowCommands}[rng.IntN(4)], noise(Seq(rng.Uint64()), size)}
		m.entries, end.Last = append(m.entries, b), end.Last+Seq(b.Count)
	}
	return m.entries[index:]
}

func (m *model) synced() {
	m.durable = m.committed
	for seq := range m.checkpoints {
		m.checkpoints[seq] = true
	}
}

func (m *model) addSnapshot(seq Seq) {
	base := m.point(m.base).Last
	all := slices.Compact(slices.Sorted(slices.Values(append(m.snapshots, seq))))
	newest := all[max(0, len(all)-4)]
	m.snapshots = slices.DeleteFunc(all, func(s Seq) bool { return s < base || s < newest && (s > base || m.base == 0) })
}

func stateAt(seq Seq) []byte { return noise(seq, 300) }

func between(rng *rand.Rand, low, high uint64) uint64 { return low + rng.Uint64N(high-low+1) }

// step makes a random change to m, and returns the call that does the same to a journal.
func (m *model) step(rng *rand.Rand) func(*Journal) error {
	switch kind := rng.IntN(20); {
	case kind < 8:
		return m.store(rng)
	case kind < 12:
		index := between(rng, m.base, m.tail())
		m.committed = max(m.committed, index)
		return func(j *Journal) error { return j.Commit(index) }
	case kind < 14:
		seq := m.point(between(rng, m.base, m.committed)).Last
		if _, ok := m.checkpoints[seq]; !ok {
			m.checkpoints[seq] = false
		}
		return func(j *Journal) error { return j.PutCheckpoint(Checkpoint{seq, 7}) }
	case kind < 16:
		seq := m.point(between(rng, m.base/2, m.committed)).Last
		m.addSnapshot(seq)
		m.synced()
		return func(j *Journal) error { return j.PutSnapshot(seq, bytes.NewReader(stateAt(seq))) }
	case kind == 16 && m.committed > 0:
		return m.trim(between(rng, max(m.base, 1), m.committed))
	case kind == 17:
		return m.install(rng)
	case m.state != nil:
		m.state, m.committed = nil, m.tail()
		m.synced()
		return (*Journal).StandAlone
	}
	end := m.point(m.tail())
	b := Batch{max(end.Term, 1), end.Index + 1, end.Last + 1, 2, noise(end.Last, 50)}
	m.entries, m.committed = append(m.entries, b), b.Index
	m.synced()
	return func(j *Journal) error { return j.Append(b.First, b.Count, b.Data) }
}

func (m *model) vote(rng *rand.Rand) (state []byte) {
	if rng.IntN(2) == 0 {
		state = noise(Seq(rng.Uint64()), rng.IntN(3)*10)
		m.state = state
	}
	return state
}

func (m *model) store(rng *rand.Rand) func(*Journal) error {
	state, size := m.vote(rng), []int{1, 100, 100, 5000}[rng.IntN(4)]
	var entries []Batch
	if state == nil || rng.IntN(4) > 0 {
		entries = m.extend(rng, between(rng, m.committed, m.tail()), 1+rng.IntN(6), size)
	}
	if m.state == nil {
		m.committed = m.tail()
	}
	m.synced()
	return func(j *Journal) error { return j.Store(entries, state) }
}

func (m *model) trim(index uint64) func(*Journal) error {
	last := m.point(index).Last
	m.base = index
	m.addSnapshot(last)
	maps.DeleteFunc(m.checkpoints, func(seq Seq, _ bool) bool { return seq < last })
	m.synced()
	return func(j *Journal) error { return j.Trim(index, stateAt(last)) }
}

func (m *model) install(rng *rand.Rand) func(*Journal) error {
	state := m.vote(rng)
	m.extend(rng, m.committed, 1+rng.IntN(4), 1)
	base := m.point(m.tail())
	m.base, m.committed, m.snapshots = base.Index, base.Index, []Seq{base.Last}
	clear(m.checkpoints)
	m.synced()
	return func(j *Journal) error { return j.Install(base, stateAt(base.Last), state) }
}

func collect(t testing.TB, batches iter.Seq2[Batch, error]) []Batch {
	t.Helper()
	found := []Batch{}
	for b, err := range batches {
		require.NoError(t, err)
		b.Data = bytes.Clone(b.Data)
		found = append(found, b)
	}
	return found
}

// resembles tells the models before and after a call apart.
func (m model) resembles(t testing.TB, j *Journal) bool {
	snapshots, err := j.Snapshots()
	require.NoError(t, err)
	state, committed := j.State(), j.Committed().Index
	return j.Tail() == m.point(m.tail()) && j.Base().Index == m.base && slices.Equal(snapshots, m.snapshots) &&
		bytes.Equal(state, m.state) && (state == nil) == (m.state == nil) && m.durable <= committed && committed <= m.committed
}

// requireIn compares every way of reading j with m. Whatever m does not hold durable may be absent.
func (m model) requireIn(t testing.TB, j *Journal) {
	t.Helper()
	require.True(t, m.resembles(t, j), "%+v", j.current())
	require.NoError(t, j.Check())
	committed, base := m.point(j.Committed().Index), m.point(m.base)
	require.Equal(t, []Point{base, committed}, []Point{j.Base(), j.Committed()})
	require.Equal(t, committed.Last, j.Last())
	previous := base
	for _, b := range m.entries[m.base:] {
		got, err := j.PointAt(b.Index)
		require.NoError(t, err)
		require.Equal(t, Chain(previous, b), got)
		previous = got
	}
	for _, from := range []uint64{m.base, (m.base + committed.Index) / 2, committed.Index} {
		require.Equal(t, append([]Batch{}, m.entries[from:]...), collect(t, j.Entries(from+1, m.tail())))
		want := slices.DeleteFunc(append([]Batch{}, m.entries[from:committed.Index]...), func(b Batch) bool { return b.Count == 0 })
		require.Equal(t, want, collect(t, j.Batches(m.point(from).Last+1)))
	}
	for _, seq := range m.snapshots {
		require.LessOrEqual(t, seq, j.Last())
		got, err := j.Snapshot(seq)
		require.NoError(t, err)
		require.Equal(t, stateAt(seq), got)
	}
	m.requireCheckpoints(t, j)
}

func (m model) requireCheckpoints(t testing.TB, j *Journal) {
	t.Helper()
	found, err := j.store.checkpoints(0, 1<<60)
	require.NoError(t, err)
	for _, c := range found {
		require.LessOrEqual(t, c.Seq, j.Last(), "a checkpoint outlived its commit")
		require.GreaterOrEqual(t, c.Seq, j.Base().Last)
	}
	for seq, durable := range m.checkpoints {
		if durable {
			require.Contains(t, found, Checkpoint{seq, 7})
		}
	}
}
