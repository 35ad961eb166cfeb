package journal

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/faultfs"
	"github.com/tenor/tenor/internal/store/tuning"
)

func TestLocking(t *testing.T) {
	for name, fs := range map[string]vfs.FS{"disk": nil, "memory": vfs.NewMem()} {
		t.Run(name, func(t *testing.T) {
			dir, writing, reading := t.TempDir(), setup{FS: fs}, setup{FS: fs, ReadOnly: true}
			writer := mustOpen(t, dir, writing)
			grow(t, writer, 1, 10)
			_, err := tryOpen(dir, writing)
			require.ErrorIs(t, err, ErrLocked)
			_, err = salvage(dir, reading.options())
			require.ErrorIs(t, err, ErrLocked)
			reader := mustOpen(t, dir, reading)
			require.NoError(t, writer.Close())
			grow(t, mustOpen(t, dir, writing), 1, 10)
			assert.Equal(t, Seq(perBatch), reader.Last())
			requireHistory(t, reader, perBatch)
			requireHistory(t, mustOpen(t, dir, reading), 2*perBatch)
		})
	}
}

const writerDirVariable = "TENOR_JOURNAL_TEST_WRITER"

// TestMain also serves as the process that TestKilledWriter kills.
func TestMain(m *testing.M) {
	dir := os.Getenv(writerDirVariable)
	if dir == "" {
		os.Exit(m.Run())
	}
	j, err := tryOpen(dir, setup{})
	for err == nil {
		if err = appendNext(j, 3000); err == nil {
			_, err = fmt.Println(j.Last())
		}
	}
	panic(err)
}

func TestKilledWriter(t *testing.T) {
	dir := t.TempDir()
	for range 3 {
		writer := exec.CommandContext(t.Context(), os.Args[0])
		writer.Env = append(os.Environ(), writerDirVariable+"="+dir)
		stdout, err := writer.StdoutPipe()
		require.NoError(t, err)
		stderr, err := writer.StderrPipe()
		require.NoError(t, err)
		require.NoError(t, writer.Start())

		var acknowledged Seq
		for lines, n := bufio.NewScanner(stdout), 0; lines.Scan(); n++ {
			_, err := fmt.Sscan(lines.Text(), &acknowledged)
			require.NoError(t, err)
			if n == 150 {
				_, err = tryOpen(dir, setup{})
				require.ErrorIs(t, err, ErrLocked)
				require.NoError(t, writer.Process.Kill())
			}
		}
		logged, err := io.ReadAll(stderr)
		require.NoError(t, err)
		require.Empty(t, string(logged))
		require.ErrorContains(t, writer.Wait(), "killed")

		j := mustOpen(t, dir, setup{ReadOnly: true})
		requireHistory(t, j, acknowledged)
		require.NoError(t, j.Close())
	}
}

func TestReadOnlyChangesNothing(t *testing.T) {
	files := specimens(t)["copied while open"]
	dir := files.restore(t)
	paths, err := filepath.Glob(filepath.Join(dir, "*"))
	require.NoError(t, err)
	paths = append(paths, dir)
	longAgo := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	for _, path := range paths {
		require.NoError(t, os.Chtimes(path, longAgo, longAgo))
		require.NoError(t, os.Chmod(path, 0o500))
	}
	t.Cleanup(func() { require.NoError(t, os.Chmod(dir, 0o700)) })
	// Permissions do not bind root, so attempts are caught as well.
	watched := faultfs.Wrap(vfs.Default, func(op errorfs.Op) error {
		assert.False(t, isChange(op), "%+v", op)
		return nil
	})

	j := mustOpen(t, dir, setup{FS: watched, ReadOnly: true})
	requireHistory(t, j, sweepLast)
	requireSnapshot(t, j, 2, noise(2, 300))
	for _, err := range []error{appendNext(j, 1), j.PutCheckpoint(Checkpoint{1, 1}), j.PutSnapshot(1, bytes.NewReader(nil))} {
		assert.ErrorIs(t, err, ErrReadOnly)
	}
	require.NoError(t, j.Close())

	assert.Equal(t, files, capture(t, dir))
	for _, path := range paths {
		info, err := os.Stat(path)
		require.NoError(t, err)
		assert.True(t, info.ModTime().Equal(longAgo), path)
	}
}

