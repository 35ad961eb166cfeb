package sim

import (
	"slices"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/message"
)

// memoryTicks is how long a node may take to store what it has heard of another's progress.
const memoryTicks = 12

// oldCopy is a copy of a voter's disk. It is put back only once each other voter has had
// the chance to remember the node going further, which is what the guard needs.
type oldCopy struct {
	of    *server
	files *vfs.MemFS
	tail  uint64   // of a running node's journal
	run   *process // that was copied, or nil if the node was stopped

	outdatedAt time.Duration       // when the node went further, or zero
	noticed    map[*process]uint64 // the tick at which each heard from it after that
	witnesses  []*server
}

func (w *world) voters() []*server {
	return slices.DeleteFunc(w.members(), func(s *server) bool { return s.id == w.operator.remote })
}

func (w *world) copyDisk(s *server) {
	if !w.operator.maySpare(s) {
		return
	}
	c := &oldCopy{of: s, tail: s.store.Journal().Tail().Index, run: s.process, noticed: map[*process]uint64{}}
	if s.disk.setTrap(0, 0); w.oneIn(2) {
		c.run = nil
		s.crash(false)
	}
	c.files, w.oldCopy = s.files.CrashClone(vfs.CrashCloneCfg{}), c
	w.after(tickEvery, c.wait)
}

// follow sees each message that a node has taken.
func (c *oldCopy) follow(s *server, m replica.Message, sentAt time.Duration) {
	switch _, noticed := c.noticed[s.process]; {
	case s.disk.failed.Load():
	case s == c.of && c.outdatedAt == 0 && (c.run == nil || s.store.Journal().Committed().Index > c.tail):
		c.outdatedAt = s.world.now
	case m.From == c.of.id && m.Report != nil && c.outdatedAt != 0 && sentAt > c.outdatedAt && !noticed:
		c.noticed[s.process] = s.ticks
	}
}

func (c *oldCopy) wait() {
	w := c.of.world
	others := slices.DeleteFunc(w.voters(), func(s *server) bool { return s == c.of })
	for _, s := range others {
		if at, noticed := c.noticed[s.process]; noticed && s.ticks > at+memoryTicks && !slices.Contains(c.witnesses, s) {
			c.witnesses = append(c.witnesses, s)
		}
	}
	switch {
	case len(c.witnesses) == len(others):
		c.strike()
	case w.calm:
		w.oldCopy = nil
	default:
		w.after(tickEvery, c.wait)
	}
}

// divide parts the other voters in two. Either part is a majority with s, and the leader is not behind.
func (w *world) divide(s *server) (behind, ahead []*server) {
	for _, other := range w.voters() {
		if other != s && other != w.leader() && len(behind) < w.operator.size/2 {
			behind = append(behind, other)
		} else if other != s {
			ahead = append(ahead, other)
		}
	}
	return behind, ahead
}

// strike does its worst: the copy comes back among the nodes that lack the latest commands.
func (c *oldCopy) strike() {
	w, s := c.of.world, c.of
	behind, ahead := w.divide(s)
	const lag = 400 * time.Millisecond
	w.network.cut(append(ahead, s), behind, lag)
	w.after(lag, func() {
		w.count(map[bool]string{true: "stopped copy put back", false: "running copy put back"}[c.run == nil], s)
		s.rollBack(c.files)
		for _, other := range behind {
			other.crash(true)
		}
		w.network.cut(ahead, append(behind, s), 4*time.Second)
		w.oldCopy = nil
	})
}

func (s *server) rollBack(files *vfs.MemFS) {
	s.release()
	s.files, s.rolledBack = files, true
	s.world.operator.retire(s)
	s.start()
}

// rollBackUnseen is for a world at rest. Only the voters that start last know that a
// node has gone back, so nothing but the wait for them saves the latest commands.
func (w *world) rollBackUnseen() {
	w.runUntil(w.now + 5*time.Second) // for the last partition or stall to end
	w.awaitRest()
	leader := w.leader()
	s := pick(w, slices.DeleteFunc(w.voters(), func(s *server) bool { return s == leader })...)
	behind, ahead := w.divide(s)
	for _, other := range behind {
		other.release()
	}
	files := s.files.CrashClone(vfs.CrashCloneCfg{})
	leader.step(func() { leader.lead.add(message.Origin{}, new(message.Tick).Append(nil)) })
	w.runUntil(w.now + 2*memoryTicks*tickEvery)
	for _, other := range ahead {
		other.release()
		w.after(2*time.Duration(startTicks)*tickEvery/3, other.start)
	}
	w.count("copy put back at a cold start", s)
	s.rollBack(files)
	for _, other := range behind {
		other.start()
	}
}
