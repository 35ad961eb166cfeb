package recorded

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestARecordOnlyGrows(t *testing.T) {
	path := filepath.Join(t.TempDir(), "record.txt")
	require.NoError(t, os.WriteFile(path, []byte("apple\ncherry\n"), 0o644))

	t.Setenv("TENOR_RECORD", "")
	assert.NoError(t, Hold(path, []string{"cherry", "apple", "apple"}))
	assert.ErrorContains(t, Hold(path, []string{"apple"}), "no longer hold:\ncherry\n")
	assert.ErrorContains(t, Hold(path, []string{"apple", "banana", "cherry"}), "make record")

	t.Setenv("TENOR_RECORD", "1")
	assert.ErrorContains(t, Hold(path, []string{"apple", "date"}), "no longer hold:\ncherry\n")
	assert.NoError(t, Hold(path, []string{"cherry", "banana", "apple"}))
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, "apple\nbanana\ncherry\n", string(text))
}
