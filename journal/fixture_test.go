package journal

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/tuning"
)

const (
	memDir = "/data/journal"
	// perBatch is the number of commands in each batch that grow appends.
	perBatch = 3
)

// sweepStride is how far apart the steps are at which a crash or failure is tried.
var sweepStride = 1

// noise returns size bytes that depend only on seed.
func noise(seed Seq, size int) []byte {
	var key [32]byte
	be.PutUint64(key[:], uint64(seed))
	data := make([]byte, size)
	_, _ = rand.NewChaCha8(key).Read(data)
	return data
}

// setup is Options with its placement spelt out.
type setup struct {
	FS              vfs.FS
	ReadOnly, Small bool
}

func (s setup) options() Options {
	o := tuning.OnFS(s.FS, Options{ReadOnly: s.ReadOnly})
	if s.Small {
		o = tuning.Small(o)
	}
	return o
}

func tryOpen(dir string, s setup) (*Journal, error) { return Open(dir, s.options()) }

func mustOpen(t testing.TB, dir string, o setup) *Journal {
	t.Helper()
	j, err := tryOpen(dir, o)
	require.NoError(t, err)
	t.Cleanup(func() { _ = j.Close() })
	return j
}

func appendNext(j *Journal, size int) error {
	first := j.Last() + 1
	return j.Append(first, perBatch, noise(first, size))
}

func grow(t testing.TB, j *Journal, batches, size int) {
	t.Helper()
	for range batches {
		require.NoError(t, appendNext(j, size))
	}
}

// readBack compares every batch with what appendNext wrote, up to the first error.
func readBack(t testing.TB, j *Journal) (last Seq, _ error) {
	t.Helper()
	for b, err := range j.Batches(1) {
		if err != nil {
			return last, err
		}
		require.NotEmpty(t, b.Data)
		require.Equal(t, Batch{1, uint64(last/perBatch) + 1, last + 1, perBatch, noise(last+1, len(b.Data))}, b)
		last += perBatch
	}
	return last, nil
}

// requireHistory demands a sound history of at least the acknowledged commands.
func requireHistory(t testing.TB, j *Journal, acknowledged Seq) {
	t.Helper()
	last, err := readBack(t, j)
	require.NoError(t, err)
	require.Equal(t, j.Last(), last)
	require.GreaterOrEqual(t, last, acknowledged)
	require.NoError(t, j.Check())
}

func requireDamage(t testing.TB, err error, seq Seq) {
	t.Helper()
	var damage *DamageError
	require.ErrorAs(t, err, &damage)
	require.Equal(t, seq, damage.Seq, "%v", err)
}

// tamper changes the store behind the journal's back.
func tamper(t testing.TB, fs vfs.FS, fill func(*pebble.Batch) error) {
	t.Helper()
	s, err := directory{fs: fs, path: memDir}.openStore(writeAccess)
	require.NoError(t, err)
	require.NoError(t, s.apply(pebble.Sync, fill))
	require.NoError(t, s.db.Flush())
	require.NoError(t, s.close())
}

// image is the contents of a real directory, by file name.
type image map[string][]byte

func capture(t testing.TB, dir string) image {
	t.Helper()
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	files := image{}
	for _, e := range entries {
		contents, err := os.ReadFile(filepath.Join(dir, e.Name()))
		if !os.IsNotExist(err) { // Pebble deletes obsolete files in the background
			require.NoError(t, err)
			files[e.Name()] = contents
		}
	}
	return files
}

func (files image) restore(t testing.TB) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, contents := range files {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), contents, 0o600))
	}
	return dir
}
