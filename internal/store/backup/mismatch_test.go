package backup

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
)

func TestAnArchiveKeepsNoSnapshotThatItCouldNotProve(t *testing.T) {
	p, to := pastOf(t, 1), t.TempDir()
	data := p.write(t, t.TempDir(), 400)
	require.NoError(t, withJournal(data, func(j *journal.Journal) error {
		if err := j.PutCheckpoint(journal.Checkpoint{Seq: 200, Digest: p.positions[190].Digest}); err != nil {
			return err
		}
		return j.PutSnapshot(200, bytes.NewReader(p.states[190]))
	}))
	_, _, err := Archive(t.Context(), Archiving{Data: data, To: to, Until: upTo(200), Remove: true})
	require.ErrorAs(t, err, new(*journal.MismatchError))
	require.Zero(t, open(t, data).Base())
	snapshots, err := open(t, to).Snapshots()
	require.NoError(t, err)
	require.Empty(t, snapshots)
}
