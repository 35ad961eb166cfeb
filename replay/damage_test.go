package replay_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

// errorsOfAll returns what Recover, Events and Verify each make of the journal.
func (f *fixture) errorsOfAll(load replay.Loader[*toy]) []error {
	machine, _, recovering := replay.Recover(f.t.Context(), f.j, load)
	require.Equal(f.t, recovering != nil, machine == nil)
	_, replaying := replay.Events(f.t.Context(), f.j, load, replay.Range{}, discard)
	_, verifying := replay.Verify(f.t.Context(), f.j, load)
	return []error{recovering, replaying, verifying}
}

func (f *fixture) requireAllFind(load replay.Loader[*toy], seq Seq, cause string) {
	for _, err := range f.errorsOfAll(load) {
		requireDamage(f.t, err, seq, cause)
	}
}

func wrongAt(seq Seq) replay.Loader[*toy] {
	return func(snapshot []byte) (*toy, error) {
		machine, err := loadToy(snapshot)
		if err == nil {
			machine.wrongAt = seq
		}
		return machine, err
	}
}

func TestBadSnapshotsArePassedOver(t *testing.T) {
	f := newFixture(t, 30, 4)
	f.checkpoint(6, 18)
	f.snapshot(6)
	f.putSnapshot(13, nil)
	f.putSnapshot(18, f.states[17].Snapshot())
	f.putSnapshot(25, []byte("short"))

	machine, recovery, err := replay.Recover(t.Context(), f.j, loadToy)
	require.NoError(t, err)
	assert.Equal(t, f.states[30].Snapshot(), machine.Snapshot())
	assert.Equal(t, f.positions[30], recovery.Position)
	assert.Equal(t, Seq(6), recovery.Snapshot)
	require.Len(t, recovery.Skipped, 3)
	assert.ErrorIs(t, recovery.Skipped[0], errNotAToy)
	requireMismatch(t, recovery.Skipped[0], 1, 25, "does not load")
	requireMismatch(t, recovery.Skipped[1], 1, 18, "the snapshot has digest")
	requireMismatch(t, recovery.Skipped[2], 1, 13, "does not load")

	assert.Equal(t, 24, f.requireEvents(replay.Range{From: 28}))
	_, err = replay.Verify(t.Context(), f.j, loadToy)
	requireMismatch(t, err, 1, 13, "does not load")
}

func TestASnapshotDamagedOnDiskIsPassedOver(t *testing.T) {
	f := newFixture(t, 30, 4)
	f.snapshot(6)
	for key, value := range f.storedBy(func() { f.snapshot(21) }) {
		f.store(flipped(map[string]string{key: value}))
		machine, recovery, err := replay.Recover(t.Context(), f.j, loadToy)
		require.NoError(t, err)
		assert.Equal(t, f.states[30].Snapshot(), machine.Snapshot())
		assert.LessOrEqual(t, recovery.Snapshot, Seq(6))
		assert.Len(t, recovery.Skipped, 1)

		_, err = replay.Verify(t.Context(), f.j, loadToy)
		assert.ErrorContains(t, err, "journal is damaged")
		f.store(map[string]string{key: value})
	}
}

func TestVerifyComparesWholeStates(t *testing.T) {
	f := newFixture(t, 30, 4)
	f.checkpoint(10, 21)
	f.putSnapshot(10, append(f.states[10].Snapshot(), "older format"...))
	f.putSnapshot(21, (&toy{total: 1, digest: f.states[21].digest}).Snapshot())
	report, err := replay.Verify(t.Context(), f.j, loadToy)
	requireMismatch(t, err, 11, 21, "the snapshot differs")
	assert.Equal(t, 1, report.Snapshots)
}

func TestADivergingMachineIsCaughtAtTheNextCheckpoint(t *testing.T) {
	for _, perBatch := range []Seq{1, 4, 20} {
		f := newFixture(t, 20, perBatch)
		f.checkpoint(5, 10, 15, 20)
		for seq := Seq(1); seq <= 20; seq++ {
			caughtAt := (seq + 4) / 5 * 5
			f.requireAllDisagree(wrongAt(seq), caughtAt-4, caughtAt)
			_, _ = replay.Events(t.Context(), f.j, wrongAt(seq), replay.Range{}, func(last Seq, _ []byte) error {
				assert.Less(t, last, caughtAt)
				return nil
			})
		}
		f.snapshot(11)
		_, _, err := replay.Recover(t.Context(), f.j, wrongAt(12))
		requireMismatch(t, err, 12, 15, "but the checkpoint has")
	}
}

func TestVerifyReportsTheEarliestFault(t *testing.T) {
	f := newFixture(t, 10, 5)
	f.history = newHistory(25)
	log := func(first, last Seq) { require.NoError(t, replay.Log(f.j).Append(f.batch(first, last))) }
	third := f.storedBy(func() { log(11, 15) })
	log(16, 20)
	log(21, 25)
	f.checkpoint(8, 18)
	f.store(flipped(third))

	f.requireAllFind(loadToy, 11, "")
	f.requireAllFind(wrongAt(17), 11, "")
	f.requireAllDisagree(wrongAt(7), 1, 8)
	f.requireEvents(replay.Range{Until: 10})
}

func TestADamagedCheckpoint(t *testing.T) {
	f := newFixture(t, 20, 3)
	f.checkpoint(10)
	f.store(flipped(f.storedBy(func() { f.checkpoint(11) })))
	f.requireAllFind(loadToy, 11, "checkpoint")
	f.requireEvents(replay.Range{Until: 10})
}

func TestASnapshotBeyondTheLastCommand(t *testing.T) {
	longer, f := newFixture(t, 30, 5), newFixture(t, 20, 5)
	f.store(longer.storedBy(func() { longer.snapshot(25) }))
	f.requireAllFind(loadToy, 21, "snapshot at 25")
}

func TestAMalformedBatch(t *testing.T) {
	f := newFixture(t, 10, 5)
	require.NoError(t, f.j.Append(11, 3, newHistory(12).batch(11, 12).Data))
	f.requireAllFind(loadToy, 11, "command 13 is cut short")
}

func TestTimeRunningBackwards(t *testing.T) {
	f := newFixture(t, 10, 5)
	require.NoError(t, f.j.Append(11, 1, f.batch(1, 1).Data))
	f.requireAllFind(loadToy, 11, "time runs backwards by 90 ns")
}

func TestOtherErrorsAreNotCalledDamage(t *testing.T) {
	f := newFixture(t, 10, 5)
	check := func(load replay.Loader[*toy], want error) {
		for _, err := range f.errorsOfAll(load) {
			assert.ErrorIs(t, err, want)
			assert.False(t, errors.As(err, new(*journal.DamageError)), "%v", err)
		}
	}
	check(func([]byte) (*toy, error) { return nil, errNotAToy }, errNotAToy)
	require.NoError(t, f.j.Close())
	check(loadToy, journal.ErrClosed)
}
