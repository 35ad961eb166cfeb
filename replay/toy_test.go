package replay_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/tuning"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

type (
	Seq  = sequencer.Seq
	Time = sequencer.Time
)

var le = binary.LittleEndian

// toy keeps a total of its commands' first bytes. An event depends on the total,
// the number and the time, and an empty command gives none.
type toy struct {
	total, digest uint64
	now           Time
	// wrongAt is a command that this build of the toy gets wrong.
	wrongAt Seq
	// unknownAt is a command that this build of the toy has never heard of.
	unknownAt Seq
	err       error
	applied   int
}

func (m *toy) Apply(events []byte, seq Seq, at Time, command []byte) []byte {
	m.applied, m.now = m.applied+1, at
	if seq == m.unknownAt {
		m.err = errUnknown
		return events
	}
	if seq == m.wrongAt {
		m.digest++
	}
	if len(command) == 0 {
		return events
	}
	m.total += uint64(command[0])
	event := m.total<<40 ^ uint64(seq)<<20 ^ uint64(at)
	m.digest = m.digest*1099511628211 + event
	return le.AppendUint64(events, event)
}

func (m *toy) Digest() uint64 { return m.digest }
func (m *toy) Time() Time     { return m.now }
func (m *toy) Err() error     { return m.err }

func (m *toy) Snapshot() []byte {
	return le.AppendUint64(le.AppendUint64(le.AppendUint64(nil, m.total), m.digest), uint64(m.now))
}

var (
	errNotAToy = errors.New("not a toy's snapshot")
	errUnknown = errors.New("not a toy's command")
)

// loadToy ignores bytes after the twenty-fourth, as if they were of an older format.
func loadToy(snapshot []byte) (*toy, error) {
	if snapshot == nil {
		return &toy{}, nil
	}
	if len(snapshot) < 24 {
		return nil, errNotAToy
	}
	return &toy{total: le.Uint64(snapshot), digest: le.Uint64(snapshot[8:]), now: Time(le.Uint64(snapshot[16:]))}, nil
}

// history is what a toy did with each command, worked out without a journal. Its
// slices are indexed by Seq.
type history struct {
	received  []Time
	commands  [][]byte
	events    [][]byte
	states    []toy
	positions []replay.Position
}

func newHistory(commands int) *history {
	h := &history{[]Time{0}, [][]byte{nil}, [][]byte{nil}, []toy{{}}, []replay.Position{{}}}
	var m toy
	var at Time
	for seq := Seq(1); seq <= Seq(commands); seq++ {
		// Every third is received out of order, and so shares the time before it.
		received := Time(100 + seq*10)
		if seq%3 == 0 {
			received -= 25
		}
		at = max(at, received)
		command := slices.Repeat([]byte{byte(seq)}, int(seq%5))
		h.received, h.commands = append(h.received, received), append(h.commands, command)
		h.events = append(h.events, m.Apply(nil, seq, at, command))
		h.states = append(h.states, m)
		h.positions = append(h.positions, replay.Position{Seq: seq, Time: at, Digest: m.digest})
	}
	return h
}

func (h *history) last() Seq { return Seq(len(h.commands) - 1) }

func (h *history) batch(first, last Seq) sequencer.Batch {
	data := le.AppendUint64(nil, uint64(h.positions[first-1].Time))
	for seq := first; seq <= last; seq++ {
		data = le.AppendUint64(le.AppendUint32(data, uint32(len(h.commands[seq]))), uint64(h.received[seq]))
		data = append(data, h.commands[seq]...)
	}
	return sequencer.Batch{First: first, Count: int(last - first + 1), Data: data}
}

// fixture is a history written to a journal in memory.
type fixture struct {
	*history
	t  testing.TB
	fs vfs.FS
	j  *journal.Journal
}

const directory = "journal"

func newFixture(t testing.TB, commands int, perBatch Seq) *fixture {
	f := &fixture{history: newHistory(commands), t: t, fs: vfs.NewMem()}
	f.open()
	t.Cleanup(func() { require.NoError(t, f.j.Close()) })
	for first := Seq(1); first <= f.last(); first += perBatch {
		require.NoError(t, replay.Log(f.j).Append(f.batch(first, min(first+perBatch-1, f.last()))))
	}
	return f
}

func (f *fixture) open() {
	j, err := journal.Open(directory, tuning.OnFS(f.fs, journal.Options{}))
	require.NoError(f.t, err)
	f.j = j
}

func (f *fixture) checkpoint(seqs ...Seq) {
	for _, seq := range seqs {
		require.NoError(f.t, f.j.PutCheckpoint(journal.Checkpoint{Seq: journal.Seq(seq), Digest: f.states[seq].digest}))
	}
}

func (f *fixture) snapshot(seqs ...Seq) {
	for _, seq := range seqs {
		f.putSnapshot(seq, f.states[seq].Snapshot())
	}
}

func (f *fixture) putSnapshot(seq Seq, state []byte) {
	require.NoError(f.t, f.j.PutSnapshot(journal.Seq(seq), bytes.NewReader(state)))
}

// underneath works on the journal's store behind its back.
func (f *fixture) underneath(work func(*pebble.DB)) {
	require.NoError(f.t, f.j.Close())
	db, err := pebble.Open(directory, tuning.Options(f.fs))
	require.NoError(f.t, err)
	work(db)
	require.NoError(f.t, db.Close())
	f.open()
}

func (f *fixture) stored() map[string]string {
	all := map[string]string{}
	f.underneath(func(db *pebble.DB) {
		it, err := db.NewIter(nil)
		require.NoError(f.t, err)
		for it.First(); it.Valid(); it.Next() {
			all[string(it.Key())] = string(it.Value())
		}
		require.NoError(f.t, it.Close())
	})
	return all
}

// storedBy returns the keys and values that write adds, so that tests can harm
// them without knowing the journal's format.
func (f *fixture) storedBy(write func()) map[string]string {
	before := f.stored()
	write()
	added := f.stored()
	maps.DeleteFunc(added, func(key, _ string) bool { return before[key] != "" })
	require.NotEmpty(f.t, added)
	return added
}

func (f *fixture) store(pairs map[string]string) {
	f.underneath(func(db *pebble.DB) {
		for key, value := range pairs {
			require.NoError(f.t, db.Set([]byte(key), []byte(value), pebble.Sync))
		}
	})
}

// flipped changes the last bit of each value.
func flipped(pairs map[string]string) map[string]string {
	for key, value := range pairs {
		pairs[key] = value[:len(value)-1] + string([]byte{value[len(value)-1] ^ 1})
	}
	return pairs
}

func requireDamage(t testing.TB, err error, seq Seq, cause string) {
	t.Helper()
	var damage *journal.DamageError
	require.ErrorAs(t, err, &damage)
	require.Equal(t, journal.Seq(seq), damage.Seq, "%v", err)
	require.ErrorContains(t, err, cause)
	require.ErrorContains(t, err, "journal is damaged")
}

func discard(Seq, []byte) error { return nil }
