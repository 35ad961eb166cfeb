package sim

import (
	"context"
	"errors"
	"log/slog"
	"math/rand/v2"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/journal"
)

const (
	tickEvery  = 30 * time.Millisecond
	startTicks = uint64(time.Second / tickEvery)
)

// server is a machine: its files and clock, and a process while one is running.
type server struct {
	*process
	machineClock
	world *world
	id    replica.NodeID
	files *vfs.MemFS

	retired    bool // it is to be removed
	stays      bool // and starts again until it has been told so
	rolledBack bool
}

// process is one run of tenor serve.
type process struct {
	disk    *disk
	store   *node.Store
	time    *node.Timekeeper
	replica *replica.Replica // nil in a single node
	lead    *leadership      // nil unless it leads

	doom    string // what it is called when the disk's trap springs
	dies    bool   // at the trap, rather than living to see the error
	stalled time.Duration
	ticks   uint64
	checked journal.Point
	heard   map[replica.NodeID]time.Duration // when each node sent its latest message
}

func (w *world) addServer() *server {
	s := &server{world: w, id: replica.NodeID(len(w.servers) + 1), files: vfs.NewCrashableMem()}
	s.skew = w.between(-maxSkew, maxSkew)
	w.servers = append(w.servers, s)
	return s
}

// members are the servers that should be in the cluster.
func (w *world) members() (all []*server) {
	for _, s := range w.servers {
		if !s.retired {
			all = append(all, s)
		}
	}
	return all
}

// leader returns the one with the latest term, or nil.
func (w *world) leader() (latest *server) {
	for _, s := range w.servers {
		if s.process != nil && s.lead != nil && (latest == nil || s.lead.term > latest.lead.term) {
			latest = s
		}
	}
	return latest
}

func (s *server) start() {
	if s.process != nil || s.retired && !s.stays {
		return
	}
	w := s.world
	p := &process{disk: newDisk(s.files), heard: map[replica.NodeID]time.Duration{}}
	var err error
	p.store, err = node.OpenStore(node.Config{
		Dir: dataDir, FS: p.disk, SnapshotEvery: pick[uint64](w, 100, 300, 1000), Logger: slog.New(complaints{s}),
		Simulation: &node.Simulation{Rulebooks: w.rulebooks, Now: func() time.Time { return time.Unix(0, int64(w.now)) }, Applied: s.applied},
	})
	if err != nil {
		fail(checkKept, "node %d cannot start: %w", s.id, err)
	}
	s.process = p
	s.keepTime()
	w.note("node %d starts at entry %d of %d", s.id, p.store.Journal().Committed().Index, p.store.Journal().Tail().Index)
	if w.operator.clustered {
		p.replica, err = replica.New(replica.Config{
			ID: s.id, Journal: p.store.Journal(), Digests: p.store.KeepDigests(), Send: s.send,
			Random: rand.New(rand.NewPCG(w.random.Uint64(), 0)), Logger: slog.New(slog.DiscardHandler),
			Background: s.background, StartTicks: startTicks,
		})
		if s.hasLeft(err) {
			return
		}
		must(checkRuns, err)
	}
	s.keepTicking(p, w.between(tickEvery*9/10, tickEvery*11/10))
	s.step(func() {})
}

func (s *server) keepTicking(p *process, every time.Duration) {
	s.world.after(every, func() {
		if s.process != p {
			return
		}
		if s.keepTicking(p, every); s.world.now >= p.stalled {
			s.step(s.tick)
		}
	})
}

func (s *server) tick() {
	s.ticks++
	if s.checkTime(); s.lead != nil {
		s.lead.tick()
	}
	if s.replica != nil {
		s.replica.Tick()
	}
}

// background does a process's slow work a little later.
func (s *server) background(work func()) {
	p := s.process
	s.world.after(s.world.between(0, 200*time.Millisecond), func() {
		if s.process == p {
			work()
		}
	})
}

func (s *server) isDead() bool { return s.dies && s.disk.failed.Load() }

func (s *server) send(m replica.Message) {
	if !s.isDead() {
		s.world.network.send(s, m)
	}
}

