package backup

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
)

// inSteps writes a journal whose commands lie in a file for each hundred.
func (p *past) inSteps(t *testing.T) string {
	dir := t.TempDir()
	for last := journal.Seq(100); last <= commands; last += 100 {
		p.write(t, dir, last)
	}
	return dir
}

// harm flips a byte wherever a command is stored.
func (p *past) harm(t *testing.T, dir string, seq journal.Seq) string {
	batch, harmed := p.entries(journal.Point{Last: (seq - 1) / perBatch * perBatch}, seq), 0
	for _, path := range files(t, dir, "*") {
		if at := bytes.Index(read(t, path), batch[len(batch)-1].Data[:40]); at >= 0 {
			flip(t, path, at+10)
			harmed++
		}
	}
	require.NotZero(t, harmed)
	_, err := tryVerify(t, dir)
	require.True(t, isDamage(err), "%v", err)
	return dir
}

func (p *past) requireMends(t *testing.T, damaged string, source Source, last journal.Seq) *Repair {
	t.Helper()
	before, dir := fingerprints(t, damaged), t.TempDir()
	r, err := Mend(t.Context(), damaged, source, nil)
	require.NoError(t, err)
	built, err := r.Build(t.Context(), dir)
	require.NoError(t, err)
	var want journal.Point
	for _, b := range p.entries(want, last) {
		want = journal.Chain(want, b)
	}
	require.Equal(t, want, built.Head)
	p.requireHolds(t, last, dir)
	require.Equal(t, before, fingerprints(t, damaged))
	return r
}

func TestMendFillsAHoleFromAnyCopy(t *testing.T) {
	p := pastOf(t, 1)
	damaged := p.harm(t, p.inSteps(t), 150)
	assert.Equal(t, 100, p.requireMends(t, damaged, open(t, backUp(t, p.write(t, t.TempDir(), 200), t.TempDir())), 400).Borrowed)

	replica := p.write(t, t.TempDir(), 300)
	archive(t, replica, t.TempDir(), 100)
	p.requireMends(t, damaged, open(t, replica), 400)

	// The copy's own damage is elsewhere.
	flawed := backUp(t, p.write(t, t.TempDir(), 400), t.TempDir())
	segments := files(t, flawed, "*.segment")
	flip(t, segments[0], 1000)
	require.NoError(t, os.Remove(segments[len(segments)-1]))
	p.requireMends(t, damaged, open(t, flawed), 400)
}

func TestMendStopsAtTheMarkThoughTheSourceGoesOn(t *testing.T) {
	p := pastOf(t, 1)
	p.requireMends(t, p.harm(t, p.write(t, t.TempDir(), 200), 200), open(t, p.write(t, t.TempDir(), 400)), 200)
}

func TestMendSaysWhatIsMissingOrForeign(t *testing.T) {
	p := pastOf(t, 1)
	damaged := p.harm(t, p.inSteps(t), 250)
	_, err := Mend(t.Context(), damaged, nil, nil)
	require.ErrorContains(t, err, "commands 201 to 300 are missing")
	_, err = Mend(t.Context(), damaged, open(t, p.write(t, t.TempDir(), 280)), nil)
	require.ErrorContains(t, err, "commands 281 to 300 are missing")
	foreign := open(t, pastOf(t, 2).write(t, t.TempDir(), 400))
	_, err = Mend(t.Context(), damaged, foreign, nil)
	require.ErrorContains(t, err, "another history")

	require.NoError(t, os.Remove(filepath.Join(damaged, markName)))
	_, err = Mend(t.Context(), damaged, nil, nil)
	require.ErrorContains(t, err, "commands 201 to 300 are missing")
	_, err = Mend(t.Context(), damaged, foreign, nil)
	require.ErrorContains(t, err, "another history")
}

func TestMendNeedsNoSourceForTheMarkOrPebblesBookkeeping(t *testing.T) {
	p := pastOf(t, 1)
	for _, pattern := range []string{markName, "MANIFEST-*"} {
		damaged := p.inSteps(t)
		archive(t, damaged, t.TempDir(), 120)
		for _, path := range files(t, damaged, pattern) {
			require.NoError(t, os.Remove(path))
		}
		assert.Equal(t, pattern == markName, p.requireMends(t, damaged, nil, 400).Unmarked)
	}
}

