package replay_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

// trimmed has 40 commands in batches of 10, of which the first 20 are archived.
func trimmed(t *testing.T) *fixture {
	f := newFixture(t, 40, 10)
	f.checkpoint(20, 30, 40)
	require.NoError(t, f.j.Trim(2, f.states[20].Snapshot()))
	return f
}

func TestRecoveryStartsFromTheBaseOrALaterSnapshot(t *testing.T) {
	f := trimmed(t)
	for _, from := range []Seq{20, 35} {
		m, recovery, err := replay.Recover(t.Context(), f.j, loadToy)
		require.NoError(t, err)
		require.Equal(t, replay.Recovery{Position: f.positions[40], Snapshot: from}, recovery)
		require.Equal(t, int(40-from), m.applied)
		f.snapshot(35)
	}
}

func TestABadBaseSnapshotWithNoOtherIsAFault(t *testing.T) {
	f := newFixture(t, 40, 10)
	require.NoError(t, f.j.Trim(2, []byte("bad")))
	_, _, err := replay.Recover(t.Context(), f.j, loadToy)
	requireMismatch(t, err, 1, 20, "does not load")

	f.snapshot(30)
	_, recovery, err := replay.Recover(t.Context(), f.j, loadToy)
	require.NoError(t, err)
	require.Equal(t, f.positions[40], recovery.Position)
	_, err = replay.Verify(t.Context(), f.j, loadToy)
	requireMismatch(t, err, 1, 20, "does not load")
}

func TestTheMachineTellsTheTimeOfABaseThatNothingFollows(t *testing.T) {
	f := newFixture(t, 40, 10)
	require.NoError(t, f.j.Trim(4, f.states[40].Snapshot()))
	_, recovery, err := replay.Recover(t.Context(), f.j, loadToy)
	require.NoError(t, err)
	require.Equal(t, f.positions[40], recovery.Position)
}

func TestWhatIsBeforeTheBaseIsArchived(t *testing.T) {
	f := trimmed(t)
	for _, r := range []replay.Range{{}, {From: 20}} {
		_, err := replay.Events(t.Context(), f.j, loadToy, r, discard)
		require.ErrorIs(t, err, journal.ErrArchived)
	}
	for _, r := range []replay.Range{{Until: 19}, {UntilTime: f.positions[20].Time - 1, HasUntilTime: true}} {
		_, _, err := replay.At(t.Context(), f.j, loadToy, r)
		require.ErrorIs(t, err, journal.ErrArchived)
	}

	var events []byte
	_, err := replay.Events(t.Context(), f.j, loadToy, replay.Range{From: 21}, func(_ Seq, batch []byte) error {
		events = append(events, batch...)
		return nil
	})
	require.NoError(t, err)
	require.Equal(t, slices.Concat(f.events[21:]...), events)
	for seq := Seq(20); seq <= 40; seq++ {
		m, at, err := replay.At(t.Context(), f.j, loadToy, replay.Range{Until: seq})
		require.NoError(t, err)
		require.Equal(t, f.positions[seq], at)
		require.Equal(t, f.states[seq].Snapshot(), m.Snapshot())
	}
	report, err := replay.Verify(t.Context(), f.j, loadToy)
	require.NoError(t, err)
	require.Equal(t, replay.Report{Position: f.positions[40], Batches: 2, Checkpoints: 3, Snapshots: 1}, report)
}

func TestABatchCutAtACommandIsTheBatchThatWouldHaveEndedThere(t *testing.T) {
	h := newHistory(20)
	whole := h.batch(5, 20)
	for last := whole.First; last <= whole.Last(); last++ {
		require.Equal(t, h.batch(5, last), whole.Until(last))
	}
}