func TestReadOnlyFindsNoJournal(t *testing.T) {
	absent := filepath.Join(t.TempDir(), "absent")
	for _, dir := range []string{absent, t.TempDir(), image{"notes.txt": nil}.restore(t), image{draftName: nil}.restore(t)} {
		_, err := tryOpen(dir, setup{ReadOnly: true})
		assert.ErrorIs(t, err, ErrNotFound)
	}
	assert.NoDirExists(t, absent)
}

func TestOtherDirectoriesAreLeftAlone(t *testing.T) {
	otherStore := t.TempDir()
	db, err := pebble.Open(otherStore, tuning.Options(nil))
	require.NoError(t, err)
	require.NoError(t, db.Close())
	documents := image{"server.log": []byte("text")}.restore(t)
	for _, dir := range []string{otherStore, documents} {
		before := capture(t, dir)
		_, err := tryOpen(dir, setup{})
		assert.ErrorContains(t, err, "not a journal and is not empty")
		assert.Equal(t, before, capture(t, dir))
	}
	_, err = tryOpen(filepath.Join(documents, "server.log"), setup{})
	assert.ErrorContains(t, err, "this is a file")
	_, err = tryOpen("", setup{})
	assert.ErrorContains(t, err, "no directory")
}

func TestNewJournalOnItsOwnVolumeIsSmall(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(dir, "lost+found"), 0o700))
	grow(t, mustOpen(t, dir, setup{}), 10, 100)
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	var used int64
	for _, e := range entries {
		if info, err := e.Info(); err == nil {
			used += info.Sys().(*syscall.Stat_t).Blocks * 512
		}
	}
	assert.Less(t, used, int64(1<<20))
}

func TestNewerFormatsAreRefused(t *testing.T) {
	for want, upgrade := range map[string]func(image){
		"version 2, and this release reads up to version 1": func(files image) {
			s := (*slot)(files[markName][slotStride:])
			be.PutUint32(s[12:], 2)
			be.PutUint32(s[:], checksum(nil, s[checksumSize:]))
		},
		// Pebble makes a new marker before it removes the old.
		"version 25, and this release reads up to version 24":  func(files image) { files["marker.format-version.000099.025"] = []byte{} },
		"version 999, and this release reads up to version 24": func(files image) { files["marker.format-version.000099.999"] = []byte{} },
	} {
		files := specimens(t)["closed"]
		upgrade(files)
		dir := files.restore(t)
		_, writing := Open(dir, Options{})
		_, reading := Open(dir, Options{ReadOnly: true})
		_, salvaging := Salvage(dir)
		for _, err := range []error{writing, reading, salvaging} {
			assert.ErrorIs(t, err, ErrNewerFormat)
			assert.ErrorContains(t, err, want)
			assert.NotErrorAs(t, err, new(*DamageError))
		}
		assert.Equal(t, files, capture(t, dir))
	}
}

func TestAJournalThatVetRefusesIsLeftAsItWas(t *testing.T) {
	files, refusal := specimens(t)["copied while open"], errors.New("not this one")
	dir := files.restore(t)
	for _, readOnly := range []bool{false, true} {
		_, err := Open(dir, Options{ReadOnly: readOnly, Vet: func(j *Journal) error {
			requireHistory(t, j, sweepLast)
			assert.ErrorIs(t, appendNext(j, 1), ErrReadOnly)
			return refusal
		}})
		assert.ErrorIs(t, err, refusal)
		assert.Equal(t, files, capture(t, dir))
	}
	grow(t, mustOpen(t, dir, setup{}), 1, 1) // so the lock was released
}

func TestMarkIsSyncedWithoutClosing(t *testing.T) {
	fs := vfs.NewCrashableMem()
	j := mustOpen(t, memDir, setup{FS: fs})
	for range slotCount + 1 {
		grow(t, j, 2, 10)
		require.Eventually(t, func() bool {
			mark, _, err := readMark(fs.CrashClone(vfs.CrashCloneCfg{}), memDir)
			return err == nil && mark.tail.Last == j.Last()
		}, time.Minute, 5*time.Millisecond)
	}
}
