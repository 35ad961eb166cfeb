package replay_test

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

func TestAnEmptyJournal(t *testing.T) {
	f := newFixture(t, 0, 1)
	machine, recovery, err := replay.Recover(t.Context(), f.j, loadToy)
	require.NoError(t, err)
	assert.Equal(t, &toy{}, machine)
	assert.Zero(t, recovery)
	f.requireEvents(replay.Range{})
	report, err := replay.Verify(t.Context(), f.j, loadToy)
	require.NoError(t, err)
	assert.Zero(t, report)
}

// requireEvents holds Events to the history, and returns how many commands it applied.
func (f *fixture) requireEvents(r replay.Range) int {
	var want, got []byte
	var wantAt replay.Position
	var wantLast, gotLast Seq
	for _, at := range f.positions[1:] {
		if (r.Until == 0 || at.Seq <= r.Until) && (!r.HasUntilTime || at.Time <= r.UntilTime) {
			wantAt = at
			if at.Seq >= r.From {
				want, wantLast = append(want, f.events[at.Seq]...), at.Seq
			}
		}
	}
	var machine *toy
	load := func(snapshot []byte) (_ *toy, err error) {
		machine, err = loadToy(snapshot)
		return machine, err
	}
	at, err := replay.Events(f.t.Context(), f.j, load, r, func(last Seq, events []byte) error {
		require.Greater(f.t, last, gotLast)
		require.True(f.t, bytes.Equal(slices.Concat(f.events[max(gotLast+1, r.From):last+1]...), events), "%+v", r)
		got, gotLast = append(got, events...), last
		return nil
	})
	require.NoError(f.t, err)
	require.Equal(f.t, want, got, "%+v", r)
	require.Equal(f.t, wantLast, gotLast, "%+v", r)
	require.Equal(f.t, wantAt, at, "%+v", r)
	return machine.applied
}

func TestASnapshotAnywhereEqualsAFullReplay(t *testing.T) {
	const last = 24
	for _, perBatch := range []Seq{1, 2, 5, 7, last} {
		f := newFixture(t, last, perBatch)
		f.checkpoint(0, 3, 4, 10, 17, last)
		for seq := range Seq(last + 1) {
			f.snapshot(seq)
			machine, recovery, err := replay.Recover(t.Context(), f.j, loadToy)
			require.NoError(t, err)
			require.Equal(t, replay.Recovery{Position: f.positions[last], Snapshot: seq}, recovery)
			require.Equal(t, f.states[last].Snapshot(), machine.Snapshot())
			require.EqualValues(t, last-seq, machine.applied)

			require.EqualValues(t, last-seq, f.requireEvents(replay.Range{From: seq + 1}))
			require.Equal(t, last, f.requireEvents(replay.Range{}))

			report, err := replay.Verify(t.Context(), f.j, loadToy)
			require.NoError(t, err)
			kept, err := f.j.Snapshots()
			require.NoError(t, err)
			require.Equal(t, replay.Report{
				Position: f.positions[last], Batches: int((last + perBatch - 1) / perBatch), Checkpoints: 6, Snapshots: len(kept),
			}, report)
		}
	}
}

func TestEveryRange(t *testing.T) {
	for _, perBatch := range []Seq{1, 4} {
		f := newFixture(t, 14, perBatch)
		f.snapshot(4, 6, 11, 14)
		f.checkpoint(2, 6, 13)
		for from := range Seq(17) {
			for until := from; until < 17; until++ {
				f.requireEvents(replay.Range{From: from, Until: until})
			}
			for at := Time(105); at < 250; at += 5 {
				f.requireEvents(replay.Range{From: from, UntilTime: at, HasUntilTime: true})
				f.requireEvents(replay.Range{From: from, Until: from + 3, UntilTime: at, HasUntilTime: true})
			}
			f.requireEvents(replay.Range{From: from, HasUntilTime: true})
			f.requireEvents(replay.Range{From: from, UntilTime: 150})
		}
		_, err := replay.Events(t.Context(), f.j, loadToy, replay.Range{From: 5, Until: 4}, discard)
		assert.ErrorContains(t, err, "starts at command 5, after its end at command 4")
	}
}

