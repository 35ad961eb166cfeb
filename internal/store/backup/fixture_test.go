package backup

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/traffic"
	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

const (
	commands = 400
	perBatch = 10
)

func TestMain(m *testing.M) {
	segmentBytes = 6 << 10
	os.Exit(m.Run())
}

// past is what a venue did with each command, worked out without a journal. Its slices are indexed by command.
type past struct {
	records   [][]byte
	positions []replay.Position
	states    map[journal.Seq][]byte // after each batch
}

var pasts sync.Map

// pastOf gives histories that differ from their set-up on.
func pastOf(t testing.TB, seed uint64) *past {
	if p, ok := pasts.Load(seed); ok {
		return p.(*past)
	}
	p := &past{[][]byte{nil}, []replay.Position{{}}, map[journal.Seq][]byte{}}
	v, source, setUp := venue.New(), traffic.New(seed), traffic.SetUp()
	now := unit.DateOf(2027, time.March, 22).Midnight().Add(9 * time.Hour)
	for seq := 1; seq <= commands; seq++ {
		now = now.Add(time.Second)
		var command message.Command
		if seq <= len(setUp) {
			command = setUp[seq-1]
		} else {
			command = source.Next(now)
		}
		record := scenariotest.Record(t, message.Origin{}, command)
		for r := range venue.Records(v.Apply(nil, message.Seq(seq), now, record)) {
			event, err := message.DecodeEvent(r.Event)
			require.NoError(t, err)
			source.Observe(event)
		}
		p.records = append(p.records, record)
		p.positions = append(p.positions, replay.Position{Seq: sequencer.Seq(seq), Time: sequencer.Time(now), Digest: v.Digest()})
		if seq%perBatch == 0 {
			p.states[journal.Seq(seq)] = v.Snapshot()
		}
	}
	pasts.Store(seed, p)
	return p
}

// entries returns the batches of the commands after tail up to last. Each fiftieth command starts a
// term, with a control entry.
func (p *past) entries(tail journal.Point, last journal.Seq) (entries []journal.Batch) {
	le := binary.LittleEndian
	for first := tail.Last + 1; first <= last; first += perBatch {
		term := uint64(first/50 + 1)
		if first%50 == 1 {
			entries = append(entries, journal.Batch{Term: term, Index: tail.Index + uint64(len(entries)) + 1, First: first, Data: []byte("control")})
		}
		data := le.AppendUint64(nil, uint64(p.positions[first-1].Time))
		for seq := first; seq < first+perBatch; seq++ {
			data = append(le.AppendUint64(le.AppendUint32(data, uint32(len(p.records[seq]))), uint64(p.positions[seq].Time)), p.records[seq]...)
		}
		entries = append(entries, journal.Batch{Term: term, Index: tail.Index + uint64(len(entries)) + 1, First: first, Count: perBatch, Data: data})
	}
	return entries
}

// write takes a journal up to a command, with a checkpoint after each batch and a snapshot each 100 commands.
func (p *past) write(t testing.TB, dir string, last journal.Seq) string {
	require.NoError(t, withJournal(dir, func(j *journal.Journal) error {
		from := j.Last()
		require.NoError(t, j.Store(p.entries(j.Tail(), last), nil))
		for seq := from + perBatch; seq <= last; seq += perBatch {
			require.NoError(t, j.PutCheckpoint(journal.Checkpoint{Seq: seq, Digest: p.positions[seq].Digest}))
			if seq%100 == 0 && seq < commands {
				require.NoError(t, j.PutSnapshot(seq, bytes.NewReader(p.states[seq])))
			}
		}
		return nil
	}))
	return dir
}

func open(t testing.TB, dir string, archives ...string) Source {
	s, err := Open(dir, archives...)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, s.Close()) })
	return s
}

func tryBackup(t testing.TB, from, to string, archives ...string) (Copy, error) {
	s := open(t, from, archives...)
	defer func() { require.NoError(t, s.Close()) }()
	return Backup(t.Context(), s, to)
}

func backUp(t testing.TB, from, to string, archives ...string) string {
	_, err := tryBackup(t, from, to, archives...)
	require.NoError(t, err)
	return to
}

func tryVerify(t testing.TB, dir string, archives ...string) (replay.Report, error) {
	s, err := Open(dir, archives...)
	if err != nil {
		return replay.Report{}, err
	}
	defer func() { require.NoError(t, s.Close()) }()
	return replay.Verify(t.Context(), s, history.Load)
}

func (p *past) requireHolds(t testing.TB, last journal.Seq, dir string, archives ...string) replay.Report {
	t.Helper()
	report, err := tryVerify(t, dir, archives...)
	require.NoError(t, err)
	require.Equal(t, p.positions[last], report.Position)
	return report
}

func upTo(seq journal.Seq) replay.Range { return replay.Range{Until: sequencer.Seq(seq)} }

func files(t testing.TB, dir, pattern string) []string {
	paths, err := filepath.Glob(filepath.Join(dir, pattern))
	require.NoError(t, err)
	require.NotEmpty(t, paths, pattern)
	return paths
}

func read(t testing.TB, path string) []byte {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func write(t testing.TB, path string, data []byte) {
	require.NoError(t, os.WriteFile(path, data, 0o600))
}

func flip(t testing.TB, path string, at int) {
	data := read(t, path)
	data[at] ^= 0x10
	write(t, path, data)
}

func fingerprints(t testing.TB, dir string) map[string][32]byte {
	all := map[string][32]byte{}
	for _, path := range files(t, dir, "*") {
		all[filepath.Base(path)] = sha256.Sum256(read(t, path))
	}
	return all
}

func spanOf(t testing.TB, path string) span {
	sp, ok := parseSpan(filepath.Base(path))
	require.True(t, ok, path)
	return sp
}

func requireDamage(t testing.TB, err error, seq journal.Seq) {
	t.Helper()
	var damage *journal.DamageError
	require.ErrorAs(t, err, &damage)
	require.Equal(t, seq, damage.Seq, "%v", err)
}
