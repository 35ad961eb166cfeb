package epoch

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnEpochIsAboveEveryNumberWhateverTheClockSays(t *testing.T) {
	const highest, perDay = 1_000_000, 250_000 * 86_400
	e, byClock := At(time.Date(2025, 1, 2, 0, 0, 0, 0, time.UTC), highest)
	assert.True(t, byClock)
	assert.EqualValues(t, perDay, e)
	for _, year := range []int{1970, 2025, 2200, 9999} {
		e, byClock := At(time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC), highest)
		assert.False(t, byClock, year)
		assert.Greater(t, uint64(e), uint64(highest), year)
		assert.NoError(t, e.Check(), year)
	}
}

func TestADamagedSignStillCounts(t *testing.T) {
	for _, text := range []string{"", "prom", "\xff\xfec\x00u\x00t\x00", string(make([]byte, 1<<20))} {
		dir := t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(dir, signName), []byte(text), 0o600))
		cause, err := Signed(dir)
		require.NoError(t, err)
		assert.Equal(t, Restore, cause)
	}
}