func TestEventsStopsWhenTold(t *testing.T) {
	f := newFixture(t, 20, 5)
	gone := errors.New("the reader has gone")
	at, err := replay.Events(t.Context(), f.j, loadToy, replay.Range{}, func(Seq, []byte) error { return gone })
	assert.Equal(t, gone, err)
	assert.Equal(t, f.positions[5], at)

	ctx, cancel := context.WithCancel(t.Context())
	at, err = replay.Events(ctx, f.j, loadToy, replay.Range{}, func(Seq, []byte) error { cancel(); return nil })
	assert.Equal(t, context.Canceled, err)
	assert.Equal(t, f.positions[5], at)
	_, err = replay.Verify(ctx, f.j, loadToy)
	assert.Equal(t, context.Canceled, err)
}

// growOnce is a Loader that, when first used, acts as a running venue would: it
// adds commands, checkpoints, and enough snapshots to prune all earlier ones.
func (f *fixture) growOnce(result error) replay.Loader[*toy] {
	return func(snapshot []byte) (*toy, error) {
		if f.last() > 20 {
			return loadToy(snapshot)
		}
		f.history = newHistory(40)
		require.NoError(f.t, replay.Log(f.j).Append(f.batch(21, 40)))
		for seq := Seq(21); seq <= 40; seq++ {
			f.checkpoint(seq)
			f.snapshot(seq)
		}
		return &toy{}, result
	}
}

func TestAJournalThatGrowsUnderneath(t *testing.T) {
	f := newFixture(t, 20, 6)
	f.snapshot(5, 10)
	var got []byte
	at, err := replay.Events(t.Context(), f.j, f.growOnce(errNotAToy), replay.Range{From: 15}, func(_ Seq, events []byte) error {
		got = append(got, events...)
		return nil
	})
	require.NoError(t, err)
	assert.Equal(t, f.positions[20], at)
	assert.Equal(t, slices.Concat(f.events[15:21]...), got)

	f = newFixture(t, 20, 6)
	f.snapshot(5, 10)
	report, err := replay.Verify(t.Context(), f.j, f.growOnce(nil))
	require.NoError(t, err)
	assert.Equal(t, replay.Report{Position: f.positions[20], Batches: 4}, report)
}

type collector struct{ events []byte }

func (c *collector) Publish(_ Seq, events []byte) error {
	c.events = append(c.events, events...)
	return nil
}

func TestRestartsOfALiveSequencer(t *testing.T) {
	f := newFixture(t, 0, 1)
	f.history = newHistory(300)
	var live collector
	for _, stopAt := range []Seq{2, 3, 101, 200, 300} {
		machine, recovery, err := replay.Recover(t.Context(), f.j, loadToy)
		require.NoError(t, err)
		s, err := sequencer.Start(sequencer.Config{
			Log: replay.Log(f.j), Machine: machine, Sink: &live, LastSeq: recovery.Seq, LastTime: recovery.Time, BatchCommands: 7,
		})
		require.NoError(t, err)
		p := s.NewProducer()
		for seq := recovery.Seq + 1; seq <= stopAt; seq++ {
			require.NoError(t, p.Add(f.received[seq], f.commands[seq]))
		}
		require.NoError(t, p.Flush())
		require.NoError(t, s.Inspect(func(last Seq) {
			assert.NoError(t, f.j.PutCheckpoint(journal.Checkpoint{Seq: journal.Seq(last), Digest: machine.Digest()}))
			assert.NoError(t, f.j.PutSnapshot(journal.Seq(last), bytes.NewReader(machine.Snapshot())))
		}))
		_, err = replay.Verify(t.Context(), f.j, loadToy)
		require.NoError(t, err)
		require.NoError(t, s.Close())
		require.NoError(t, f.j.Close())
		f.open()
	}
	assert.Equal(t, slices.Concat(f.events...), live.events)
	f.requireEvents(replay.Range{})
}

func BenchmarkRecover(b *testing.B) {
	const commands, perBatch = 1 << 20, 1 << 13
	j, err := journal.Open(b.TempDir(), journal.Options{})
	require.NoError(b, err)
	defer func() { require.NoError(b, j.Close()) }()
	record := append(le.AppendUint64(le.AppendUint32(nil, 70), 0), make([]byte, 70)...)
	data := append(make([]byte, 8), bytes.Repeat(record, perBatch)...)
	for first := journal.Seq(1); first <= commands; first += perBatch {
		require.NoError(b, j.Append(first, perBatch, data))
	}
	b.ReportAllocs()
	for b.Loop() {
		_, _, err := replay.Recover(b.Context(), j, loadToy)
		require.NoError(b, err)
	}
	b.ReportMetric(float64(b.N)*commands/b.Elapsed().Seconds(), "commands/s")
}
