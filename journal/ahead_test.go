package journal

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/faultfs"
	"github.com/tenor/tenor/internal/store/tuning"
)

func withRoom(fs vfs.FS, bytes int64) setup {
	quota := &faultfs.Quota{FS: fs, Dir: memDir}
	quota.Bytes.Store(bytes)
	return setup{FS: quota}
}

// zerosAhead returns how many zeros the newest log ends with.
func zerosAhead(t *testing.T, fs vfs.FS) int {
	names, err := directory{fs: fs, path: memDir}.newestFirst()
	require.NoError(t, err)
	f, err := fs.Open(fs.PathJoin(memDir, names[slices.IndexFunc(names, isLog)]))
	require.NoError(t, err)
	defer func() { _ = f.Close() }()
	log, err := io.ReadAll(f)
	require.NoError(t, err)
	return len(log) - len(bytes.TrimRight(log, "\x00"))
}

func TestALogHasZerosAheadOnlyWhereTheyPay(t *testing.T) {
	for name, c := range map[string]struct {
		room        int64
		batch       int
		least, most int
	}{
		"small batches":      {1 << 30, 100, tuning.LeastAhead / 2, 2 * tuning.LeastAhead},
		"large batches":      {1 << 30, tuning.BulkBytes, 0, fragmentHeaderSize},
		"a nearly full disk": {3 << 20, 100, 0, fragmentHeaderSize},
	} {
		t.Run(name, func(t *testing.T) {
			fs := vfs.NewMem()
			grow(t, mustOpen(t, memDir, withRoom(fs, c.room)), 3, c.batch)
			assert.IsNonDecreasing(t, []int{c.least, zerosAhead(t, fs), c.most})
		})
	}
}

func TestACrashAmongZerosLosesNothing(t *testing.T) {
	fs, random := vfs.NewCrashableMem(), rand.New(rand.NewPCG(1, 2))
	j := mustOpen(t, memDir, withRoom(fs, 1<<30))
	for range 12 {
		grow(t, j, 40, 1+random.IntN(4000))
		crashed := fs.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 50, RNG: random})
		for _, o := range []setup{{FS: fs, ReadOnly: true}, withRoom(crashed, 1<<30)} {
			opened := mustOpen(t, memDir, o)
			requireHistory(t, opened, j.Last())
			require.NoError(t, opened.Close())
		}
		require.NoError(t, j.Reread(func(int) error { return nil }))
	}
}
