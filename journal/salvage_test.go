package journal

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/tuning"
)

// trimmedSpecimen returns a trimmed journal, copied while open. A replica's has entries in its
// tables that its log replaces, and ends with a change of state alone.
func trimmedSpecimen(t *testing.T, replica bool) (image, model) {
	dir, m := t.TempDir(), newModel()
	j := mustOpen(t, dir, setup{Small: true})
	if replica {
		m.state = []byte("first vote")
	}
	m.entries, m.committed = entriesAfter(0, 1, 8), 8
	require.NoError(t, j.Store(m.entries, m.state))
	require.NoError(t, j.Commit(4))
	require.NoError(t, m.trim(2)(j))
	if replica {
		m.entries, m.state = append(m.entries[:5], entriesAfter(5, 2, 4)...), []byte("second vote")
		require.NoError(t, j.Store(m.entries[5:], nil))
		require.NoError(t, j.Commit(8))
		require.NoError(t, j.Store(nil, m.state))
	} else {
		m.entries, m.committed = entriesAfter(0, 1, 10), 10
		grow(t, j, 2, sweepBatchBytes)
	}
	m.synced()
	reader := mustOpen(t, dir, setup{Small: true, ReadOnly: true})
	m.requireIn(t, reader)
	return capture(t, dir), m
}

func (files image) inMemory(t testing.TB) vfs.FS {
	fs := vfs.NewMem()
	require.NoError(t, fs.MkdirAll(memDir, 0o700))
	for name, contents := range files {
		f, err := fs.Create(fs.PathJoin(memDir, name), vfs.WriteCategoryUnspecified)
		require.NoError(t, err)
		_, err = f.Write(bytes.Clone(contents))
		require.NoError(t, errors.Join(err, f.Close()))
	}
	return fs
}

func remnants(t *testing.T, r *Remains) (found []Remnant) {
	for e, err := range r.Entries() {
		require.NoError(t, err)
		found = append(found, e)
	}
	return found
}

func (m model) remnants(indexes ...uint64) (want []Remnant) {
	for _, index := range indexes {
		want = append(want, Remnant{m.entries[index-1], m.point(index - 1).Hash})
	}
	return want
}

func TestAnyInjuryToAReplicaOrATrimmedJournalIsHarmlessOrReported(t *testing.T) {
	for kind, replica := range map[string]bool{"replica": true, "single node": false} {
		files, m := trimmedSpecimen(t, replica)
		for name := range files {
			t.Run(kind+"/"+name, func(t *testing.T) {
				t.Parallel()
				for injury, injured := range files.injuries(name) {
					t.Run(injury, func(t *testing.T) { m.requireWholeOrDamaged(t, injured, name == markName) })
				}
			})
		}
	}
}

func (m model) requireWholeOrDamaged(t *testing.T, files image, markInjured bool) {
	o := small(files.inMemory(t))
	remains, err := salvage(memDir, o.options())
	require.NoError(t, err)
	found := remnants(t, remains)
	j, err := tryOpen(memDir, o)
	if err == nil {
		defer func() { _ = j.Close() }()
		err = cmp.Or(j.Check(), lastError(j.Checkpoints(0)))
	}
	if markInjured && err == nil {
		m.durable = m.base // the mark alone may know of the last commit
	}
	if err == nil {
		m.requireIn(t, j)
	}
	trusted := m.point(m.tail()).Last + 1
	if damage, ok := errors.AsType[*DamageError](err); err != nil {
		require.True(t, ok, "%v", err)
		trusted = damage.Seq
	}
	all := bytes.Join(slices.Collect(maps.Values(files)), nil)
	for _, b := range m.entries[m.base:] {
		if b.First < trusted && j == nil || err == nil {
			require.True(t, bytes.Contains(all, b.Data), "trusts entry %d", b.Index)
			require.Contains(t, found, m.remnants(b.Index)[0])
		}
	}
}

func TestLostVoteIsDamage(t *testing.T) {
	files, m := trimmedSpecimen(t, true)
	for name, contents := range files {
		if at := bytes.Index(contents, m.state); at >= 0 {
			files = files.with(name, contents[:at])
		}
	}
	_, err := tryOpen(memDir, small(files.inMemory(t)))
	assert.ErrorIs(t, err, errLostRevision)
}

