package backup

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

func archive(t *testing.T, data, to string, until journal.Seq) string {
	_, last, err := Archive(t.Context(), Archiving{Data: data, To: to, Until: upTo(until), Remove: true})
	require.NoError(t, err)
	require.Equal(t, until-until%perBatch, last)
	return to
}

func TestArchivesAndTheirJournalAreOneHistory(t *testing.T) {
	p := pastOf(t, 1)
	data := p.write(t, t.TempDir(), 400)
	first, second := archive(t, data, t.TempDir(), 155), archive(t, data, t.TempDir(), 230)
	archive(t, data, second, 320)
	assert.Equal(t, 8, p.requireHolds(t, 400, data).Batches)
	assert.Equal(t, 25, p.requireHolds(t, 400, data, second).Batches)
	assert.Equal(t, 15, p.requireHolds(t, 150, first).Batches)
	assert.Equal(t, 17, p.requireHolds(t, 320, second).Batches)
	for _, archives := range [][]string{{first, second}, {second, first, first}} {
		report := p.requireHolds(t, 400, data, archives...)
		assert.Equal(t, replay.Report{Position: p.positions[400], Batches: 40, Checkpoints: 40, Snapshots: 3}, report)
	}
	_, err := Open(data, first)
	require.ErrorContains(t, err, "ends at command 150, and the rest starts after command 320")
	_, err = Open(data, backUp(t, pastOf(t, 2).write(t, t.TempDir(), 400), t.TempDir()))
	require.ErrorContains(t, err, "another history")

	whole := backUp(t, data, t.TempDir(), first, second)
	assert.Equal(t, 40, p.requireHolds(t, 400, whole).Batches)
	recent := backUp(t, data, t.TempDir())
	for _, last := range []journal.Seq{320, 345} {
		dir := t.TempDir()
		_, err = Restore(t.Context(), open(t, recent), dir, upTo(last))
		require.NoError(t, err)
		p.requireHolds(t, last, dir)
		p.requireHolds(t, last, dir, whole)
	}
	for _, until := range []replay.Range{upTo(319), {UntilTime: p.positions[319].Time, HasUntilTime: true}} {
		_, err = Restore(t.Context(), open(t, recent), t.TempDir(), until)
		require.ErrorIs(t, err, journal.ErrArchived)
	}
}

func TestABackupThatArchivingHasOvertakenNeedsTheArchive(t *testing.T) {
	p := pastOf(t, 1)
	data := p.write(t, t.TempDir(), 100)
	to := backUp(t, data, t.TempDir())
	old := archive(t, p.write(t, data, 400), t.TempDir(), 400)
	p.requireHolds(t, 400, data)
	_, err := tryBackup(t, data, to)
	require.ErrorIs(t, err, journal.ErrArchived)
	assert.Equal(t, 40, p.requireHolds(t, 400, backUp(t, data, to, old)).Batches)
}

func TestArchiveRemovesNothingUnlessToldAndVerified(t *testing.T) {
	p, to := pastOf(t, 1), t.TempDir()
	data := p.write(t, t.TempDir(), 400)
	before := fingerprints(t, data)
	_, _, err := Archive(t.Context(), Archiving{Data: data, To: to, Until: upTo(200)})
	require.NoError(t, err)
	assert.Equal(t, before, fingerprints(t, data))

	flip(t, files(t, to, "*.segment")[0], 1000)
	_, _, err = Archive(t.Context(), Archiving{Data: data, To: to, Until: upTo(300), Remove: true})
	require.ErrorContains(t, err, "nothing was removed")
	_, _, err = Archive(t.Context(), Archiving{Data: data, To: t.TempDir(), Until: upTo(9), Remove: true})
	require.ErrorContains(t, err, "nothing to archive")
	assert.Equal(t, 40, p.requireHolds(t, 400, data).Batches)

	absent := filepath.Join(t.TempDir(), "absent")
	_, _, err = Archive(t.Context(), Archiving{Data: absent, To: t.TempDir(), Until: upTo(10), Remove: true})
	require.ErrorIs(t, err, journal.ErrNotFound)
	_, err = os.Stat(absent)
	require.ErrorIs(t, err, os.ErrNotExist)
}
