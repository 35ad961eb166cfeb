package journal

import (
	"bytes"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/internal/check/faultfs"
	"github.com/tenor/tenor/internal/store/tuning"
)

func TestBatchesMatchAModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		o := setup{FS: vfs.NewMem()}
		j, err := tryOpen(memDir, o)
		require.NoError(t, err)
		defer func() { require.NoError(t, j.Close()) }()
		var model []Batch
		var last Seq
		t.Repeat(map[string]func(*rapid.T){
			"append": func(t *rapid.T) {
				count := rapid.SampledFrom([]int{1, 2, 100, windowCommands, windowCommands + 1}).Draw(t, "count")
				data := noise(last, rapid.SampledFrom([]int{1, 50, tuning.BlockSize}).Draw(t, "size"))
				require.NoError(t, j.Append(last+1, count, data))
				model = append(model, Batch{1, uint64(len(model) + 1), last + 1, count, data})
				last += Seq(count)
			},
			"reopen": func(t *rapid.T) {
				require.NoError(t, j.Close())
				j, err = tryOpen(memDir, o)
				require.NoError(t, err)
				require.NoError(t, j.Check())
			},
			"read": func(t *rapid.T) {
				from := Seq(rapid.Uint64Range(0, uint64(last)+2).Draw(t, "from"))
				var want, got []Batch
				for _, b := range model {
					if b.First+Seq(b.Count) > from {
						want = append(want, b)
					}
				}
				for b, err := range j.Batches(from) {
					require.NoError(t, err)
					b.Data = bytes.Clone(b.Data)
					got = append(got, b)
				}
				require.Equal(t, want, got)
			},
			"": func(t *rapid.T) { require.Equal(t, last, j.Last()) },
		})
	})
}

func TestAppendRefusesBadBatchesAndCarriesOn(t *testing.T) {
	j := mustOpen(t, memDir, setup{FS: vfs.NewMem()})
	grow(t, j, 1, 10)
	assert.ErrorContains(t, j.Append(5, 1, nil), "starts at command 5, but the next command is 4")
	assert.ErrorContains(t, j.Append(3, 1, nil), "the next command is 4")
	assert.ErrorContains(t, j.Append(4, 0, nil), "not 0")
	assert.ErrorContains(t, j.Append(4, -1, nil), "not -1")
	assert.ErrorContains(t, j.Append(4, 1, make([]byte, MaxBatchBytes+1)), "at most")
	grow(t, j, 1, 10)
	requireHistory(t, j, 6)
}

func TestLargeBatches(t *testing.T) {
	o := setup{FS: vfs.NewMem()}
	j := mustOpen(t, memDir, o)
	for _, size := range []int{3 << 20, 10, 5 << 20, 10} {
		grow(t, j, 1, size)
	}
	require.NoError(t, j.Close())
	requireHistory(t, mustOpen(t, memDir, o), 4*perBatch)
}

func TestBatchesEndWhereTheJournalDidAtTheCall(t *testing.T) {
	j := mustOpen(t, memDir, setup{FS: vfs.NewMem()})
	grow(t, j, 2, 10)
	batches := j.Batches(1)
	grow(t, j, 1, 10)
	var firsts []Seq
	for b, err := range batches {
		require.NoError(t, err)
		firsts = append(firsts, b.First)
		grow(t, j, 1, 10)
	}
	assert.Equal(t, []Seq{1, 4}, firsts)
}

func TestEverythingElseRunsBesideAppend(t *testing.T) {
	j := mustOpen(t, memDir, setup{FS: vfs.NewMem()})
	var others sync.WaitGroup
	var done atomic.Bool
	for _, work := range []func() error{
		j.Check,
		func() error { return j.PutCheckpoint(Checkpoint{j.Last(), 7}) },
		func() error { return j.PutSnapshot(j.Last(), bytes.NewReader(make([]byte, 1000))) },
	} {
		others.Go(func() {
			for i := 0; i < 200 && !done.Load(); i++ {
				assert.NoError(t, work())
			}
		})
	}
	grow(t, j, 500, 2000)
	done.Store(true)
	others.Wait()
	requireHistory(t, j, 500*perBatch)
}

