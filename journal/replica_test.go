package journal

import (
	"bytes"
	"fmt"
	"iter"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/faultfs"
)

func small(fs vfs.FS) setup { return setup{FS: fs, Small: true} }

func newModel() model { return model{checkpoints: map[Seq]bool{}} }

// entriesAfter returns n entries of a term, each like those that grow appends.
func entriesAfter(index, term uint64, n int) (entries []Batch) {
	for i := index; i < index+uint64(n); i++ {
		first := Seq(i*perBatch + 1)
		entries = append(entries, Batch{term, i + 1, first, perBatch, noise(first+Seq(term-1)<<32, sweepBatchBytes)})
	}
	return entries
}

func TestReplicaMatchesAModel(t *testing.T) {
	t.Parallel()
	for seed := 0; seed < 8; seed += sweepStride {
		rng, m, o := rand.New(rand.NewPCG(uint64(seed), 1)), newModel(), small(vfs.NewMem())
		j := mustOpen(t, memDir, o)
		for range 60 {
			require.NoError(t, m.step(rng)(j))
			m.synced() // nothing crashes here
			switch rng.IntN(10) {
			case 0:
				require.NoError(t, j.Close())
				j = mustOpen(t, memDir, o)
			case 1:
				require.NoError(t, j.store.db.Flush())
			case 2:
				reader := mustOpen(t, memDir, setup{FS: o.FS, Small: true, ReadOnly: true})
				m.requireIn(t, reader)
				require.NoError(t, reader.Close())
			}
			m.requireIn(t, j)
		}
	}
}

// crash is a file system that must hold one of two models.
type crash struct {
	fs            *vfs.MemFS
	before, after model
}

func (c crash) requireRecovery(t *testing.T) {
	j, err := tryOpen(memDir, small(c.fs))
	require.NoError(t, err)
	m := c.before
	if !m.resembles(t, j) {
		m = c.after
	}
	m.requireIn(t, j)
	end := j.Tail()
	require.NoError(t, j.Store([]Batch{{end.Term, end.Index + 1, end.Last + 1, 1, nil}}, nil))
	require.NoError(t, j.Close())
}

// crashes runs random calls, and crashes before each change that they make to the file system.
func crashes(t *testing.T, seed uint64, keepPercent int) (found []crash) {
	var mu sync.Mutex
	rng, tearing := rand.New(rand.NewPCG(seed, 2)), rand.New(rand.NewPCG(seed, 3))
	mem, before, after := vfs.NewCrashableMem(), newModel(), newModel()
	require.NoError(t, mustOpen(t, memDir, small(mem)).Close())
	o := small(faultfs.Wrap(mem, func(op errorfs.Op) error {
		if isChange(op) {
			mu.Lock()
			defer mu.Unlock()
			found = append(found, crash{mem.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: keepPercent, RNG: tearing}), before, after})
		}
		return nil
	}))
	expect := func(from, to model) { mu.Lock(); defer mu.Unlock(); before, after = from, to }
	for range 2 {
		j := mustOpen(t, memDir, o)
		j.unhurried = pebble.NoSync
		for range 20 {
			next := after.clone()
			call := next.step(rng)
			expect(after, next)
			require.NoError(t, call(j))
			expect(next, next)
			if rng.IntN(8) == 0 {
				require.NoError(t, j.mark.sync())
			}
		}
		require.NoError(t, j.Close())
	}
	return found
}

func TestCrashAtEveryStepLeavesAReplicaBeforeOrAfterTheCall(t *testing.T) {
	t.Parallel()
	for seed, keepPercent := range []int{0, 50, 100} {
		t.Run(fmt.Sprint(keepPercent, "% of unsynced data kept"), func(t *testing.T) {
			t.Parallel()
			found := crashes(t, uint64(seed), keepPercent)
			require.Greater(t, len(found), 150)
			for i := 0; i < len(found); i += sweepStride {
				found[i].requireRecovery(t)
			}
		})
	}
}

