package backup

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

// host is a node that only has a journal.
type host struct {
	journal  *journal.Journal
	reported atomic.Uint64
	cutOff   atomic.Bool
}

func newHost(t *testing.T, dir string) *host {
	j, err := journal.Open(dir, journal.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, j.Close()) })
	return &host{journal: j}
}

func (h *host) Journal() *journal.Journal                    { return h.journal }
func (h *host) NoteBackup(last journal.Seq, _ time.Duration) { h.reported.Store(uint64(last)) }
func (h *host) Hold(string, journal.Seq) func()              { return func() {} }

func (h *host) Trim(_ context.Context, base journal.Point, snapshot []byte) error {
	return h.journal.Trim(base.Index, snapshot)
}

func (h *host) feeder() Feeder {
	return Feeder{Host: h, Confirm: func(context.Context, *Report) error {
		if h.cutOff.Load() {
			return errors.New("it is cut off")
		}
		return nil
	}}
}

func (h *host) dial(context.Context) (net.Conn, error) {
	near, far := net.Pipe()
	go h.feeder().Serve(context.Background(), far)
	return near, nil
}

func (h *host) grow(t *testing.T, p *past, last journal.Seq) {
	require.NoError(t, h.journal.Store(p.entries(h.journal.Tail(), last), nil))
}

func (h *host) awaitReport(t *testing.T, last journal.Seq) {
	t.Helper()
	require.Eventually(t, func() bool { return h.reported.Load() == uint64(last) }, time.Minute, time.Millisecond)
}

// following is a Follow that is under way, and its log.
type following struct {
	stop  func() (Copy, error)
	ended chan struct{}
	mutex sync.Mutex
	log   bytes.Buffer
}

func follow(t *testing.T, config Following) *following {
	f := &following{ended: make(chan struct{})}
	ctx, cancel := context.WithCancel(t.Context())
	config.Log = slog.New(slog.NewTextHandler(f, nil))
	var c Copy
	var err error
	go func() {
		defer close(f.ended)
		c, err = Follow(ctx, config)
	}()
	f.stop = func() (Copy, error) {
		cancel()
		<-f.ended
		return c, err
	}
	t.Cleanup(func() { _, _ = f.stop() })
	return f
}

func (f *following) Write(p []byte) (int, error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return f.log.Write(p)
}

func (f *following) await(t *testing.T, text string) {
	t.Helper()
	require.Eventually(t, func() bool {
		f.mutex.Lock()
		defer f.mutex.Unlock()
		return strings.Contains(f.log.String(), text)
	}, time.Minute, time.Millisecond, text)
}

func (f *following) failure() error {
	<-f.ended
	_, err := f.stop()
	return err
}

func copyFiles(t *testing.T, paths []string) string {
	to := t.TempDir()
	for _, path := range paths {
		write(t, filepath.Join(to, filepath.Base(path)), read(t, path))
	}
	return to
}

func TestAFollowersFilesCanBeCopiedInAnyOrderAtAnyMoment(t *testing.T) {
	t.Parallel()
	p, h, to := pastOf(t, 1), newHost(t, t.TempDir()), t.TempDir()
	f := follow(t, Following{Nodes: []Dialer{h.dial}, To: to})
	h.grow(t, p, 10)
	h.awaitReport(t, 10)
	closed := map[string][32]byte{}
	for last := journal.Seq(40); last <= commands; last += 30 {
		// A tool lists the files, and copies some of them before the venue moves on, and the rest after.
		listed := files(t, to, "*")
		rand.Shuffle(len(listed), func(i, k int) { listed[i], listed[k] = listed[k], listed[i] })
		copied := copyFiles(t, listed[:len(listed)/2])
		if h.grow(t, p, last); last == 220 {
			require.NoError(t, h.journal.PutSnapshot(200, bytes.NewReader(p.states[200])))
			f.await(t, "copied a snapshot")
		}
		h.awaitReport(t, last)
		require.NoError(t, os.CopyFS(copied, os.DirFS(copyFiles(t, listed[len(listed)/2:]))))
		report, err := tryVerify(t, copied)
		require.NoError(t, err)
		require.GreaterOrEqual(t, journal.Seq(report.Seq), last-30)
		require.Equal(t, p.positions[report.Seq], report.Position)

		now := fingerprints(t, to)
		require.Subset(t, now, closed)
		delete(now, filepath.Base(slices.Max(files(t, to, "*.open"))))
		closed = now
	}
	built, err := Restore(t.Context(), open(t, to), t.TempDir(), upTo(commands))
	require.NoError(t, err)
	assert.Equal(t, p.positions[commands], built.Position)

	c, err := f.stop()
	require.NoError(t, err)
	assert.Equal(t, Copy{Head: h.journal.Committed(), Snapshot: 200, Time: p.positions[commands].Time}, c)
	// The first release reads only these.
	p.requireHolds(t, commands, copyFiles(t, slices.Concat(files(t, to, "*.s*"), files(t, to, headName))))
	lost := slices.Max(files(t, to, "*.segment"))
	_, err = tryVerify(t, copyFiles(t, slices.Concat(slices.DeleteFunc(files(t, to, "*.segment"), func(path string) bool { return path == lost }),
		files(t, to, headName), []string{slices.Max(files(t, to, "*.open"))})))
	requireDamage(t, err, spanOf(t, lost).first)
}

