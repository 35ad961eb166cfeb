package journal

import (
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/require"
)

func TestATableGivesWayOnlyToALogThatIsBusyAndBehindIt(t *testing.T) {
	const pieces = 4 * restsOfWrite
	for name, c := range map[string]struct{ writes, size, rests int }{
		"an idle log":      {0, 0, 0},
		"a log that stops": {1, 100, restsOfWrite},
		"a steady log":     {pieces, 100, pieces},
		"a flooded log":    {pieces, tablePiece, 0},
	} {
		t.Run(name, func(t *testing.T) {
			d, rests := newDisk(vfs.NewMem(), false), 0
			d.pacer.rest = func() { rests++ }
			log, err := d.Create("000001.log", vfs.WriteCategoryUnspecified)
			require.NoError(t, err)
			table, err := d.Create("000002.sst", vfs.WriteCategoryUnspecified)
			require.NoError(t, err)
			for i := range pieces {
				if i < c.writes {
					_, err = log.Write(make([]byte, c.size))
					require.NoError(t, err)
				}
				_, err = table.Write(make([]byte, tablePiece))
				require.NoError(t, err)
			}
			require.Equal(t, c.rests, rests)
			info, err := table.Stat()
			require.NoError(t, err)
			require.EqualValues(t, pieces*tablePiece, info.Size())
		})
	}
}
