package progress

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestProgressShowsOnlyOnceARunIsLong(t *testing.T) {
	screen, err := os.Create(filepath.Join(t.TempDir(), "screen"))
	require.NoError(t, err)
	defer func() { require.NoError(t, screen.Close()) }()
	shown := func() string {
		text, err := os.ReadFile(screen.Name())
		require.NoError(t, err)
		return string(text)
	}
	assert.False(t, IsTerminal(screen))

	p := &Bar{out: screen, name: "verify", shows: time.Now().Add(time.Hour)}
	p.Reached(10, 200)
	assert.Empty(t, shown())
	p.shows = time.Time{}
	p.Reached(50, 200)
	assert.Regexp(t, `verify +25%.*50/200`, shown())
	p.Clear()
	assert.Regexp(t, `\r +\r$`, shown())
}