func TestWhatSurvivesInASmallJournalDependsOnlyOnTheCalls(t *testing.T) {
	rng, m, fs := rand.New(rand.NewPCG(4, 4)), newModel(), vfs.NewCrashableMem()
	j := mustOpen(t, memDir, small(fs))
	commits := 0
	for range 80 {
		committed := m.committed
		revision := j.current().revision
		checkpoints := len(m.checkpoints)
		require.NoError(t, m.step(rng)(j))
		if len(m.checkpoints) > checkpoints {
			m.synced()
		}
		require.NoError(t, j.store.db.Flush())
		survivor := mustOpen(t, memDir, small(fs.CrashClone(vfs.CrashCloneCfg{})))
		m.requireIn(t, survivor)
		if m.state != nil && m.committed > committed && j.current().revision == revision {
			commits++
			require.LessOrEqual(t, survivor.Committed().Index, committed, "a flush made a commit durable")
		}
		require.NoError(t, survivor.Close())
	}
	require.Positive(t, commits)
}

func TestFailedWriteLeavesAReplicaBeforeOrAfterTheCall(t *testing.T) {
	t.Parallel()
	for step := int64(1); step < 200; step += 3 * int64(sweepStride) {
		var left atomic.Int64
		left.Store(1 << 60)
		rng, c := rand.New(rand.NewPCG(uint64(step%4), 5)), crash{fs: vfs.NewMem(), after: newModel()}
		j := mustOpen(t, memDir, small(faultfs.Wrap(c.fs, func(op errorfs.Op) error {
			if isChange(op) && left.Add(-1) <= 0 {
				return syscall.ENOSPC
			}
			return nil
		})))
		left.Store(step)
		var err error
		for err == nil {
			c.before = c.after.clone()
			err = c.after.step(rng)(j)
		}
		require.ErrorIs(t, err, syscall.ENOSPC)
		require.NotErrorAs(t, j.Check(), new(*DamageError))
		require.ErrorIs(t, j.Close(), syscall.ENOSPC)
		c.requireRecovery(t)
	}
}

func TestRefusalsChangeNothing(t *testing.T) {
	j := mustOpen(t, memDir, small(vfs.NewMem()))
	require.NoError(t, j.Store(entriesAfter(0, 1, 6), []byte("vote")))
	require.NoError(t, j.Commit(4))
	require.NoError(t, j.Trim(2, nil))
	before := j.current()
	rival := j.Committed()
	rival.Hash[0]++
	_, beyondTail := j.PointAt(7)
	for _, c := range []struct {
		err  error
		want string
	}{
		{j.Store(entriesAfter(3, 2, 2), []byte("x")), "entries up to 4 are committed"},
		{j.Store(entriesAfter(7, 2, 1), nil), "index 8, but the next index is 7"},
		{j.Store(append(entriesAfter(4, 2, 1), entriesAfter(6, 2, 1)...), nil), "index 7, but the next index is 6"},
		{j.Store([]Batch{{2, 7, 20, 1, nil}}, nil), "the next command is 19"},
		{j.Store([]Batch{{2, 7, 19, -1, nil}}, nil), "not -1"},
		{j.Store(nil, make([]byte, maxStateBytes+1)), "a state holds at most"},
		{j.Commit(7), "beyond the last one stored, 6"},
		{beyondTail, "beyond the last one stored, 6"},
		{j.Trim(5, nil), "must be committed"},
		{j.Trim(0, nil), "cannot trim at entry 0"},
		{j.Install(Point{}, nil, nil), "cannot be a base"},
		{j.Install(j.Base(), nil, nil), "would undo the committed history"},
		{j.Install(rival, nil, nil), "would undo the committed history"},
		{j.Install(Point{Index: 9, Last: 11}, nil, nil), "would undo the committed history"},
		{j.PutCheckpoint(Checkpoint{Seq: 13}), "beyond the last command"},
		{j.PutSnapshot(13, bytes.NewReader(nil)), "beyond the last command"},
	} {
		assert.ErrorContains(t, c.err, c.want)
	}
	assert.ErrorIs(t, j.Append(19, 1, nil), ErrReplica)
	_, beforeBase := j.PointAt(1)
	for _, err := range []error{beforeBase, j.Trim(1, nil), lastError(j.Entries(2, 3)), lastError(j.Batches(6))} {
		assert.ErrorIs(t, err, ErrArchived)
	}
	assert.Equal(t, before, j.current())
	assert.NoError(t, j.Check())
}

func lastError[T any](items iter.Seq2[T, error]) error {
	for _, err := range items {
		if err != nil {
			return err
		}
	}
	return nil
}

