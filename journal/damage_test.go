package journal

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/tuning"
)

const (
	sweepBatchBytes = 200
	sweepLast       = 4 * 3 * perBatch
	sweepPlaces     = 9 // in each file
)

// specimens returns one journal as copied while open and after closing. It has batches in several
// tables and in the log, and a manifest with several edits.
func specimens(t *testing.T) map[string]image {
	dir := t.TempDir()
	j := mustOpen(t, dir, setup{})
	grow(t, j, 3, sweepBatchBytes)
	require.NoError(t, j.PutCheckpoint(Checkpoint{2, 22}))
	require.NoError(t, j.PutSnapshot(2, bytes.NewReader(noise(2, 300))))
	require.NoError(t, j.Close())
	j = mustOpen(t, dir, setup{})
	for range 2 {
		grow(t, j, 3, sweepBatchBytes)
		require.NoError(t, j.store.db.Flush())
	}
	grow(t, j, 3, sweepBatchBytes)
	open := capture(t, dir)
	require.NoError(t, j.Close())
	return map[string]image{"copied while open": open, "closed": capture(t, dir)}
}

func (files image) with(name string, contents []byte) image {
	changed := maps.Clone(files)
	changed[name] = contents
	return changed
}

func (files image) without(drop func(name string) bool) image {
	changed := maps.Clone(files)
	maps.DeleteFunc(changed, func(name string, _ []byte) bool { return drop(name) })
	return changed
}

func (files image) flipped(name string, offset int) image {
	contents := bytes.Clone(files[name])
	contents[offset] ^= 0x10
	return files.with(name, contents)
}

// injuries yields copies of files in which name is deleted, cut or has a byte flipped.
func (files image) injuries(name string) iter.Seq2[string, image] {
	return func(yield func(string, image) bool) {
		if !yield("deleted", files.without(func(n string) bool { return n == name })) {
			return
		}
		size := len(files[name])
		for i := range min(sweepPlaces, size) {
			at := i * (size - 1) / (sweepPlaces - 1)
			if !yield(fmt.Sprint("flipped at ", at), files.flipped(name, at)) ||
				!yield(fmt.Sprint("cut at ", at), files.with(name, files[name][:at])) {
				return
			}
		}
	}
}

// firstLost returns the first command whose batch's bytes appear in no file, or the one after last.
func (files image) firstLost(size int, last Seq) Seq {
	all := bytes.Join(slices.Collect(maps.Values(files)), nil)
	first := Seq(1)
	for first <= last && bytes.Contains(all, noise(first, size)) {
		first += perBatch
	}
	return first
}

// examine demands the whole history or a DamageError, which it returns.
func examine(t *testing.T, files image, last Seq) *DamageError {
	t.Helper()
	dir := files.restore(t)
	var damage *DamageError
	j, err := tryOpen(dir, setup{})
	if err != nil {
		require.ErrorAs(t, err, &damage)
		require.Equal(t, files, capture(t, dir), "a refusal changed the directory")
		_, err = tryOpen(dir, setup{ReadOnly: true})
		requireDamage(t, err, damage.Seq)
		return damage
	}
	defer func() { _ = j.Close() }()
	require.Equal(t, last, j.Last())
	read, err := readBack(t, j)
	if err == nil {
		require.Equal(t, last, read)
		require.NoError(t, j.Check())
		return nil
	}
	requireDamage(t, err, read+1)
	requireDamage(t, j.Check(), read+1)
	damage, _ = errors.AsType[*DamageError](err)
	return damage
}

func TestAnyInjuryLeavesTheWholeHistoryOrIsReported(t *testing.T) {
	for state, files := range specimens(t) {
		for name := range files {
			t.Run(state+"/"+name, func(t *testing.T) {
				t.Parallel()
				for injury, injured := range files.injuries(name) {
					t.Run(injury, func(t *testing.T) {
						if damage := examine(t, injured, sweepLast); damage != nil {
							assert.LessOrEqual(t, damage.Seq, injured.firstLost(sweepBatchBytes, sweepLast), "trusts too much")
							assert.GreaterOrEqual(t, damage.Seq, files.with(name, nil).firstLost(sweepBatchBytes, sweepLast), "blames another file")
						}
					})
				}
			})
		}
	}
}

// holder returns the file and offset of the middle of the batch that starts at first.
func (files image) holder(t *testing.T, suffix string, first Seq, size int) (name string, offset int) {
	for name, contents := range files {
		if at := bytes.Index(contents, noise(first, size)); at >= 0 && strings.HasSuffix(name, suffix) {
			return name, at + size/2
		}
	}
	require.FailNow(t, "no file holds the batch")
	return "", 0
}