// killedFollower returns a backup whose commands are all in a tail, ten to a piece, and that tail.
func killedFollower(t *testing.T, h *host, last journal.Seq) (dir, tail string) {
	to := t.TempDir()
	follow(t, Following{Nodes: []Dialer{h.dial}, To: to})
	for seq := journal.Seq(perBatch); seq <= last; seq += perBatch {
		require.NoError(t, h.journal.Append(seq-perBatch+1, perBatch, []byte("ten commands")))
		h.awaitReport(t, seq)
	}
	dir = copyFiles(t, files(t, to, "*"))
	return dir, filepath.Join(dir, tailName(1))
}

func TestATailMayBeCutAnywhereButNotAltered(t *testing.T) {
	t.Parallel()
	h := newHost(t, t.TempDir())
	dir, tail := killedFollower(t, h, 30)
	sound := read(t, tail)
	const headBytes = prefixBytes + extentBytes + 2*checksumBytes
	pieceBytes := (len(sound) - headBytes) / 3
	for at := range sound {
		whole := journal.Seq(max(at-headBytes, 0) / pieceBytes * perBatch)
		require.NoError(t, os.Remove(tail))
		if write(t, tail, sound[:at]); at < headBytes {
			requireDamage(t, checkAll(dir), 1)
		} else {
			require.NoError(t, checkAll(dir))
			require.Equal(t, whole, *endOf(dir))
		}
		require.NoError(t, os.Remove(tail))
		write(t, tail, slices.Concat(sound[:at], []byte{sound[at] ^ 4}, sound[at+1:]))
		requireDamage(t, checkAll(dir), whole+1)
	}

	// A power cut can leave that too, so the next run takes the rest from the venue again.
	c, err := OfNodes(t.Context(), []Dialer{h.dial}, dir)
	require.NoError(t, err)
	assert.Equal(t, []journal.Seq{20, 30}, []journal.Seq{c.Had, c.Head.Last})
	require.NoError(t, checkAll(dir))
	assert.NoFileExists(t, tail)
}

func TestAFollowerTakesOnlyWhatIsCommittedAndWarnsWhileItsNodesAreCutOff(t *testing.T) {
	t.Parallel()
	p, to := pastOf(t, 1), t.TempDir()
	first, second := newHost(t, t.TempDir()), newHost(t, t.TempDir())
	first.grow(t, p, 100)
	require.NoError(t, first.journal.Store(pastOf(t, 2).entries(first.journal.Tail(), 200), []byte("a replica")))
	second.grow(t, p, 150)
	second.cutOff.Store(true)
	f := follow(t, Following{Nodes: []Dialer{first.dial, second.dial}, To: to})
	first.awaitReport(t, 100)
	first.cutOff.Store(true)
	f.await(t, "the backup is behind")
	f.await(t, "it is cut off")
	p.requireHolds(t, 100, to)
	second.cutOff.Store(false)
	second.awaitReport(t, 150)
	p.requireHolds(t, 150, to)
}

