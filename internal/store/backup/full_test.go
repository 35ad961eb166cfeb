package backup

import (
	"path/filepath"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/faultfs"
	"github.com/tenor/tenor/internal/store/tuning"
	"github.com/tenor/tenor/journal"
)

func TestArchivingFreesADiskWithNoRoomAtAllEvenIfInterrupted(t *testing.T) {
	p := pastOf(t, 1)
	full := &faultfs.Quota{FS: vfs.Default, Dir: p.write(t, t.TempDir(), 400)}
	full.Bytes.Store(full.Used())
	a := Archiving{Data: full.Dir, To: t.TempDir(), Until: upTo(400), Remove: true}
	onFull := tuning.OnFS(full, journal.Options{})
	_, err := journal.Open(a.Data, onFull)
	require.ErrorContains(t, err, "--until 400 --remove")

	a.options = tuning.OnFS(faultfs.Wrap(full, func(op errorfs.Op) error {
		if op.Kind == errorfs.OpCreate && filepath.Dir(op.Path) == a.Data {
			return syscall.EIO
		}
		return nil
	}), journal.Options{})
	_, _, err = Archive(t.Context(), a)
	require.ErrorContains(t, err, "run it again")
	_, err = journal.Open(a.Data, onFull)
	require.ErrorContains(t, err, "run it again")
	a.options = onFull
	_, _, err = Archive(t.Context(), Archiving{Data: a.Data, To: t.TempDir(), Until: a.Until, Remove: true, options: onFull})
	require.ErrorContains(t, err, "does not hold this journal's files")

	_, last, err := Archive(t.Context(), a)
	require.NoError(t, err)
	require.Equal(t, journal.Seq(400), last)
	j, err := journal.Open(a.Data, onFull)
	require.NoError(t, err)
	require.NoError(t, j.Close())
	require.Equal(t, 40, p.requireHolds(t, 400, a.Data, a.To).Batches)
}
