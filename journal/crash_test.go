package journal

import (
	"bytes"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/faultfs"
)

const lifeSnapshotBytes = chunkBytes + 1000

// promises is what a journal has acknowledged so far.
type promises struct{ last, snapshot atomic.Uint64 }

// live takes a journal through creation, log rotation, flushes, snapshots and a restart.
func (p *promises) live(fs vfs.FS) error {
	for range 2 {
		j, err := tryOpen(memDir, setup{FS: fs})
		if err != nil {
			return err
		}
		err = p.work(j)
		if closeErr := j.Close(); err == nil {
			err = closeErr
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *promises) work(j *Journal) error {
	for _, size := range []int{100, 9000, 40_000, 100} {
		if err := appendNext(j, size); err != nil {
			return err
		}
		p.last.Store(uint64(j.Last()))
	}
	if err := j.PutCheckpoint(Checkpoint{j.Last(), 1}); err != nil {
		return err
	}
	if err := j.PutSnapshot(j.Last(), bytes.NewReader(noise(j.Last(), lifeSnapshotBytes))); err != nil {
		return err
	}
	p.snapshot.Store(uint64(j.Last()))
	// The second flush finds a log to recycle.
	for range 2 {
		if err := j.store.db.Flush(); err != nil {
			return err
		}
		if err := appendNext(j, 5000); err != nil {
			return err
		}
		p.last.Store(uint64(j.Last()))
	}
	return nil
}

// wreck is a file system after a crash, with what had been acknowledged before it.
type wreck struct {
	fs             *vfs.MemFS
	last, snapshot Seq
}

func (p *promises) wreck(fs *vfs.MemFS, keepPercent int, rng *rand.Rand) wreck {
	w := wreck{last: Seq(p.last.Load()), snapshot: Seq(p.snapshot.Load())}
	w.fs = fs.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: keepPercent, RNG: rng})
	return w
}

func (w wreck) requireRecovery(t *testing.T) {
	t.Helper()
	j, err := tryOpen(memDir, setup{FS: w.fs})
	require.NoError(t, err)
	requireHistory(t, j, w.last)
	seqs, err := j.Snapshots()
	require.NoError(t, err)
	if w.snapshot > 0 {
		require.Contains(t, seqs, w.snapshot)
	}
	for _, seq := range seqs {
		requireSnapshot(t, j, seq, noise(seq, lifeSnapshotBytes))
	}
	require.NoError(t, appendNext(j, 10))
	require.NoError(t, j.Close())
}

func isSync(op errorfs.Op) bool {
	return op.Kind == errorfs.OpFileSync || op.Kind == errorfs.OpFileSyncData || op.Kind == errorfs.OpFileSyncTo
}

func isChange(op errorfs.Op) bool {
	return op.Kind.ReadOrWrite() == errorfs.OpIsWrite && op.Kind != errorfs.OpFileClose
}

// wrecks crashes run before each change that it makes to fs.
func (p *promises) wrecks(fs *vfs.MemFS, keepPercent int, run func(vfs.FS)) []wreck {
	var mu sync.Mutex
	var found []wreck
	rng := rand.New(rand.NewPCG(1, uint64(keepPercent)))
	run(faultfs.Wrap(fs, func(op errorfs.Op) error {
		if isChange(op) {
			mu.Lock()
			defer mu.Unlock()
			found = append(found, p.wreck(fs, keepPercent, rng))
		}
		return nil
	}))
	return append(found, p.wreck(fs, keepPercent, rng))
}

func TestCrashAtEveryStepLosesNothingAcknowledged(t *testing.T) {
	for name, keepPercent := range map[string]int{"unsynced dropped": 0, "half dropped": 50} {
		t.Run(name, func(t *testing.T) {
			var p promises
			wrecks := p.wrecks(vfs.NewCrashableMem(), keepPercent, func(fs vfs.FS) { require.NoError(t, p.live(fs)) })
			require.Greater(t, len(wrecks), 100)
			for i := 0; i < len(wrecks); i += sweepStride {
				wrecks[i].requireRecovery(t)
			}
		})
	}
}

func TestCrashDuringRecoveryLosesNothingAcknowledged(t *testing.T) {
	var p promises
	first := p.wrecks(vfs.NewCrashableMem(), 60, func(fs vfs.FS) { require.NoError(t, p.live(fs)) })
	for i := 5; i < len(first); i += 19 {
		p.last.Store(uint64(first[i].last))
		p.snapshot.Store(uint64(first[i].snapshot))
		second := p.wrecks(first[i].fs, 60, func(fs vfs.FS) {
			require.NoError(t, mustOpen(t, memDir, setup{FS: fs}).Close())
		})
		for k := i % 2; k < len(second); k += 2 * sweepStride {
			second[k].requireRecovery(t)
		}
	}
}

// Pebble's file system drops whole pages, so tearing is done here: every slot with an unsynced
// change is spoilt, at the worst moment, which is during a sync with another write beside it.
func TestTornMarkAlwaysLeavesASoundSlot(t *testing.T) {
	fs := vfs.NewCrashableMem()
	require.NoError(t, mustOpen(t, memDir, setup{FS: fs}).Close())
	path := fs.PathJoin(memDir, markName)
	file, err := fs.OpenReadWrite(path, vfs.WriteCategoryUnspecified)
	require.NoError(t, err)
	var m markFile
	var written, synced uint64
	advance := func() {
		written++
		require.NoError(t, m.advance(reach{tail: Point{Index: written}}))
	}
	m.file = errorfs.WrapFile(file, errorfs.InjectorFunc(func(op errorfs.Op) error {
		if !isSync(op) {
			return nil
		}
		advance()
		crashed := fs.CrashClone(vfs.CrashCloneCfg{})
		cached, err := fs.UnsafeGetFileDataBuffer(path)
		require.NoError(t, err)
		stored, err := crashed.UnsafeGetFileDataBuffer(path)
		require.NoError(t, err)
		for i := range stored {
			if stored[i] != cached[i] {
				stored[i] ^= 0xff
			}
		}
		mark, _, err := readMark(crashed, memDir)
		require.NoError(t, err)
		require.GreaterOrEqual(t, mark.tail.Index, synced)
		return nil
	}))
	for range 2 * slotCount {
		advance()
		before := written
		require.NoError(t, m.sync())
		synced = before
	}
}