func (s *server) receive(m replica.Message, sentAt time.Duration, clock told) {
	s.world.note("node %d hears %d: %s term %d index %d commit %d entries %d",
		s.id, m.From, kindOf(m), m.Raft.GetTerm(), m.Raft.GetIndex(), m.Raft.GetCommit(), len(m.Raft.GetEntries()))
	s.hearTime(m.From, clock)
	s.heard[m.From] = max(s.heard[m.From], sentAt)
	j := s.store.Journal()
	base, tail := j.Base(), j.Tail()
	s.replica.Step(m)
	if c := s.world.oldCopy; c != nil {
		c.follow(s, m, sentAt)
	}
	if j.Base() != base {
		s.world.count("snapshot transfer", s)
	} else if entries := m.Raft.GetEntries(); len(entries) != 0 && j.Tail() != tail && !s.disk.failed.Load() {
		if still, err := j.PointAt(tail.Index); err != nil || still != tail {
			s.world.count("entries replaced", s)
		}
	}
}

func kindOf(m replica.Message) string {
	if m.Raft == nil {
		return "digests"
	}
	return m.Raft.GetType().String()
}

// step has the process do something, if there is one, and then all that follows from it.
func (s *server) step(do func()) {
	p := s.process
	if p == nil {
		return
	}
	if wait := p.stalled - s.world.now; wait > 0 {
		s.world.after(wait, func() {
			if s.process == p {
				s.step(do)
			}
		})
		return
	}
	do()
	for more := true; more; {
		more = s.survives() && s.catchUp() && s.playRole()
	}
}

// survives ends a process that has met a fault. Nothing else may stop it.
func (s *server) survives() bool {
	var err error
	if s.replica != nil {
		err = s.replica.Err()
	}
	_, diverged := errors.AsType[*replica.DivergenceError](err)
	switch {
	case s.disk.failed.Load():
		s.world.count(s.doom, s)
		s.crash(s.world.random.IntN(4) != 0)
	case s.hasLeft(err):
	case diverged:
		fail(checkAgree, "node %d: %w", s.id, err)
	case err != nil:
		fail(checkRuns, "node %d: %w", s.id, err)
	}
	return s.process != nil
}

// hasLeft ends a process for good, if an error rightly puts its node out of the cluster.
func (s *server) hasLeft(err error) bool {
	switch _, barred := errors.AsType[replica.BarredError](err); {
	case barred && s.rolledBack:
		s.world.count("old copy barred", s)
	case errors.Is(err, replica.ErrRemoved) && s.retired:
		s.world.count("running node removed", s)
	default:
		return false
	}
	s.release()
	s.stays = false
	return true
}

func (s *server) catchUp() bool {
	j, history := s.store.Journal(), s.world.history
	if j.Committed() == s.checked {
		return true
	}
	s.checked = j.Committed()
	history.follow(s.id, j)
	if err := s.store.CatchUp(context.Background()); err != nil && !s.disk.failed.Load() {
		fail(checkRuns, "node %d cannot apply its journal: %w", s.id, err)
	}
	history.compareState(s, s.world.oneIn(50))
	return s.survives()
}

// release ends the process at once, and leaves its files as they are.
func (s *server) release() {
	if s.process != nil {
		s.disk.failed.Store(true)
		_ = s.store.Journal().Close() // it reports the disk's failure
		s.process = nil
	}
}

// crash ends the process, and starts another later.
func (s *server) crash(powerCut bool) {
	w, p := s.world, s.process
	if p == nil {
		return
	}
	s.release()
	if powerCut {
		s.boots++
		commit, mark := pick(w, dropped, dropped, torn, kept), pick(w, dropped, torn, kept)
		if w.count("power cut with the mark "+string(mark), s); p.disk.holdsUnsyncedCommit() {
			w.count("unsynced commit "+string(commit), s)
		}
		var err error
		s.files, err = p.disk.afterPowerCut(commit, mark, w.random.Uint64())
		must(checkRuns, err)
	} else {
		w.count("process ends", s)
		s.breakConnections()
	}
	w.after(w.between(0, pick(w, 100*time.Millisecond, 2*time.Second)), s.start)
}

func (s *server) breakConnections() {
	for _, peer := range s.world.servers {
		if peer != s {
			s.world.network.carry(func() { peer.step(func() { peer.replica.Lost(s.id) }) })
		}
	}
}

// complaints fails the run when a store warns of what no simulated fault explains, such as a bad snapshot.
type complaints struct{ server *server }

func (complaints) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelWarn }
func (c complaints) WithAttrs([]slog.Attr) slog.Handler             { return c }
func (c complaints) WithGroup(string) slog.Handler                  { return c }

func (c complaints) Handle(_ context.Context, r slog.Record) error {
	if s := c.server; s.process == nil || !s.disk.failed.Load() {
		r.Attrs(func(a slog.Attr) bool { r.Message += ", " + a.String(); return true })
		fail(checkRuns, "node %d: %s", s.id, r.Message)
	}
	return nil
}