func TestDamageIsNamedExactly(t *testing.T) {
	for state, files := range specimens(t) {
		log, inLast := files.holder(t, logSuffix, 34, sweepBatchBytes)
		_, inLog := files.holder(t, logSuffix, 31, sweepBatchBytes)
		table, inTable := files.holder(t, tableSuffix, 10, sweepBatchBytes)
		for name, c := range map[string]struct {
			files image
			want  Seq
		}{
			"last batch flipped":       {files.flipped(log, inLast), 34},
			"log flipped":              {files.flipped(log, inLog), 31},
			"log cut":                  {files.with(log, files[log][:inLog]), 31},
			"log deleted":              {files.without(func(n string) bool { return n == log }), 28},
			"table flipped":            {files.flipped(table, inTable), 10},
			"table deleted":            {files.without(func(n string) bool { return n == table }), 10},
			"only the mark left":       {files.without(func(n string) bool { return n != markName }), 1},
			"mark deleted":             {files.without(func(n string) bool { return n == markName }), 37},
			"mark emptied":             {files.with(markName, []byte{}), 37},
			"mark replaced by a draft": {files.with(draftName, emptyMark()).without(func(n string) bool { return n == markName }), 37},
		} {
			t.Run(state+"/"+name, func(t *testing.T) {
				damage := examine(t, c.files, sweepLast)
				require.NotNil(t, damage)
				assert.Equal(t, c.want, damage.Seq, "%v", damage)
			})
		}
	}
}

func TestDamageInsideALargeTableIsNamedExactly(t *testing.T) {
	const size = 1 << 20
	dir := t.TempDir()
	j := mustOpen(t, dir, setup{})
	grow(t, j, 5, size)
	require.NoError(t, j.Close())
	require.NoError(t, mustOpen(t, dir, setup{}).Close())
	files := capture(t, dir)
	damage := examine(t, files.flipped(files.holder(t, tableSuffix, 7, size)), 15)
	require.NotNil(t, damage)
	assert.Equal(t, Seq(7), damage.Seq)
	assert.ErrorIs(t, damage, tuning.ErrBlockChecksum, "Pebble was left to search for the flipped bit")
}

func TestDamageThatPebbleNoticesInItsLogIsNamedExactly(t *testing.T) {
	const size = 1000
	dir := t.TempDir()
	j := mustOpen(t, dir, setup{})
	grow(t, j, 120, size)
	files := capture(t, dir)
	damage := examine(t, files.flipped(files.holder(t, logSuffix, 7, size)), j.Last())
	require.NotNil(t, damage)
	assert.Equal(t, Seq(7), damage.Seq)
	assert.True(t, pebble.IsCorruptionError(damage.Err), "%v", damage)
}

func TestTornWriteThatWasNeverAcknowledgedIsNotDamage(t *testing.T) {
	dir := t.TempDir()
	j := mustOpen(t, dir, setup{})
	grow(t, j, 2, 100)
	mark := capture(t, dir)[markName]
	grow(t, j, 1, 100)
	files := capture(t, dir).with(markName, mark)
	log, at := files.holder(t, logSuffix, 7, 100)
	assert.Nil(t, examine(t, files.with(log, files[log][:at]), 6))
	assert.Nil(t, examine(t, files.flipped(log, at), 6))
	assert.Nil(t, examine(t, files, 9))
}

func TestClosedMarkStillGuardsTheTailWithAnySlotSpoilt(t *testing.T) {
	files := specimens(t)["closed"]
	log, at := files.holder(t, logSuffix, 34, sweepBatchBytes)
	for i := range slotCount {
		spoilt := files.flipped(markName, i*slotStride+20)
		assert.Nil(t, examine(t, spoilt, sweepLast))
		assert.NotNil(t, examine(t, spoilt.flipped(log, at), sweepLast))
	}
}

func TestAlteredBatchIsCaughtWhenPebbleSeesNothingWrong(t *testing.T) {
	forged := func(first Seq) func(*pebble.Batch, []record) error {
		return func(b *pebble.Batch, history []record) error {
			r := history[first/perBatch]
			r.Data = []byte("forged")
			key, value := r.encoded()
			return b.Set(key, value, nil)
		}
	}
	second := position{4, 2}.key()
	for name, c := range map[string]struct {
		spoil func(*pebble.Batch, []record) error
		want  Seq
	}{
		"removed":           {func(b *pebble.Batch, _ []record) error { return b.Delete(second, nil) }, 4},
		"overwritten":       {func(b *pebble.Batch, _ []record) error { return b.Set(second, noise(0, 80), nil) }, 4},
		"forged":            {forged(4), 4},
		"forged at the end": {forged(10), 10},
	} {
		t.Run(name, func(t *testing.T) {
			o := setup{FS: vfs.NewMem()}
			j := mustOpen(t, memDir, o)
			grow(t, j, 4, 10)
			var history []record
			for r, err := range j.store.records(origin, 4) {
				require.NoError(t, err)
				history = append(history, r)
			}
			require.NoError(t, j.Close())
			tamper(t, o.FS, func(b *pebble.Batch) error { return c.spoil(b, history) })
			j, err := tryOpen(memDir, o)
			if err == nil {
				err = j.Check()
				require.NoError(t, j.Close())
			}
			requireDamage(t, err, c.want)
		})
	}
}
