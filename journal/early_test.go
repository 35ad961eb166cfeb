package journal

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func wroteEarly(j *Journal) bool {
	log := j.store.disk.log.Load()
	log.mu.Lock()
	defer log.mu.Unlock()
	return len(log.early) > 0
}

// loggedKeys returns the keys and values in the newest log, as far as that is sound.
func loggedKeys(t *testing.T, fs vfs.FS) (logged []string) {
	d := directory{fs: fs, path: memDir}
	names, err := d.newestFirst()
	require.NoError(t, err)
	require.NoError(t, d.readLog(names[slices.IndexFunc(names, isLog)], func(int) error { return nil },
		func(key, value []byte, _ pebble.SeqNum) { logged = append(logged, string(key), string(value)) }))
	return logged
}

func TestEarlyWritesLogWhatPebbleWould(t *testing.T) {
	early, plain := mustOpen(t, memDir, setup{FS: vfs.NewMem()}), mustOpen(t, memDir, setup{FS: vfs.NewMem()})
	const batches = 150 // which fit the first log
	random, earlyWrites := rand.New(rand.NewPCG(3, 4)), 0
	for range batches {
		size, checkpoint := 1+random.IntN(2000), random.IntN(20) == 0
		plain.place = logPlace{}
		for _, j := range []*Journal{early, plain} {
			if checkpoint {
				require.NoError(t, j.PutCheckpoint(Checkpoint{Seq: j.Last()}))
			}
			grow(t, j, 1, size)
		}
		require.False(t, wroteEarly(plain))
		if wroteEarly(early) {
			earlyWrites++
		}
	}
	assert.Greater(t, earlyWrites, batches/2)
	assert.Equal(t, loggedKeys(t, plain.store.dir.fs), loggedKeys(t, early.store.dir.fs))
}

func TestABatchIsDurableWhereverItEndsInABlock(t *testing.T) {
	fs, random := vfs.NewCrashableMem(), rand.New(rand.NewPCG(5, 6))
	j := mustOpen(t, memDir, setup{FS: fs})
	for left := -2; left <= 2*fragmentHeaderSize; left++ {
		const size = 20 << 10
		grow(t, j, 1, size)
		framing := fragmentHeaderSize + j.pending.Len() - size
		for j.place.offset%logBlockSize > 8<<10 {
			grow(t, j, 1, 5<<10)
		}
		grow(t, j, 1, logBlockSize-int(j.place.offset%logBlockSize)-framing-left)
		grow(t, j, 2, 10)
		crashed := mustOpen(t, memDir, setup{FS: fs.CrashClone(vfs.CrashCloneCfg{RNG: random}), ReadOnly: true})
		requireHistory(t, crashed, j.Last())
		require.NoError(t, crashed.Close())
	}
}

func TestEarlyWritesAreDurableBesideOtherWritesAndNewLogs(t *testing.T) {
	fs, random := vfs.NewCrashableMem(), rand.New(rand.NewPCG(7, 8))
	j := mustOpen(t, memDir, setup{FS: fs, Small: true})
	for range 30 {
		var others sync.WaitGroup
		others.Go(func() { assert.NoError(t, j.store.db.Flush()) })
		others.Go(func() {
			for i := range 10 {
				key, value := Checkpoint{Seq: j.Last()}.encode()
				assert.NoError(t, j.store.db.Set(key, value, &pebble.WriteOptions{Sync: i%2 == 0}))
			}
		})
		grow(t, j, 1+random.IntN(40), 1+random.IntN(3000))
		crashed := fs.CrashClone(vfs.CrashCloneCfg{RNG: random})
		others.Wait()
		opened := mustOpen(t, memDir, setup{FS: crashed, Small: true})
		requireHistory(t, opened, j.Last())
		require.NoError(t, opened.Close())
	}
}

func TestALogThatPebbleLaysOutOtherwiseStopsTheJournal(t *testing.T) {
	j := mustOpen(t, memDir, setup{FS: vfs.NewMem()})
	for i := 0; !wroteEarly(j); i++ {
		require.Less(t, i, 1000)
		grow(t, j, 1, 10)
	}
	j.store.disk.log.Load().early[fragmentHeaderSize]++
	require.ErrorIs(t, appendNext(j, logBlockSize), errLogDiffers)
}
