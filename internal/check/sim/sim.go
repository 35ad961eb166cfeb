// Package sim runs the real venue, journal and Raft code over a simulated clock,
// network and disk, and tries to break them. docs/simulator.md says what is real
// and what is modelled.
package sim

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime/debug"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/tenor/tenor/internal/input/rulebook"
)

const (
	troubleLasts = 8 * time.Second
	// recoveryLimit allows for a snapshot that was lost, which is sent again after 30 s.
	recoveryLimit = 90 * time.Second
)

// Result is what a run did.
type Result struct {
	Trace    uint64         // a hash of all that happened
	Happened map[string]int // faults, and the rare paths that they led to
	Accepted map[string]int // commands, by type
}

// world is one run.
//
// Everything happens in the order of its schedule, and every choice comes from its
// one source of randomness. Only Pebble has goroutines, and disk hides their timing.
type world struct {
	schedule
	Result
	random    *rand.Rand
	rulebooks *rulebook.Library
	trace     *xxh3.Hasher
	log       io.Writer

	calendar calendar
	network  network
	history  *record
	operator operator
	servers  []*server // by id, from 1
	clients  []*client
	calm     bool // faults and new commands have stopped

	oldCopy    *oldCopy // that is yet to be put back
	wrongClock *server  // if set, no other clock is more than skewed
}

// Run plays a seed, and tells its story to log unless that is nil. A broken promise is a *Failure.
func Run(seed uint64, log io.Writer) (result Result, err error) {
	w := &world{random: rand.New(rand.NewPCG(seed, 0x7e402)), trace: xxh3.New(), log: log}
	w.Happened, w.Accepted = map[string]int{}, map[string]int{}
	if w.rulebooks, err = rulebook.Load(""); err != nil {
		return result, err
	}
	defer func() {
		if cause := recover(); cause != nil {
			failure, known := cause.(*Failure)
			if !known {
				failure = &Failure{Check: checkRuns, Err: fmt.Errorf("panic: %v\n%s", cause, debug.Stack())}
			}
			failure.Seed, failure.At, err = seed, w.now, failure
		}
		for _, s := range w.servers {
			s.release()
		}
		w.Trace = w.trace.Sum64()
		result = w.Result
	}()
	w.build(seed)
	w.play()
	return result, nil
}

func (w *world) build(seed uint64) {
	w.calendar, w.network, w.history = newCalendar(w), newNetwork(w), newRecord(w, seed)
	w.operator.found(w, []int{1, 3, 5, 3}[seed%4])
	for number := range clientCount {
		w.clients = append(w.clients, newClient(w, number))
	}
}

func (w *world) play() {
	w.makeTrouble()
	w.runUntil(troubleLasts)
	w.calmDown()
	w.awaitRest()
	if w.operator.size > 1 && w.oneIn(4) {
		w.rollBackUnseen()
		w.awaitRest()
	}
	// Days pass with no client's command, so only the leader's own ticks can fire the timers.
	w.calendar.skipped += 4 * 24 * time.Hour
	w.awaitRest()
	w.checkSurvivors()
}

func (w *world) awaitRest() {
	for limit := w.now + recoveryLimit; ; {
		w.runUntil(w.now + 5*tickEvery)
		err := w.unrest()
		if err == nil {
			return
		}
		if w.now > limit {
			fail(checkLiveness, "%s after the last fault, %w", recoveryLimit, err)
		}
	}
}

// unrest says what has yet to settle.
func (w *world) unrest() error {
	leader := w.leader()
	if leader == nil {
		return errors.New("no node leads")
	}
	if leader.lead.isBusy() {
		return fmt.Errorf("node %d has commands or timers waiting", leader.id)
	}
	if err := w.unsettledTime(leader); err != nil {
		return err
	}
	for _, c := range w.clients {
		if len(c.pending) != 0 {
			return fmt.Errorf("%s has no answer to command %d", c.name.Link, c.applied+1)
		}
	}
	for _, s := range w.members() {
		if s.process == nil || s.store.Journal().Committed() != w.history.end() {
			return fmt.Errorf("node %d has not caught up", s.id)
		}
	}
	return w.operator.unfinished()
}

// note adds to the trace.
func (w *world) note(format string, values ...any) {
	line := fmt.Appendf(fmt.Appendf(nil, "%10.6f ", w.now.Seconds()), format+"\n", values...)
	_, _ = w.trace.Write(line) // it cannot fail
	if w.log != nil {
		_, _ = w.log.Write(line) // the story is only a help
	}
}

// count notes something that a set of seeds must reach.
func (w *world) count(what string, s *server) {
	w.Happened[what]++
	if s == nil {
		w.note("%s", what)
	} else {
		w.note("node %d: %s", s.id, what)
	}
}

func (w *world) oneIn(n int) bool { return w.random.IntN(n) == 0 }

func (w *world) between(low, high time.Duration) time.Duration {
	return low + time.Duration(w.random.Int64N(int64(high-low)+1))
}

func pick[T any](w *world, choices ...T) T { return choices[w.random.IntN(len(choices))] }