func TestMendKeepsWhatIsBeyondAMarkThatAPowerCutSetBack(t *testing.T) {
	p := pastOf(t, 1)
	damaged := p.write(t, t.TempDir(), 300)
	mark := read(t, filepath.Join(damaged, markName))
	write(t, filepath.Join(p.write(t, damaged, 400), markName), mark)
	p.requireMends(t, damaged, nil, 400)
}

func TestMendGoesBackToTheArchiveForALostBaseSnapshot(t *testing.T) {
	p := pastOf(t, 1)
	damaged := p.write(t, t.TempDir(), 400)
	old := archive(t, damaged, t.TempDir(), 350)
	for _, path := range files(t, damaged, "*") {
		if at := bytes.Index(read(t, path), p.states[350][:200]); at >= 0 {
			flip(t, path, at+100)
		}
	}
	_, err := Mend(t.Context(), damaged, nil, nil)
	require.ErrorContains(t, err, "its snapshot there is lost")
	p.requireMends(t, damaged, open(t, old), 400)
	require.NoError(t, os.Remove(filepath.Join(old, snapshotName(350))))
	p.requireMends(t, damaged, open(t, old), 400)
}

func TestMendLeavesOutWhatAReplicaReplaced(t *testing.T) {
	p, damaged := pastOf(t, 1), t.TempDir()
	require.NoError(t, withJournal(damaged, func(j *journal.Journal) error {
		require.NoError(t, j.Store(p.entries(journal.Point{}, 200), []byte("state")))
		fork := j.Tail()
		require.NoError(t, j.Commit(fork.Index))
		require.NoError(t, j.Store(pastOf(t, 2).entries(fork, 240), nil))
		return j.Store(p.entries(fork, 220), nil)
	}))
	assert.True(t, p.requireMends(t, damaged, nil, 220).Replica)
}

func TestCutKeepsTheSoundBeginningAndCountsTheRest(t *testing.T) {
	p := pastOf(t, 1)
	for harmed, kept := range map[journal.Seq]journal.Seq{250: 200, 400: 300} {
		damaged, dir := p.harm(t, p.inSteps(t), harmed), t.TempDir()
		before := fingerprints(t, damaged)
		r, err := Cut(t.Context(), damaged, nil)
		require.NoError(t, err)
		require.Equal(t, []any{kept, p.positions[kept].Time, journal.Seq(400)}, []any{r.Kept, r.KeptTime, r.Known})
		_, err = r.Build(t.Context(), dir)
		require.NoError(t, err)
		p.requireHolds(t, kept, dir)
		require.Equal(t, before, fingerprints(t, damaged))
	}
}

func TestALastBatchThatTheMarkDoesNotRecordIsNotSound(t *testing.T) {
	p, damaged := pastOf(t, 1), t.TempDir()
	require.NoError(t, withJournal(p.write(t, damaged, 390), func(j *journal.Journal) error {
		return j.Store(pastOf(t, 2).entries(j.Tail(), 400), nil)
	}))
	genuine := p.write(t, t.TempDir(), 400)
	write(t, filepath.Join(damaged, markName), read(t, filepath.Join(genuine, markName)))
	r, err := Cut(t.Context(), damaged, nil)
	require.NoError(t, err)
	assert.Equal(t, []journal.Seq{390, 400}, []journal.Seq{r.Kept, r.Known})
	_, err = Mend(t.Context(), damaged, nil, nil)
	require.ErrorContains(t, err, "commands 391 to 400 are missing")
}

// Whatever one file of a journal suffers, a full backup mends it, and a cut keeps only true history.
func TestAnyOneFileFlippedCutOrLost(t *testing.T) {
	p := pastOf(t, 1)
	sound := p.inSteps(t)
	source := open(t, backUp(t, sound, t.TempDir()))
	for i, path := range files(t, sound, "*") {
		damaged, data := t.TempDir(), read(t, path)
		require.NoError(t, os.CopyFS(damaged, os.DirFS(sound)))
		switch path = filepath.Join(damaged, filepath.Base(path)); {
		case i%3 == 0 || len(data) == 0:
			require.NoError(t, os.Remove(path))
		case i%3 == 1:
			flip(t, path, len(data)/2)
		default:
			write(t, path, data[:len(data)/2])
		}
		p.requireMends(t, damaged, source, 400)
		r, err := Cut(t.Context(), damaged, nil)
		require.NoError(t, err)
		want, err := source.PointAt(r.end.Index)
		require.NoError(t, err)
		require.Equal(t, []any{want, journal.Seq(400)}, []any{r.end, r.Known}, path)
	}
}