func TestStoreSyncsOnceAndWorkNearTheTailReadsNoTable(t *testing.T) {
	var syncs, reads atomic.Int64
	j := mustOpen(t, memDir, setup{FS: faultfs.Wrap(vfs.NewMem(), func(op errorfs.Op) error {
		if isSync(op) && strings.HasSuffix(op.Path, logSuffix) {
			syncs.Add(1)
		}
		if op.Kind == errorfs.OpFileReadAt && isTable(op.Path) {
			reads.Add(1)
		}
		return nil
	})})
	grow(t, j, 5, 10)
	require.NoError(t, j.Close())
	o := setup{FS: j.store.disk.FS, Small: true}
	j = mustOpen(t, memDir, o)
	syncs.Store(0)
	reads.Store(0)
	for index := uint64(5); index < 25; index++ {
		entries := entriesAfter(index, index, 3)
		require.NoError(t, j.Store(entries, []byte("vote")))
		require.NoError(t, j.Commit(index+1))
		require.Equal(t, entries[:1], collect(t, j.Batches(j.Last())))
		require.Equal(t, entries[1:], collect(t, j.Entries(index+2, index+9)))
	}
	assert.EqualValues(t, 20, syncs.Load())
	assert.Zero(t, reads.Load())
}

func TestReadingWhatIsOvertakenIsNotDamage(t *testing.T) {
	big := func(index, term uint64) []Batch {
		entries := entriesAfter(index, term, 3)
		for i := range entries {
			entries[i].Data = make([]byte, windowBytes)
		}
		return entries
	}
	j := mustOpen(t, memDir, setup{FS: vfs.NewMem()})
	require.NoError(t, j.Store(big(0, 1), []byte{}))
	overtake := func(entries iter.Seq2[Batch, error], change func() error) (last error) {
		for _, last = range entries {
			if last == nil {
				require.NoError(t, change())
			}
		}
		return last
	}
	assert.ErrorIs(t, overtake(j.Entries(1, 3), func() error { return j.Store(big(0, 2), nil) }), errReplaced)
	require.NoError(t, j.Commit(3))
	assert.ErrorIs(t, overtake(j.Batches(1), func() error { return j.Trim(3, nil) }), ErrArchived)
}

func TestCheckRunsBesideEveryChange(t *testing.T) {
	rng, m, j := rand.New(rand.NewPCG(6, 6)), newModel(), mustOpen(t, memDir, small(vfs.NewMem()))
	var done atomic.Bool
	var checker sync.WaitGroup
	checker.Go(func() {
		for !done.Load() && assert.NoError(t, j.Check()) {
			_, err := j.PointAt(j.Committed().Index + 1)
			assert.NotErrorAs(t, err, new(*DamageError))
			assert.NotErrorAs(t, lastError(j.Batches(j.Base().Last+2)), new(*DamageError))
		}
	})
	for range 200 {
		assert.NoError(t, m.step(rng)(j))
	}
	done.Store(true)
	checker.Wait()
}

func TestTrimGivesTheSpaceBack(t *testing.T) {
	dir := t.TempDir()
	j := mustOpen(t, dir, setup{Small: true})
	grow(t, j, 100, 30_000)
	require.NoError(t, j.Trim(95, nil))
	require.NoError(t, j.Close())
	size := 0
	for name, contents := range capture(t, dir) {
		if isTable(name) {
			size += len(contents)
		}
	}
	assert.Less(t, size, 6*30_000)
}

func TestCheckFindsAStrayCheckpointAndALostBaseSnapshot(t *testing.T) {
	key, value := Checkpoint{Seq: 13}.encode()
	for want, spoil := range map[Seq]func(*pebble.Batch) error{
		13: func(b *pebble.Batch) error { return b.Set(key, value, nil) },
		6:  func(b *pebble.Batch) error { return b.Delete(snapshotSpace.key(6), nil) },
	} {
		o := small(vfs.NewMem())
		j := mustOpen(t, memDir, o)
		grow(t, j, 4, 10)
		require.NoError(t, j.Trim(2, nil))
		require.NoError(t, j.Close())
		tamper(t, o.FS, spoil)
		requireDamage(t, mustOpen(t, memDir, o).Check(), want)
	}
}