// The old entries are whole in a table, so only the chain can show that they are the wrong ones.
func TestLostReplacementIsDamageEvenWithLaterWritesIntact(t *testing.T) {
	dir := t.TempDir()
	j := mustOpen(t, dir, setup{Small: true})
	require.NoError(t, j.Store(entriesAfter(0, 1, 6), []byte{}))
	require.NoError(t, j.Commit(2))
	require.NoError(t, j.Store(nil, []byte("vote")))
	require.NoError(t, j.Close())
	j = mustOpen(t, dir, setup{Small: true})
	before := capture(t, dir).without(isLog)
	require.NoError(t, j.Store(entriesAfter(2, 2, 2), nil))
	require.NoError(t, j.store.db.Flush())
	later := entriesAfter(4, 2, 4)
	require.NoError(t, j.Store(later, nil))
	require.NoError(t, j.Commit(8))
	for name, contents := range capture(t, dir) {
		if name == markName || isLog(name) && bytes.Contains(contents, later[0].Data) {
			before[name] = contents
		}
	}
	_, err := tryOpen(memDir, small(before.inMemory(t)))
	requireDamage(t, err, 2*perBatch+1)
}

func TestSalvageOfAReplica(t *testing.T) {
	whole, m := trimmedSpecimen(t, true)
	replaced := model{entries: entriesAfter(0, 1, 8)}
	want := m.remnants(3, 4, 5)
	for index := uint64(6); index <= 8; index++ {
		want = slices.Concat(want, m.remnants(index), replaced.remnants(index))
	}
	want = append(want, m.remnants(9)...)
	for marked, files := range map[bool]image{
		true:  whole.without(func(n string) bool { return n != markName && isBookkeeping(n) }),
		false: whole.without(isBookkeeping),
	} {
		dir := files.restore(t)
		r, err := Salvage(dir)
		require.NoError(t, err)
		mark, ok := r.Mark()
		require.Equal(t, marked, ok)
		if marked {
			assert.Equal(t, m.point(9), mark)
		}
		assert.True(t, r.Replica())
		assert.Equal(t, []Point{m.point(2), m.point(8)}, []Point{r.Base(), r.Committed()})
		snapshot, err := r.BaseSnapshot()
		require.NoError(t, err)
		assert.Equal(t, stateAt(6), snapshot)
		assert.Equal(t, want, remnants(t, r))
		assert.Equal(t, files, capture(t, dir))
	}
	r, err := Salvage(whole.without(func(n string) bool { return n != markName }).restore(t))
	require.NoError(t, err)
	assert.Equal(t, m.point(2), r.Base())
	_, err = r.BaseSnapshot()
	assert.ErrorIs(t, err, ErrNoSnapshot)
	_, err = Salvage(t.TempDir())
	assert.ErrorIs(t, err, ErrNotFound)
}

func TestSalvageStepsOverDamage(t *testing.T) {
	const size = tuning.BlockSize + 1000 // a block each in a table, and several fragments in a log
	dir, m := t.TempDir(), model{entries: entriesAfter(0, 1, 12)}
	for i := range m.entries {
		m.entries[i].Data = noise(m.entries[i].First, size)
	}
	for range 2 {
		j := mustOpen(t, dir, setup{})
		require.NoError(t, j.store.db.Flush())
		grow(t, j, 3, size)
		require.NoError(t, j.Store(m.entries[j.Tail().Index:][:3], nil))
		require.NoError(t, j.Close())
	}
	files := capture(t, dir)
	for _, index := range []int{1, 3, 4, 8, 12} {
		for name, contents := range files {
			if at := bytes.Index(contents, m.entries[index-1].Data[size-100:]); at >= 0 {
				files = files.flipped(name, at)
			}
		}
	}
	r, err := Salvage(files.restore(t))
	require.NoError(t, err)
	assert.Equal(t, m.remnants(2, 5, 6, 7, 9, 10, 11), remnants(t, r))
	assert.False(t, r.Replica())
	assert.Zero(t, r.Base())
}
