package journal

import (
	"bytes"
	"strings"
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

func TestFailureAtEveryStepIsReportedAndLosesNothing(t *testing.T) {
	for name, c := range map[string]struct {
		hits    func(errorfs.Op) bool
		cause   error
		lasting bool
	}{
		"disk fills":      {isChange, syscall.ENOSPC, true},
		"one failed sync": {isSync, syscall.EIO, false},
	} {
		t.Run(name, func(t *testing.T) {
			for step := int64(1); ; step += int64(sweepStride) {
				var p promises
				var seen atomic.Int64
				mem := vfs.NewCrashableMem()
				err := p.live(faultfs.Wrap(mem, func(op errorfs.Op) error {
					if !c.hits(op) {
						return nil
					}
					if n := seen.Add(1); n == step || n > step && c.lasting {
						return c.cause
					}
					return nil
				}))
				if seen.Load() < step {
					require.NoError(t, err)
					require.Greater(t, step, int64(50))
					return
				}
				require.ErrorIs(t, err, c.cause, "step %d", step)
				require.NotErrorAs(t, err, new(*DamageError))
				w := p.wreck(mem, 0, nil)
				if step%2 == 0 {
					w.fs = mem // a restart with no power cut
				}
				w.requireRecovery(t)
			}
		})
	}
}

func TestFailureIsSticky(t *testing.T) {
	for name, c := range map[string]struct {
		file  string
		hits  func(errorfs.Op) bool
		flush bool
	}{
		"log write":        {logSuffix, isChange, false},
		"log sync":         {logSuffix, isSync, false},
		"background flush": {tableSuffix, isChange, true},
		"manifest":         {"MANIFEST", isChange, true},
		"mark write":       {markName, isChange, false},
		"mark sync":        {markName, isSync, false},
	} {
		t.Run(name, func(t *testing.T) {
			var broken atomic.Bool
			mem := vfs.NewMem()
			j := mustOpen(t, memDir, setup{FS: faultfs.Wrap(mem, func(op errorfs.Op) error {
				if broken.Load() && c.hits(op) && strings.Contains(op.Path, c.file) {
					return syscall.ENOSPC
				}
				return nil
			})})
			grow(t, j, 2, 100)
			broken.Store(true)
			if c.flush {
				_, err := j.store.db.AsyncFlush()
				require.NoError(t, err)
			}
			var failure error
			require.Eventually(t, func() bool {
				failure = appendNext(j, 100)
				return failure != nil
			}, time.Minute, time.Millisecond)
			require.ErrorIs(t, failure, syscall.ENOSPC)
			assert.ErrorContains(t, failure, "no space left on device")

			broken.Store(false)
			acknowledged := j.Last()
			assert.Equal(t, failure, appendNext(j, 1))
			assert.Equal(t, failure, j.PutCheckpoint(Checkpoint{1, 1}))
			assert.ErrorIs(t, j.PutSnapshot(1, bytes.NewReader(nil)), failure)
			assert.Equal(t, acknowledged, j.Last())
			assert.NotErrorAs(t, j.Check(), new(*DamageError))
			assert.ErrorIs(t, j.Close(), failure)
			requireHistory(t, mustOpen(t, memDir, setup{FS: mem}), acknowledged)
		})
	}
}

func TestAFailedSyncOfARecycledLogIsReported(t *testing.T) {
	var recycled atomic.Bool
	mem := vfs.NewMem()
	j := mustOpen(t, memDir, setup{FS: faultfs.Wrap(mem, func(op errorfs.Op) error {
		if op.Kind == errorfs.OpReuseForWrite {
			recycled.Store(true)
		} else if recycled.Load() && isSync(op) && isLog(op.Path) {
			return syscall.EIO
		}
		return nil
	})})
	for range 3 {
		if !recycled.Load() {
			grow(t, j, 1, 100)
			require.NoError(t, j.store.db.Flush())
		}
	}
	require.True(t, recycled.Load())
	acknowledged := j.Last()
	require.ErrorIs(t, appendNext(j, 100), syscall.EIO)
	require.ErrorIs(t, j.Close(), syscall.EIO)
	requireHistory(t, mustOpen(t, memDir, setup{FS: mem}), acknowledged)
}

func TestCompactionThatCannotReadStopsTheJournal(t *testing.T) {
	var broken atomic.Bool
	mem := vfs.NewMem()
	j := mustOpen(t, memDir, setup{FS: faultfs.Wrap(mem, func(op errorfs.Op) error {
		if broken.Load() && op.Kind == errorfs.OpFileReadAt {
			return syscall.EIO
		}
		return nil
	})})
	grow(t, j, 1, 10)
	broken.Store(true)
	require.Eventually(t, func() bool {
		// Overlapping tables call for a compaction.
		return j.PutCheckpoint(Checkpoint{1, 1}) != nil || j.store.db.Flush() != nil
	}, time.Minute, time.Millisecond)
	assert.ErrorIs(t, appendNext(j, 1), syscall.EIO)
	assert.ErrorIs(t, j.Close(), syscall.EIO)
	requireHistory(t, mustOpen(t, memDir, setup{FS: mem}), perBatch)
}

func TestUnreadableIsNotDamaged(t *testing.T) {
	mem := vfs.NewMem()
	var p promises
	require.NoError(t, p.live(mem))
	for _, file := range []string{markName, "MANIFEST", logSuffix, tableSuffix} {
		_, err := tryOpen(memDir, setup{FS: faultfs.Wrap(mem, func(op errorfs.Op) error {
			if op.Kind == errorfs.OpOpen && strings.Contains(op.Path, file) {
				return syscall.EACCES
			}
			return nil
		})})
		assert.ErrorIs(t, err, syscall.EACCES, file)
		assert.NotErrorAs(t, err, new(*DamageError), file)
	}
}