func TestAFollowerRefusesAHistoryThatDoesNotContinueItsOwn(t *testing.T) {
	t.Parallel()
	p := pastOf(t, 1)
	for cause, become := range map[string]func(*host){
		"another history":            func(h *host) { h.grow(t, pastOf(t, 2), 200) },
		"back up to a new directory": func(h *host) { h.grow(t, p, 50) },
		"starts after command 200": func(h *host) {
			h.grow(t, p, 200)
			require.NoError(t, h.journal.Trim(h.journal.Committed().Index, p.states[200]))
		},
	} {
		before, after, to := newHost(t, t.TempDir()), newHost(t, t.TempDir()), t.TempDir()
		before.grow(t, p, 100)
		become(after)
		var at atomic.Pointer[host]
		at.Store(before)
		f := follow(t, Following{To: to, Nodes: []Dialer{func(ctx context.Context) (net.Conn, error) { return at.Load().dial(ctx) }}})
		before.awaitReport(t, 100)
		at.Store(after)
		before.cutOff.Store(true)
		require.ErrorContains(t, f.failure(), cause)
		p.requireHolds(t, 100, to)
	}
}

func TestANewBackupComesFromTheNodeThatHasArchivedLeast(t *testing.T) {
	p, trimmed, whole := pastOf(t, 1), newHost(t, t.TempDir()), newHost(t, t.TempDir())
	trimmed.grow(t, p, 100)
	whole.grow(t, p, 100)
	require.NoError(t, trimmed.journal.Trim(trimmed.journal.Committed().Index, p.states[100]))
	later := func(ctx context.Context) (net.Conn, error) {
		time.Sleep(pollInterval)
		return whole.dial(ctx)
	}
	c, err := OfNodes(t.Context(), []Dialer{trimmed.dial, later}, t.TempDir())
	require.NoError(t, err)
	assert.Zero(t, c.Base)
}

func TestAFollowerReadsTheFilesOfAVenueThatDoesNotAnswer(t *testing.T) {
	t.Parallel()
	p, data, to := pastOf(t, 1), t.TempDir(), t.TempDir()
	f := follow(t, Following{Data: p.write(t, data, 100), To: to})
	f.await(t, `msg="copied a snapshot" seq=100`)
	p.write(t, data, 200)
	f.await(t, `msg="copied a snapshot" seq=200`)
	p.requireHolds(t, 200, to)
}

func TestAFollowerWaitsForAnEmptiedNodeToRejoin(t *testing.T) {
	t.Parallel()
	p, data, to := pastOf(t, 1), filepath.Join(t.TempDir(), "node"), t.TempDir()
	f := follow(t, Following{Data: p.write(t, data, 100), To: to})
	f.await(t, `msg="copied a snapshot" seq=100`)
	require.NoError(t, os.Rename(data, data+".old"))
	h := newHost(t, data)
	f.await(t, "the directory has been emptied")
	require.NoError(t, h.journal.Store(p.entries(journal.Point{}, 200), []byte("a replica")))
	require.NoError(t, h.journal.Commit(h.journal.Tail().Index))
	require.Eventually(t, func() bool { end := endOf(to); return end != nil && *end == 200 }, time.Minute, pollInterval)
	_, err := f.stop()
	require.NoError(t, err)
	p.requireHolds(t, 200, to)
}

func TestARunningNodeRemovesOnlyWhatItFindsInTheArchive(t *testing.T) {
	p, data := pastOf(t, 1), t.TempDir()
	h, archiving := newHost(t, p.write(t, data, 400)), Archiving{Data: data, To: t.TempDir(), Until: upTo(200), Remove: true}
	_, _, err := Archive(t.Context(), archiving)
	require.ErrorIs(t, err, journal.ErrLocked)
	stop, err := h.feeder().ListenLocally(data)
	if errors.Is(err, errors.ErrUnsupported) {
		t.Skip(err)
	}
	require.NoError(t, err)
	defer stop()

	end, state := open(t, archiving.To).Committed(), snapshot{200, p.states[200]}
	other := open(t, pastOf(t, 2).write(t, t.TempDir(), 200)).Committed()
	require.ErrorContains(t, trimRunning(t.Context(), data, extent{end: other}, state), "does not pass through")
	require.ErrorContains(t, trimRunning(t.Context(), data, extent{end, end}, state), "lacks some")
	far, err := connect(t.Context(), h.dial, time.Minute)
	require.NoError(t, err)
	_, _, err = far.ask(question{Verb: askTrim, Archived: &[2]journal.Point{{}, end}}, []byte("state"))
	require.ErrorContains(t, errors.Join(err, far.Close()), "on the node's machine")
	require.Zero(t, h.journal.Base())

	_, _, err = Archive(t.Context(), archiving)
	require.NoError(t, err)
	require.Equal(t, end, h.journal.Base())
	assert.Equal(t, replay.Report{Position: p.positions[400], Batches: 40, Checkpoints: 40, Snapshots: 2}, p.requireHolds(t, 400, data, archiving.To))
}
