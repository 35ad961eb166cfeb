package journal

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func unpaced(int) error { return nil }

// spoil alters a running journal's files wherever they hold some bytes.
func spoil(t *testing.T, dir string, held []byte) {
	for name, contents := range capture(t, dir) {
		if at := bytes.Index(contents, held); at >= 0 {
			f, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY, 0)
			require.NoError(t, err)
			_, err = f.WriteAt([]byte{^held[0]}, int64(at))
			require.NoError(t, err)
			require.NoError(t, f.Close())
		}
	}
}

func TestRereadFindsDamageThatMemoryHides(t *testing.T) {
	for name, damaged := range map[string]Seq{"table": 3*perBatch + 1, "snapshot": 5, "log": 12*perBatch + 1} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			j := mustOpen(t, dir, setup{})
			grow(t, j, 10, 40_000)
			require.NoError(t, j.PutSnapshot(5, bytes.NewReader(noise(5, 1000))))
			require.NoError(t, j.Close())
			j = mustOpen(t, dir, setup{})
			grow(t, j, 5, 10_000)
			require.NoError(t, j.Check())
			var read int
			require.NoError(t, j.Reread(func(bytes int) error { read += bytes; return nil }))
			assert.Greater(t, read, 450_000)
			require.ErrorIs(t, j.Reread(func(int) error { return context.Canceled }), context.Canceled)

			spoil(t, dir, noise(damaged, 32))
			requireDamage(t, j.Reread(unpaced), damaged)
			require.NoError(t, appendNext(j, 10), "it goes on")
		})
	}
}

func TestRereadFollowsTheHashChain(t *testing.T) {
	j := mustOpen(t, t.TempDir(), setup{})
	grow(t, j, 10, 100)
	third, err := j.PointAt(3)
	require.NoError(t, err)
	forged := record{Batch{third.Term, 4, third.Last + 1, perBatch, []byte("another history")}, third.Hash}
	b := j.store.db.NewBatch()
	require.NoError(t, errors.Join(forged.addTo(b), b.Commit(nil), j.store.db.Flush()))
	requireDamage(t, j.Reread(unpaced), forged.First)
}

func TestRereadTakesNoChangeForDamage(t *testing.T) {
	j := mustOpen(t, t.TempDir(), setup{Small: true})
	grow(t, j, 40, 10_000)
	for range 5 {
		var steps int
		require.NoError(t, j.Reread(func(int) error {
			if steps++; steps%8 != 1 {
				return nil
			}
			grow(t, j, 15, 10_000)
			return j.Trim(j.Committed().Index-30, []byte("state"))
		}))
	}
}
