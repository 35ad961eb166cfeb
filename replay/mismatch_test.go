package replay_test

import (
	"errors"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

func requireMismatch(t testing.TB, err error, from, until Seq, cause string) {
	t.Helper()
	var differs *journal.MismatchError
	require.ErrorAs(t, err, &differs)
	require.Equal(t, [2]Seq{from, until}, [2]Seq{Seq(differs.From), Seq(differs.Until)}, "%v", err)
	require.ErrorContains(t, err, cause)
	require.NotContains(t, err.Error(), "damage")

	// As a program written against the first release may.
	damage, ok := err.(*journal.DamageError) //nolint:errorlint // not only through errors.As
	require.True(t, ok)
	require.Equal(t, journal.Seq(until), damage.Seq)
}

func (f *fixture) requireAllDisagree(load replay.Loader[*toy], from, until Seq) {
	for _, err := range f.errorsOfAll(load) {
		requireMismatch(f.t, err, from, until, "but the checkpoint has")
	}
}

func TestADigestThatDiffersUnderABrokenChainIsDamage(t *testing.T) {
	f, forged := newFixture(t, 5, 5), newFixture(t, 5, 5)
	f.history, forged.history = newHistory(15), newHistory(15)
	forged.commands[7] = []byte{99}
	require.NoError(t, replay.Log(f.j).Append(f.batch(6, 10)))
	require.NoError(t, replay.Log(f.j).Append(f.batch(11, 15)))
	f.checkpoint(10)
	f.store(forged.storedBy(func() { require.NoError(t, replay.Log(forged.j).Append(forged.batch(6, 10))) }))
	f.requireAllFind(loadToy, 6, "the hash chain breaks")
}

func TestASnapshotWithAnotherDigestIsBoundedByTheLastCheckpoint(t *testing.T) {
	f := newFixture(t, 30, 4)
	f.snapshot(5, 20)
	f.checkpoint(12)
	_, err := replay.Verify(t.Context(), f.j, wrongAt(15))
	requireMismatch(t, err, 13, 20, "the snapshot differs")
	_, err = replay.Verify(t.Context(), f.j, wrongAt(8))
	requireMismatch(t, err, 6, 12, "but the checkpoint has")
}

var errUntrue = errors.New("the total is wrong")

// strictToy halts at a command, or fails its check from one on.
type strictToy struct {
	*toy
	haltAt, untrueFrom Seq
	halt               any
	seq                Seq
}

func (m *strictToy) Apply(events []byte, seq Seq, at Time, command []byte) []byte {
	m.seq = seq
	if seq == m.haltAt {
		panic(m.halt)
	}
	return m.toy.Apply(events, seq, at, command)
}

func (m *strictToy) CheckState() error {
	if m.untrueFrom != 0 && m.seq >= m.untrueFrom {
		return errUntrue
	}
	return nil
}

func (m strictToy) load(snapshot []byte) (_ *strictToy, err error) {
	m.toy, err = loadToy(snapshot)
	return &m, err
}

func requireStateError(t *testing.T, err error, seq Seq) {
	t.Helper()
	var wrong *replay.StateError
	require.ErrorAs(t, err, &wrong)
	assert.Equal(t, seq, wrong.Seq)
	assert.ErrorIs(t, err, errUntrue)
	assert.Regexp(t, "^the total is wrong", err.Error())
	assert.NotErrorAs(t, err, new(*journal.DamageError))
}

func TestVerifyChecksTheStateAtEachSnapshotAndAtTheEnd(t *testing.T) {
	f := newFixture(t, 30, 4)
	f.snapshot(10, 21)
	for untrueFrom, foundAt := range map[Seq]Seq{3: 10, 10: 10, 11: 21, 22: 30} {
		_, err := replay.Verify(t.Context(), f.j, strictToy{untrueFrom: untrueFrom}.load)
		requireStateError(t, err, foundAt)
	}
	_, err := replay.Verify(t.Context(), f.j, strictToy{untrueFrom: 31}.load)
	require.NoError(t, err)
}

func TestAMachineThatHaltsGivesAnErrorAndNoState(t *testing.T) {
	f := newFixture(t, 30, 4)
	f.checkpoint(13)
	load := strictToy{haltAt: 14, halt: errUntrue}.load
	machine, _, err := replay.Recover(t.Context(), f.j, load)
	requireStateError(t, err, 14)
	assert.Nil(t, machine)
	_, err = replay.Verify(t.Context(), f.j, load)
	requireStateError(t, err, 14)
	var given Seq
	_, err = replay.Events(t.Context(), f.j, load, replay.Range{}, func(last Seq, _ []byte) error {
		given = last
		return nil
	})
	requireStateError(t, err, 14)
	assert.Equal(t, Seq(12), given)
}

func TestAnyOtherPanicGoesOn(t *testing.T) {
	f := newFixture(t, 10, 5)
	assert.PanicsWithValue(t, "oops", func() { _, _, _ = replay.Recover(t.Context(), f.j, strictToy{haltAt: 3, halt: "oops"}.load) })
	assert.Panics(t, func() {
		_, _, _ = replay.Recover(t.Context(), f.j, strictToy{haltAt: 3, halt: new(runtime.TypeAssertionError)}.load)
	})
}
