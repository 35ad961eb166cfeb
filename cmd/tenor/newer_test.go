package main

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

// later changes a stopped venue's directory as a later release might have.
type later func(t *testing.T, dir string)

func laterInJournal(write func(*journal.Journal) error) later {
	return func(t *testing.T, dir string) {
		j, err := journal.Open(dir, journal.Options{})
		require.NoError(t, err)
		require.NoError(t, write(j))
		require.NoError(t, j.Close())
	}
}

func appendCommand(j *journal.Journal, command []byte) error {
	le, record := binary.LittleEndian, append(message.Origin{}.Append(nil), command...)
	const in2030 = 1_900_000_000e9
	batch := append(le.AppendUint64(le.AppendUint32(le.AppendUint64(nil, in2030), uint32(len(record))), in2030), record...)
	return j.Append(j.Last()+1, 1, batch)
}

// laterCommand has a checkpoint that this release's refusal of it would miss.
func laterCommand(command ...byte) later {
	return laterInJournal(func(j *journal.Journal) error {
		if err := appendCommand(j, command); err != nil {
			return err
		}
		return j.PutCheckpoint(journal.Checkpoint{Seq: j.Last(), Digest: 1})
	})
}

func editFile(t *testing.T, path string, edit func([]byte)) {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	edit(data)
	require.NoError(t, os.WriteFile(path, data, 0o600))
}

func putChecksum(at, of []byte) {
	binary.BigEndian.PutUint32(at, crc32.Checksum(of, crc32.MakeTable(crc32.Castagnoli)))
}

func contentsOf(t *testing.T, dir string) map[string]string {
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		require.NoError(t, err)
		files[entry.Name()] = string(data)
	}
	return files
}

// requireRefusedAsNewer runs each line of arguments, in which DIR is dir and NEW a new directory.
func requireRefusedAsNewer(t *testing.T, dir, sign string, lines ...string) {
	requireRefusedAsNewerBy(t, "tenor", dir, sign, lines...)
}

func requireRefusedAsNewerBy(t *testing.T, program, dir, sign string, lines ...string) {
	before := contentsOf(t, dir)
	for _, line := range lines {
		args := strings.Fields(line)
		for i := range args {
			args[i] = strings.NewReplacer("DIR", dir, "NEW", filepath.Join(t.TempDir(), "new")).Replace(args[i])
		}
		_, complaint, err := runProgram(program, "", args...)
		require.Error(t, err, line)
		assert.Contains(t, complaint, "written by a newer Tenor", line)
		assert.Contains(t, complaint, sign, line)
		assert.NotRegexp(t, `is damaged|tenor mend|tenor cut`, complaint, line)
		require.Equal(t, before, contentsOf(t, dir), line)
	}
}

func TestWhatANewerTenorWroteIsRefused(t *testing.T) {
	const (
		scenario = "../../examples/first-trade.jsonl"
		versions = "its format is version 2, and this release reads up to version 1"
		run      = "run --data DIR " + scenario
		serve    = "serve --data DIR --listen 127.0.0.1:0"
		verify   = "verify --data DIR"
		replay   = "replay --data DIR"
		restore  = "restore --from DIR --to NEW"
	)
	original := t.TempDir()
	succeed(t, "", "run", "--data", original, scenario)
	for name, c := range map[string]struct {
		write later
		sign  string
		lines []string
	}{
		"journal": {func(t *testing.T, dir string) {
			editFile(t, filepath.Join(dir, "HIGHWATER"), func(slot []byte) { slot[15] = 2; putChecksum(slot, slot[4:256]) })
		}, versions, []string{serve, verify, "mend --data DIR --to NEW"}},
		"snapshot": {laterInJournal(func(j *journal.Journal) error {
			return j.PutSnapshot(j.Last(), bytes.NewReader([]byte{2}))
		}), versions, []string{run, verify, restore}},
		"cluster state": {laterInJournal(func(j *journal.Journal) error {
			return j.Store(nil, []byte(`{"version":2,"node":"now a name"}`))
		}), versions, []string{serve, "cluster promote --data DIR --accept-loss"}},
		"command":            {laterCommand(0xff), "255", []string{run, serve, replay, verify, restore, "report trades --data DIR"}},
		"field of a command": {laterCommand(append(new(message.Tick).Append(nil)[:1], 1)...), "tick", []string{verify}},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			require.NoError(t, os.CopyFS(dir, os.DirFS(original)))
			c.write(t, dir)
			requireRefusedAsNewer(t, dir, c.sign, c.lines...)
		})
	}
	for name, lines := range map[string][]string{
		"HEAD":       {restore, "backup --data " + original + " --to DIR"},
		"*.segment":  {restore, verify},
		"*.snapshot": {restore, verify},
	} {
		t.Run("backup's "+name, func(t *testing.T) {
			dir := t.TempDir()
			succeed(t, "", "backup", "--data", original, "--to", dir)
			paths, err := filepath.Glob(filepath.Join(dir, name))
			require.NoError(t, err)
			editFile(t, paths[0], func(prefix []byte) { prefix[11] = 2; putChecksum(prefix[29:], prefix[:29]) })
			requireRefusedAsNewer(t, dir, versions, lines...)
		})
	}
}
