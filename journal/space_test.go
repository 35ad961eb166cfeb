package journal

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/faultfs"
)

const (
	quotaBytes = 1 << 20
	scratchDir = "/elsewhere/scratch"
)

func withQuota(fs vfs.FS, dir string) *faultfs.Quota {
	q := &faultfs.Quota{FS: fs, Dir: dir}
	q.Bytes.Store(quotaBytes)
	return q
}

// fill appends until the disk is full, and returns the last entry that was acknowledged.
func fill(t *testing.T, q *faultfs.Quota) Point {
	j := mustOpen(t, q.Dir, setup{FS: q})
	var err error
	for err == nil {
		err = appendNext(j, 20_000)
	}
	require.ErrorIs(t, err, syscall.ENOSPC)
	require.ErrorContains(t, err, fullDiskRunbook)
	require.Error(t, j.Close())
	return j.Committed()
}

func TestAFailedStartTakesNoSpaceAndSaysWhatItNeeds(t *testing.T) {
	q := withQuota(vfs.Default, t.TempDir())
	end := fill(t, q)
	before := capture(t, q.Dir)
	for range 2 {
		q.Bytes.Add(300 << 10)
		_, err := tryOpen(q.Dir, setup{FS: q})
		require.ErrorIs(t, err, syscall.ENOSPC)
		assert.ErrorContains(t, err, "needs up to 1.2 MiB free")
		require.Equal(t, slices.Sorted(maps.Keys(before)), slices.Sorted(maps.Keys(capture(t, q.Dir))))
	}

	// The first release's failed starts each left a table.
	q.Bytes.Store(q.Used() + 1200<<10)
	for _, name := range []string{"000100.sst", "000101.sst"} {
		require.NoError(t, os.WriteFile(filepath.Join(q.Dir, name), make([]byte, 600<<10), 0o600))
	}
	requireHistory(t, mustOpen(t, q.Dir, setup{FS: q}), end.Last)
}

func TestAStartThatFailsAfterCopyingItsLogsGivesThemUp(t *testing.T) {
	q := withQuota(vfs.NewMem(), memDir)
	end := fill(t, q)
	q.Bytes.Store(3 * quotaBytes)
	_, err := tryOpen(memDir, setup{FS: faultfs.Wrap(q, func(op errorfs.Op) error {
		if op.Kind == errorfs.OpFileWrite && isTemporary(filepath.Base(op.Path)) {
			return syscall.ENOSPC
		}
		return nil
	})})
	require.ErrorIs(t, err, syscall.ENOSPC)
	assert.Less(t, q.Used(), int64(quotaBytes+spareBytes))
	requireHistory(t, mustOpen(t, memDir, setup{FS: q}), end.Last)
}

func pointAt(t *testing.T, q *faultfs.Quota, index uint64) Point {
	j := mustOpen(t, q.Dir, setup{FS: q, ReadOnly: true})
	p, err := j.PointAt(index)
	require.NoError(t, err)
	require.NoError(t, j.Close())
	return p
}

func TestAReplicaOnAFullDiskIsShortenedWithItsVoteAndItsTail(t *testing.T) {
	q, scratch := withQuota(vfs.Default, t.TempDir()), filepath.Join(t.TempDir(), "scratch")
	q.Bytes.Store(4 * quotaBytes)
	j := mustOpen(t, q.Dir, setup{FS: q})
	for range 3 {
		grow(t, j, 15, 20_000)
		require.NoError(t, j.store.db.Flush())
	}
	committed := j.Committed()
	require.NoError(t, j.Store([]Batch{{2, committed.Index + 1, committed.Last + 1, 1, []byte("uncommitted")}}, []byte("vote")))
	tail := j.Tail()
	require.NoError(t, j.Close())
	require.NoError(t, mustOpen(t, q.Dir, setup{FS: q}).Close())
	q.Bytes.Store(q.Used())
	before, options := capture(t, q.Dir), setup{FS: q}.options()

	require.ErrorContains(t, Shorten(q.Dir, scratch, pointAt(t, q, 1), noise(0, 100_000), options), "give a later --until")
	require.ErrorContains(t, Shorten(q.Dir, scratch, Point{Index: 20}, nil, options), "does not pass through")
	require.True(t, maps.EqualFunc(before, capture(t, q.Dir), bytes.Equal))
	require.NoDirExists(t, scratch)

	base := pointAt(t, q, 20)
	require.NoError(t, Shorten(q.Dir, scratch, base, []byte("state"), options))
	require.NoDirExists(t, scratch)
	j = mustOpen(t, q.Dir, setup{FS: q})
	require.NoError(t, j.Check())
	assert.Equal(t, []Point{base, committed, tail}, []Point{j.Base(), j.Committed(), j.Tail()})
	assert.Equal(t, "vote", string(j.State()))
	require.ErrorIs(t, Shorten(q.Dir, scratch, committed, nil, options), ErrLocked)
}

