package replay_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

func TestACommandThatTheMachineDoesNotKnowEndsTheReplay(t *testing.T) {
	load := func(snapshot []byte) (*toy, error) {
		machine, err := loadToy(snapshot)
		machine.unknownAt = 14
		return machine, err
	}
	for _, checkpoints := range [][]Seq{nil, {14}, {17}, {30}} {
		f := newFixture(t, 30, 10)
		f.checkpoint(checkpoints...)
		for _, err := range f.errorsOfAll(load) {
			require.Equal(t, errUnknown, err, "checkpoints at %v", checkpoints)
		}
		for until, want := range map[Seq]struct {
			last Seq
			err  error
		}{13: {13, nil}, 14: {10, errUnknown}} {
			var events []byte
			_, err := replay.Events(t.Context(), f.j, load, replay.Range{Until: until}, func(_ Seq, batch []byte) error {
				events = append(events, batch...)
				return nil
			})
			require.Equal(t, want.err, err)
			require.Equal(t, slices.Concat(f.events[:want.last+1]...), events)
		}
	}
}

func TestANewerSnapshotIsNeitherPassedOverNorDamage(t *testing.T) {
	f := newFixture(t, 30, 10)
	f.snapshot(10)
	f.putSnapshot(20, []byte("newer"))
	load := func(snapshot []byte) (*toy, error) {
		if string(snapshot) == "newer" {
			return nil, fmt.Errorf("this toy was %w", journal.ErrNewerFormat)
		}
		return loadToy(snapshot)
	}
	_, _, recovering := replay.Recover(t.Context(), f.j, load)
	_, replaying := replay.Events(t.Context(), f.j, load, replay.Range{From: 25}, discard)
	_, verifying := replay.Verify(t.Context(), f.j, load)
	for _, err := range []error{recovering, replaying, verifying} {
		require.ErrorIs(t, err, journal.ErrNewerFormat)
		require.NotErrorAs(t, err, new(*journal.DamageError))
	}
}
