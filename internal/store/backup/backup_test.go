package backup

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

func TestALaterBackupAddsFilesAndChangesOnlyHead(t *testing.T) {
	p, to := pastOf(t, 1), t.TempDir()
	data := p.write(t, t.TempDir(), 250)
	before := fingerprints(t, backUp(t, data, to))
	c, err := tryBackup(t, p.write(t, data, 400), to)
	require.NoError(t, err)
	assert.Equal(t, Copy{Had: 250, Head: open(t, data).Committed(), Snapshot: 300, Time: p.positions[400].Time}, c)

	after := fingerprints(t, to)
	delete(before, headName)
	assert.Subset(t, after, before)
	report := p.requireHolds(t, 400, to)
	assert.Equal(t, replay.Report{Position: p.positions[400], Batches: 40, Checkpoints: 40, Snapshots: 2}, report)
	assert.Equal(t, after, fingerprints(t, backUp(t, data, to)), "with nothing new")
}

func TestBackupRefusesWhatIsNotItsOwn(t *testing.T) {
	p := pastOf(t, 1)
	to := backUp(t, p.write(t, t.TempDir(), 300), t.TempDir())
	before := fingerprints(t, to)
	_, err := tryBackup(t, pastOf(t, 2).write(t, t.TempDir(), 400), to)
	require.ErrorContains(t, err, "another history")
	shorter := p.write(t, t.TempDir(), 200)
	_, err = tryBackup(t, shorter, to)
	require.ErrorContains(t, err, "back up to a new directory")
	release, err := claim(to)
	require.NoError(t, err)
	_, err = tryBackup(t, shorter, to)
	require.ErrorContains(t, err, "in use")
	require.NoError(t, release())
	assert.Equal(t, before, fingerprints(t, to))

	other := t.TempDir()
	write(t, filepath.Join(other, "notes.txt"), nil)
	_, err = tryBackup(t, shorter, other)
	require.ErrorContains(t, err, `holds "notes.txt"`)
}

func TestABackupThatStoppedBeforeHeadIsWholeAndGoesOn(t *testing.T) {
	p, to := pastOf(t, 1), t.TempDir()
	data := p.write(t, t.TempDir(), 200)
	head := read(t, filepath.Join(backUp(t, data, to), headName))
	backUp(t, p.write(t, data, 300), to)
	write(t, filepath.Join(to, headName), head)
	write(t, filepath.Join(to, draftName), []byte("half a file"))
	p.requireHolds(t, 300, to)
	p.requireHolds(t, 400, backUp(t, p.write(t, data, 400), to))
}

func TestRestoreStopsAtAnyCommand(t *testing.T) {
	p := pastOf(t, 1)
	data := p.write(t, t.TempDir(), 400)
	from := open(t, backUp(t, data, t.TempDir()))
	byTime := replay.Range{UntilTime: p.positions[333].Time + 1, HasUntilTime: true}
	for last, until := range map[journal.Seq]replay.Range{
		0: {UntilTime: -1, HasUntilTime: true}, 1: upTo(1), 250: upTo(250), 251: upTo(251), 299: upTo(299), 300: upTo(300), 333: byTime, 400: {},
	} {
		dir := filepath.Join(t.TempDir(), "new", "venue")
		built, err := Restore(t.Context(), from, dir, until)
		require.NoError(t, err)
		require.Equal(t, p.positions[last], built.Position)
		require.Equal(t, int((last+perBatch-1)/perBatch), p.requireHolds(t, last, dir).Checkpoints)
		if err := Expect(open(t, data), last, built.Head.Hash); last%perBatch == 0 {
			require.NoError(t, err)
		} else {
			require.ErrorContains(t, err, "does not contain", "a batch that was cut has another hash")
		}
	}
	_, err := Restore(t.Context(), from, t.TempDir(), upTo(401))
	require.ErrorContains(t, err, "ends at command 400")
	before := fingerprints(t, data)
	_, err = Restore(t.Context(), from, data, replay.Range{})
	require.Error(t, err)
	assert.Equal(t, before, fingerprints(t, data))
}

func TestAnInterruptedRestoreDoesNotOpen(t *testing.T) {
	p, dir := pastOf(t, 1), t.TempDir()
	from := open(t, backUp(t, p.write(t, t.TempDir(), 400), t.TempDir()))
	requireRefused := func(dir string) {
		for _, readOnly := range []bool{true, false} {
			_, err := journal.Open(dir, journal.Options{ReadOnly: readOnly})
			require.Error(t, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	killed := filepath.Join(t.TempDir(), "killed")
	_, err := Restore(ctx, Watched(from, func(at, _ journal.Seq) {
		if at == 220 {
			require.NoError(t, os.CopyFS(killed, os.DirFS(dir)))
			cancel()
		}
	}), dir, replay.Range{})
	require.ErrorIs(t, err, context.Canceled)
	for _, dir := range []string{dir, killed} {
		requireRefused(dir)
		_, err = Restore(t.Context(), from, dir, replay.Range{})
		require.NoError(t, err)
		p.requireHolds(t, 400, dir)
	}

	// The last moment before the end.
	require.NoError(t, os.Mkdir(filepath.Join(dir, unfinishedName), 0o750))
	require.NoError(t, os.Rename(filepath.Join(dir, markName), filepath.Join(dir, unfinishedName, markName)))
	requireRefused(dir)
}

func TestExpectFindsOnlyTheHeadsOfThisHistory(t *testing.T) {
	p := pastOf(t, 1)
	data := p.write(t, t.TempDir(), 250)
	c, err := tryBackup(t, data, t.TempDir())
	require.NoError(t, err)
	require.NoError(t, Expect(open(t, p.write(t, data, 400)), 250, c.Head.Hash))
	require.ErrorContains(t, Expect(open(t, data), 260, c.Head.Hash), "does not contain")
	require.ErrorContains(t, Expect(open(t, pastOf(t, 2).write(t, t.TempDir(), 400)), 250, c.Head.Hash), "does not contain")
	require.ErrorContains(t, Expect(open(t, p.write(t, t.TempDir(), 200)), 250, c.Head.Hash), "ends at command 200")
}

func TestNothingIsWrittenInsideADirectoryThatIsRead(t *testing.T) {
	dir, link := t.TempDir(), filepath.Join(t.TempDir(), "link")
	require.NoError(t, os.Symlink(dir, link))
	for _, target := range []string{dir, dir + "/new/deeper", link + "/new"} {
		assert.ErrorContains(t, CheckApart(target, dir), "choose a directory elsewhere")
	}
	assert.NoError(t, CheckApart(dir+"-new", dir))
}
