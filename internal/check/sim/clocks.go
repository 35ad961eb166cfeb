package sim

import (
	"fmt"
	"time"

	"github.com/tenor/tenor/internal/store/clock"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/unit"
)

const (
	// maxLeap is long because the calendar runs fast.
	maxLeap = 20 * time.Minute
	// maxSkew is how far a sound clock is from the true time.
	maxSkew = time.Minute
	// maxError is how far the venue's time may be, while only one clock is wrong.
	maxError = 2 * maxSkew
	day      = 24 * time.Hour
)

// machineClock is what a server's clocks show, from one process to the next.
type machineClock struct {
	skew     time.Duration // of its wall clock, for good
	jump     time.Duration // and until that is mended
	boots    byte
	ignoring time.Duration // the jump that a single node was last seen to ignore
	refused  bool          // so the operator passes --accept-clock at the next start
}

func (s *server) clock() (wall unit.Time, elapsed time.Duration) {
	return s.world.calendar.now().Add(s.skew + s.jump), s.world.calendar.elapsed()
}

func (s *server) boot() clock.Boot {
	return clock.Boot{ID: [16]byte{byte(s.id), s.boots}, Uptime: s.world.calendar.elapsed()}
}

func (s *server) keepTime() {
	s.time = s.store.KeepTime(node.Timekeeping{
		Self: clock.Node(s.id), Limits: clock.Limits{MaxLeap: maxLeap, MaxDowntime: 30 * day, Accept: s.refused}, Source: s.clock, Boot: s.boot,
	})
	s.refused = false
}

// told is what a message says of its sender's clock.
type told struct {
	reading *clock.Reading // in a report
	venue   unit.Time      // from a leader
}

func (s *server) tellTime(m replica.Message) (t told) {
	if m.Report != nil {
		t.reading = new(s.time.Reading())
	}
	if s.lead != nil {
		t.venue = s.time.Now()
	}
	return t
}

func (s *server) hearTime(from replica.NodeID, t told) {
	if t.reading != nil {
		s.time.Hear(clock.Node(from), *t.reading)
	}
	if t.venue != 0 && from == s.replica.Status().Leader {
		s.time.HearLeader(clock.Node(from), t.venue)
	}
}

func (s *server) checkTime() {
	if s.time.Check(); s.replica == nil && !s.disk.failed.Load() {
		if s.ignoring = 0; s.time.Status().Ignored != 0 {
			s.ignoring = s.jump
		}
	}
}

// followRole tells the clock who votes, and whether this node has stopped leading.
func (s *server) followRole(status replica.Status) {
	if s.replica != nil {
		s.time.SetVoters(cluster.VotersOf(status.Membership))
	}
	if s.lead == nil {
		s.time.Follow()
	}
}

// hasHeardClocks leaves to chance how long a node waits in doubt.
func (s *server) hasHeardClocks() bool {
	readiness := s.time.Readiness()
	if readiness == clock.Doubtful && s.world.oneIn(10) {
		s.world.count("leading with the time in doubt", s)
		return true
	}
	return readiness == clock.Ready
}

// refuseToLead ends a process whose clocks are too far from its journal.
func (s *server) refuseToLead(cause error) {
	if s.world.wrongClock != nil {
		fail(checkClock, "node %d will not lead: %w", s.id, cause)
	}
	s.world.count("start refused for the clock", s)
	s.refused, s.ignoring = true, 0
	s.crash(false)
}

// stamp returns a leader's time for a command.
func (s *server) stamp() unit.Time {
	w, now := s.world, s.time.Now()
	if s.time.IsIgnoring() {
		w.Happened["leap ignored"]++
	}
	if ahead := time.Duration(now - w.calendar.now()); w.wrongClock != nil && ahead > maxError {
		fail(checkClock, "node %d stamps a time %s ahead, and only node %d's clock has been wrong", s.id, ahead, w.wrongClock.id)
	}
	return now
}

func (s *server) checkStillIgnoring() {
	if s.ignoring == 0 || s.ignoring != s.jump {
		return
	}
	s.world.count("leap ignored over a restart", s)
	// A clock that was behind the journal can leap, and still land near the venue's time.
	_, _, last := s.store.Venue()
	if s.time.Status().Ignored == 0 && time.Duration(s.time.Now()-unit.Time(last)) > maxLeap {
		fail(checkClock, "node %d has taken the leap of %s that it ignored before its restart", s.id, s.jump)
	}
}

// spoilOneClock makes one clock of a cluster wrong for the whole run, in ever new ways.
func (w *world) spoilOneClock(s *server) {
	w.wrongClock = s
	var change func()
	change = func() {
		switch w.random.IntN(4) {
		case 0:
			s.jump = w.between(time.Minute, pick(w, maxLeap, 6*day, 365*day))
			w.count("one clock is ahead", s)
		case 1:
			s.jump = -w.between(time.Minute, pick(w, maxLeap, 6*day, 365*day))
			w.count("one clock is behind", s)
		case 2:
			w.count("one clock creeps", s)
			for step := range 10 {
				w.after(time.Duration(step)*2*tickEvery, func() { s.jump += maxLeap / 4 })
			}
		default:
			s.jump = 0
		}
		if w.now < troubleLasts {
			w.after(2*w.aWhile(), change)
		}
	}
	change()
}

func (w *world) jumpClock(s *server) {
	if w.wrongClock != nil {
		w.blackOut(s) // so that the wrong clock meets more cold starts
		return
	}
	if s.jump = w.between(time.Second, pick(w, maxLeap, 3*time.Hour)); w.oneIn(2) {
		w.count("clock jumps forward", s)
	} else {
		s.jump = -s.jump
		w.count("clock jumps back", s)
	}
	w.after(w.aWhile(), func() { s.jump = 0 })
}

// leapAndCrash leaves a single node's clock wrong for longer than it takes to start again.
func (w *world) leapAndCrash(s *server) {
	s.jump = w.between(2*maxLeap, 3*time.Hour)
	w.after(2*tickEvery, func() { s.crash(w.oneIn(2)) })
	w.after(2500*time.Millisecond, func() { s.jump = 0 })
}

// unsettledTime is nil if the leader has the true time, or waits only for accept_clock.
func (w *world) unsettledTime(leader *server) error {
	behind := time.Duration(w.calendar.now()-leader.time.Now()) - leader.time.Status().Ignored
	if w.wrongClock != nil && behind > maxError {
		return fmt.Errorf("node %d's time is %s behind, and only node %d's clock has been wrong", leader.id, behind, w.wrongClock.id)
	}
	return nil
}
