package fix

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/stretchr/testify/require"
)

func filesIn(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	require.NoError(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		var content []byte
		if err == nil && !entry.IsDir() {
			content, err = os.ReadFile(path)
		}
		files[path] = string(content)
		return err
	}))
	return files
}

func TestADirectoryThatCannotBeReadIsRefusedAndLeftAlone(t *testing.T) {
	config := Config{Dir: filepath.Join(t.TempDir(), "new"), Address: "127.0.0.1:0"}
	g, err := Listen(config)
	require.NoError(t, err)
	require.NoError(t, g.Close())
	format := filepath.Join(config.Dir, "FORMAT")
	require.Equal(t, "tenor fix 2\n", filesIn(t, config.Dir)[format])

	requireRefusal := func(cause string) {
		before := filesIn(t, config.Dir)
		_, err := Listen(config)
		require.ErrorContains(t, err, cause)
		require.Equal(t, before, filesIn(t, config.Dir))
	}
	for line, cause := range map[string]string{
		"tenor fix 3\nand more\n": "a newer version of Tenor: its format is 3, and this version reads up to 2",
		"something else\n":        "not a FIX gateway's format",
	} {
		require.NoError(t, os.WriteFile(format, []byte(line), 0o600))
		requireRefusal(cause)
	}
	require.NoError(t, os.Remove(format))
	requireRefusal(`is not empty (it holds "sessions")`)
}

// A store that opened with half its records would give out sequence numbers and carry out requests a second time.
func TestDamageToANewStoresLogIsNoticed(t *testing.T) {
	config := Config{Dir: t.TempDir(), Address: "127.0.0.1:0"}
	g, err := Listen(config)
	require.NoError(t, err)
	for seq := range uint64(10) {
		require.NoError(t, g.db.Set([]byte(numbered(tableSent, seq)), []byte(padding), pebble.Sync))
	}
	require.NoError(t, g.Close())
	logs, err := filepath.Glob(filepath.Join(config.Dir, storeDir, "*.log"))
	require.NoError(t, err)
	log, err := os.ReadFile(slices.Max(logs))
	require.NoError(t, err)
	log[len(log)/3] ^= 1
	require.NoError(t, os.WriteFile(slices.Max(logs), log, 0o600))
	_, err = Listen(config)
	require.ErrorContains(t, err, "invalid chunk")
}
