package journal

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/faultfs"
)

var smallReader = setup{Small: true, ReadOnly: true}

// churn writes one batch, and now and then a checkpoint and a snapshot. A replica first stores a
// rival of the batch. With small memtables, that keeps Pebble flushing, compacting and recycling.
func churn(j *Journal, replica bool) error {
	index, last := j.Committed().Index, j.Last()
	b := Batch{1, index + 1, last + 1, perBatch, noise(last+1, 6000)}
	var err error
	if replica {
		err = errors.Join(j.Store(entriesAfter(index, 2, 2), []byte("vote")), j.Store([]Batch{b}, nil), j.Commit(b.Index))
	} else {
		err = j.Append(b.First, b.Count, b.Data)
	}
	if err == nil && index%5 == 0 {
		err = errors.Join(j.PutCheckpoint(Checkpoint{j.Last(), 7}), j.PutSnapshot(j.Last(), bytes.NewReader(noise(j.Last(), 20_000))))
	}
	return err
}

func requireChurned(t *testing.T, reader *Journal, acknowledged Seq) {
	t.Helper()
	requireHistory(t, reader, acknowledged)
	seqs, err := reader.Snapshots()
	require.NoError(t, err)
	for _, seq := range seqs {
		require.LessOrEqual(t, seq, reader.Last())
		requireSnapshot(t, reader, seq, noise(seq, 20_000))
	}
	next := Seq(perBatch)
	for c, err := range reader.Checkpoints(1) {
		require.NoError(t, err)
		require.Equal(t, Checkpoint{next, 7}, c)
		next += 5 * perBatch
	}
	require.Greater(t, next+5*perBatch, reader.Last())
}

func TestReadersBesideABusyWriter(t *testing.T) {
	t.Parallel()
	for kind, replica := range map[string]bool{"replica": true, "single node": false} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			require.NoError(t, mustOpen(t, dir, setup{Small: true}).Close())
			var acknowledged atomic.Uint64
			var done atomic.Bool
			var writer sync.WaitGroup
			defer writer.Wait()
			writer.Go(func() {
				defer done.Store(true)
				for range 3 {
					j, err := tryOpen(dir, setup{Small: true})
					if !assert.NoError(t, err) {
						return
					}
					for i := 0; i < 120 && assert.NoError(t, churn(j, replica)); i++ {
						acknowledged.Store(uint64(j.Last()))
					}
					assert.NoError(t, j.Close())
				}
			})
			var readers []*Journal
			for !done.Load() {
				promised := Seq(acknowledged.Load())
				reader := mustOpen(t, dir, smallReader)
				require.GreaterOrEqual(t, reader.Last(), promised)
				if len(readers) < 4 && promised >= Seq(len(readers))*200 {
					readers = append(readers, reader)
				} else {
					require.NoError(t, reader.Close())
				}
			}
			for _, reader := range readers {
				requireChurned(t, reader, 0)
			}
		})
	}
}

// The writer runs through several logs at each step of the reader's capture in turn.
func TestWriterOvertakesAReaderAtEveryStep(t *testing.T) {
	for step := int64(1); ; step += int64(sweepStride) {
		mem := vfs.NewMem()
		j := mustOpen(t, memDir, small(mem))
		rush := func() {
			for range 2 {
				require.NoError(t, errors.Join(churn(j, true), churn(j, true), churn(j, true), j.store.db.Flush()))
			}
		}
		rush()
		require.NoError(t, churn(j, true))
		var seen atomic.Int64
		promised := j.Last()
		reader := mustOpen(t, memDir, setup{Small: true, ReadOnly: true, FS: faultfs.Wrap(mem, func(op errorfs.Op) error {
			assert.False(t, isChange(op), "%+v", op)
			if seen.Add(1) == step {
				rush()
			}
			return nil
		})})
		finished := seen.Load() < step
		requireChurned(t, reader, promised)
		require.NoError(t, errors.Join(reader.Close(), j.Close()))
		if finished {
			require.Greater(t, step, int64(30))
			return
		}
	}
}

func TestReaderSeesNothingThatTheWriterHasYetToSync(t *testing.T) {
	mem := vfs.NewMem()
	var armed atomic.Bool
	var seen Seq
	j := mustOpen(t, memDir, small(faultfs.Wrap(mem, func(op errorfs.Op) error {
		if isSync(op) && isLog(op.Path) && armed.Swap(false) {
			reader, err := tryOpen(memDir, setup{FS: mem, Small: true, ReadOnly: true})
			if assert.NoError(t, err) {
				seen = reader.Last()
				assert.NoError(t, errors.Join(reader.Check(), reader.Close()))
			}
		}
		return nil
	})))
	grow(t, j, 2, 10)
	armed.Store(true)
	grow(t, j, 1, 10)
	assert.Equal(t, Seq(2*perBatch), seen)
}

func TestReaderSeesPastAMarkThatAPowerCutSetBack(t *testing.T) {
	mem := vfs.NewCrashableMem()
	grow(t, mustOpen(t, memDir, small(mem)), 3, 10)
	requireHistory(t, mustOpen(t, memDir, setup{FS: mem.CrashClone(vfs.CrashCloneCfg{}), ReadOnly: true}), 3*perBatch)
}

func TestReaderReportsRealDamageBesideAWriter(t *testing.T) {
	dir := t.TempDir()
	j := mustOpen(t, dir, setup{Small: true})
	for range 2 {
		grow(t, j, 2, sweepBatchBytes)
		require.NoError(t, j.store.db.Flush())
	}
	table, _ := capture(t, dir).holder(t, tableSuffix, 1, sweepBatchBytes)
	require.NoError(t, os.Remove(filepath.Join(dir, table)))
	_, err := tryOpen(dir, smallReader)
	assert.ErrorAs(t, err, new(*DamageError))
}

func TestReaderWithMoreTablesThanItMayHold(t *testing.T) {
	o := small(vfs.NewMem())
	j := mustOpen(t, memDir, o)
	o.ReadOnly = true
	grow(t, j, 1, 10)
	require.NoError(t, j.PutSnapshot(1, bytes.NewReader(noise(1, 10))))
	for range minPins + 20 {
		grow(t, j, 1, 10)
		require.NoError(t, j.store.db.Flush())
	}
	held := pinsInUse.Add(1 << 40)
	early, late := mustOpen(t, memDir, o), mustOpen(t, memDir, o)
	assert.LessOrEqual(t, pinsInUse.Add(-1<<40)-(held-1<<40), int64(2*(minPins+2)))
	requireHistory(t, early, j.Last())

	require.NoError(t, j.Trim(j.Tail().Index, nil))
	require.NoError(t, j.Close())
	requireSnapshot(t, late, 1, noise(1, 10))
	for _, err := range []error{lastError(late.Batches(1)), late.Check()} {
		assert.ErrorIs(t, err, ErrArchived)
		assert.NotErrorAs(t, err, new(*DamageError))
	}
}