func TestUseAfterCloseIsAnError(t *testing.T) {
	j := mustOpen(t, memDir, setup{FS: vfs.NewMem()})
	grow(t, j, 2, windowBytes)
	var errs []error
	for _, err := range j.Batches(1) {
		errs = append(errs, err)
		require.NoError(t, j.Close())
	}
	require.Len(t, errs, 2)
	assert.NoError(t, errs[0])
	_, listErr := j.Snapshots()
	for _, err := range []error{errs[1], listErr, j.Check(), appendNext(j, 1), j.PutCheckpoint(Checkpoint{}), j.PutSnapshot(1, bytes.NewReader(nil))} {
		assert.ErrorIs(t, err, ErrClosed)
		assert.NotErrorAs(t, err, new(*DamageError))
	}
}

func TestAppendSyncsOnceAndAllocatesNothing(t *testing.T) {
	var syncs atomic.Int64
	count := errorfs.InjectorFunc(func(op errorfs.Op) error {
		if isSync(op) && op.Path != memDir+"/"+markName {
			syncs.Add(1)
		}
		return nil
	})
	j := mustOpen(t, memDir, setup{FS: faultfs.Wrap(vfs.NewMem(), count)})
	syncs.Store(0)
	data := noise(1, 100)
	allocations := testing.AllocsPerRun(199, func() {
		if err := j.Append(j.Last()+1, 1, data); err != nil {
			t.Error(err)
		}
	})
	assert.EqualValues(t, 200, syncs.Load())
	assert.Zero(t, allocations)
}

func TestCheckpointsAndSnapshotsNeverRewriteBatches(t *testing.T) {
	j := mustOpen(t, memDir, setup{FS: vfs.NewMem()})
	batchTables := func() (found []pebble.TableNum) {
		levels, err := j.store.db.SSTables()
		require.NoError(t, err)
		for _, tables := range levels {
			for _, table := range tables {
				require.Equal(t, table.Smallest.UserKey[0], table.Largest.UserKey[0], "a table spans keyspaces")
				if keyspace(table.Smallest.UserKey[0]) == batchSpace {
					found = append(found, table.FileNum)
				}
			}
		}
		return found
	}
	for round := range 30 {
		before := batchTables()
		grow(t, j, 3, 1000)
		require.NoError(t, j.PutCheckpoint(Checkpoint{j.Last(), 1}))
		require.NoError(t, j.PutSnapshot(j.Last(), bytes.NewReader(noise(1, 1000))))
		require.NoError(t, j.store.db.Flush())
		after := batchTables()
		require.Subset(t, after, before)
		require.Len(t, after, round+1)
	}
	assert.Positive(t, j.store.db.Metrics().Compact.Count)
}

func TestCheckpoints(t *testing.T) {
	o := setup{FS: vfs.NewMem()}
	j := mustOpen(t, memDir, o)
	const last = 2*windowCheckpoints + 10
	require.NoError(t, j.Append(1, last, nil))
	var want []Checkpoint
	for seq := Seq(1); seq <= last; seq++ {
		want = append(want, Checkpoint{seq, uint64(seq) * 31})
		require.NoError(t, j.PutCheckpoint(want[seq-1]))
	}
	require.ErrorContains(t, j.PutCheckpoint(Checkpoint{Seq: last + 1}), "beyond the last command")
	require.NoError(t, j.Close())

	j = mustOpen(t, memDir, o)
	for _, from := range []Seq{1, 11, last, last + 1} {
		got := []Checkpoint{}
		for c, err := range j.Checkpoints(from) {
			require.NoError(t, err)
			got = append(got, c)
		}
		assert.Equal(t, want[from-1:], got)
	}
}
