package journal

import (
	"bytes"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func requireSnapshot(t *testing.T, j *Journal, seq Seq, want []byte) {
	t.Helper()
	got, err := j.Snapshot(seq)
	require.NoError(t, err)
	require.Equal(t, want, got)
}

func countChunks(t *testing.T, j *Journal) (n int) {
	t.Helper()
	require.NoError(t, j.store.scan(chunkSpace.key(), chunkSpace.end(), func(_, _ []byte) (bool, error) {
		n++
		return true, nil
	}))
	return n
}

func TestSnapshotsKeepTheNewestFour(t *testing.T) {
	o := setup{FS: vfs.NewMem()}
	j := mustOpen(t, memDir, o)
	grow(t, j, 3, 10)
	sizes := map[Seq]int{1: 10, 2: 10, 3: 10, 4: 0, 5: chunkBytes, 6: chunkBytes + 1, 7: 3*chunkBytes - 1}
	require.NoError(t, j.PutSnapshot(6, bytes.NewReader(noise(99, 5*chunkBytes))))
	for _, seq := range []Seq{2, 3, 7, 4, 5, 6, 1} {
		require.NoError(t, j.PutSnapshot(seq, bytes.NewReader(noise(seq, sizes[seq]))))
	}
	require.ErrorContains(t, j.PutSnapshot(10, bytes.NewReader(nil)), "beyond the last command")
	require.NoError(t, j.Close())

	j = mustOpen(t, memDir, o)
	seqs, err := j.Snapshots()
	require.NoError(t, err)
	require.Equal(t, []Seq{4, 5, 6, 7}, seqs)
	for _, seq := range seqs {
		requireSnapshot(t, j, seq, noise(seq, sizes[seq]))
	}
	_, err = j.Snapshot(3)
	assert.ErrorIs(t, err, ErrNoSnapshot)
	assert.Equal(t, 0+1+2+3, countChunks(t, j))
}

func TestAbandonedChunksArePruned(t *testing.T) {
	j := mustOpen(t, memDir, setup{FS: vfs.NewMem()})
	grow(t, j, 1, 10)
	require.NoError(t, j.PutSnapshot(1, bytes.NewReader(noise(1, 10))))
	require.NoError(t, j.store.writeChunks(&snapshotHeader{generation: 2}, bytes.NewReader(noise(2, 3*chunkBytes)), j.unhurried))
	require.NoError(t, j.PutSnapshot(3, bytes.NewReader(noise(3, 10))))
	assert.Equal(t, 2, countChunks(t, j))
	requireSnapshot(t, j, 1, noise(1, 10))
	requireSnapshot(t, j, 3, noise(3, 10))
}

func TestDamagedSnapshotIsRefusedAndTheRestStands(t *testing.T) {
	key := chunkSpace.key(2, 1)
	for name, spoil := range map[string]func(*pebble.Batch) error{
		"missing chunk":  func(b *pebble.Batch) error { return b.Delete(key, nil) },
		"altered chunk":  func(b *pebble.Batch) error { return b.Set(key, noise(0, chunkBytes+checksumSize), nil) },
		"resealed chunk": func(b *pebble.Batch) error { return b.Set(key, seal(key, noise(0, chunkBytes)), nil) },
	} {
		t.Run(name, func(t *testing.T) {
			o := setup{FS: vfs.NewMem()}
			j := mustOpen(t, memDir, o)
			grow(t, j, 1, 10)
			require.NoError(t, j.PutSnapshot(1, bytes.NewReader(noise(1, 10))))
			require.NoError(t, j.PutSnapshot(3, bytes.NewReader(noise(3, 3*chunkBytes))))
			require.NoError(t, j.Close())
			tamper(t, o.FS, spoil)

			j = mustOpen(t, memDir, o)
			_, err := j.Snapshot(3)
			requireDamage(t, err, 3)
			requireSnapshot(t, j, 1, noise(1, 10))
			requireHistory(t, j, 3)
		})
	}
}