func TestShorteningAFullJournalSurvivesAPowerCutAtEveryStep(t *testing.T) {
	mem := vfs.NewCrashableMem()
	q := withQuota(mem, memDir)
	end := fill(t, q)
	base := pointAt(t, q, end.Index-2)
	var wrecks []*vfs.MemFS
	var moving atomic.Bool
	require.NoError(t, Shorten(memDir, scratchDir, base, []byte("state"), setup{Small: true, FS: faultfs.Wrap(q, func(op errorfs.Op) error {
		if op.Kind == errorfs.OpCreate && filepath.Base(op.Path) == asideName {
			moving.Store(true)
		}
		if moving.Load() && isChange(op) {
			wrecks = append(wrecks, mem.CrashClone(vfs.CrashCloneCfg{}))
		}
		return nil
	})}.options()))
	var finishes int
	for _, wreck := range append(wrecks, mem) {
		o := setup{FS: withQuota(wreck, memDir), Small: true}
		opened, refusal := tryOpen(memDir, o)
		if refusal == nil {
			require.NoError(t, opened.Close())
		}
		finished, err := FinishShortening(memDir, scratchDir, o.options())
		require.NoError(t, err)
		if finished {
			finishes++
			require.ErrorIs(t, refusal, errHalfMoved)
		} else if refusal != nil {
			require.NoError(t, Shorten(memDir, scratchDir, base, []byte("state"), o.options()))
		}
		o.ReadOnly = true
		j := mustOpen(t, memDir, o)
		require.NoError(t, j.Check())
		require.Equal(t, []Point{base, end}, []Point{j.Base(), j.Committed()})
	}
	require.Greater(t, finishes, 10)
}

func TestShorteningSparesTheScratchOfAnotherJournal(t *testing.T) {
	const otherDir = "other"
	mem := vfs.NewMem()
	q, other := withQuota(mem, memDir), withQuota(mem, otherDir)
	end := fill(t, q)
	base := pointAt(t, q, end.Index-2)
	require.ErrorIs(t, Shorten(memDir, scratchDir, base, []byte("state"), setup{Small: true, FS: faultfs.Wrap(q, func(op errorfs.Op) error {
		if op.Kind == errorfs.OpCreate && op.Path == filepath.Join(memDir, movingName) {
			return syscall.EIO
		}
		return nil
	})}.options()), errHalfMoved)

	j := mustOpen(t, otherDir, setup{FS: other})
	grow(t, j, 20, 20_000)
	require.NoError(t, j.Close())
	other.Bytes.Store(other.Used())
	require.ErrorContains(t, Shorten(otherDir, scratchDir, pointAt(t, other, 18), []byte("state"), setup{FS: other}.options()), "another journal")

	_, err := FinishShortening(memDir, scratchDir, setup{FS: q}.options())
	require.NoError(t, err)
	assert.Equal(t, end, mustOpen(t, memDir, setup{FS: q, ReadOnly: true}).Committed())
}

func TestTrimGivesBackTheSpaceOfTheLogsToo(t *testing.T) {
	dir := t.TempDir()
	j := mustOpen(t, dir, setup{})
	for range 2 {
		grow(t, j, 100, 20_000)
		require.NoError(t, j.Trim(j.Committed().Index-1, []byte("state")))
		require.Eventually(t, func() bool { // Pebble deletes tables in the background
			s, err := j.Space()
			return err == nil && s.Used < 100_000
		}, time.Minute, time.Millisecond)
	}
	grow(t, j, 100, 20_000)
	require.NoError(t, mustOpen(t, capture(t, dir).restore(t), setup{}).Check())
}
