package sim

import (
	"context"
	"slices"
	"time"

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// makeTrouble leaves some faults out of each run, so that the others meet more often.
func (w *world) makeTrouble() {
	faults := slices.DeleteFunc([]func(*server){
		w.crashNow, w.crashInCommit, w.crashInCommit, w.failDisk, w.blackOut, w.restart, w.stall,
		w.isolate, w.split, w.silence, w.spoilNetwork, w.jumpClock, w.skipNight,
		w.transfer, w.archive, w.archive, w.copyDisk, w.copyDisk, w.operator.replace, func(*server) { w.operator.addRemote() },
	}, func(func(*server)) bool { return w.oneIn(3) })
	gap := pick(w, 400*time.Millisecond, time.Second, 1500*time.Millisecond)
	for at := w.between(0, gap); at < troubleLasts && len(faults) != 0; at += w.between(0, gap) {
		w.after(at, func() { pick(w, faults...)(w.victim()) })
	}
}

func (w *world) victim() *server {
	if leader := w.leader(); leader != nil && !leader.retired && w.oneIn(2) {
		return leader
	}
	return pick(w, w.members()...)
}

// calmDown ends the faults that would not end by themselves.
func (w *world) calmDown() {
	w.note("the faults stop")
	w.calm, w.network.flaws = true, flaws{}
	for _, s := range w.servers {
		if s.process != nil {
			s.disk.setTrap(0, 0)
		}
	}
}

func (w *world) aWhile() time.Duration { return w.between(50*time.Millisecond, 2*time.Second) }

func (w *world) crashNow(s *server) { s.crash(w.oneIn(2)) }

func (w *world) crashInCommit(s *server) {
	at := pick(w, atLogWrite, atLogSync, atLogSync, atLogSync, atMarkWrite)
	s.setTrap(at, true, map[moment]string{atLogWrite: "crash in a write", atLogSync: "crash before a sync", atMarkWrite: "crash after a sync"}[at])
}

func (w *world) failDisk(s *server) {
	at := pick(w, atLogWrite, atLogSync, atMarkWrite)
	s.setTrap(at, false, map[moment]string{atLogWrite: "failed write", atLogSync: "failed sync", atMarkWrite: "failed write of the mark"}[at])
}

func (s *server) setTrap(at moment, dies bool, name string) {
	if s.process != nil {
		s.doom, s.dies = name, dies
		s.disk.setTrap(at, s.world.random.IntN(6))
	}
}

func (w *world) blackOut(*server) {
	w.count("every node loses power", nil)
	for _, s := range w.servers {
		s.crash(true)
	}
}

// restart stops a node in good order, so that it takes a snapshot.
func (w *world) restart(s *server) {
	if s.process == nil {
		return
	}
	w.count("orderly restart", s)
	s.disk.setTrap(0, 0)
	must(checkRuns, s.store.Close())
	s.crash(false)
}

func (w *world) stall(s *server) {
	if s.process != nil {
		w.count("stall", s)
		s.stalled = max(s.stalled, w.now+w.aWhile())
	}
}

func (w *world) isolate(s *server) { w.partition([]*server{s}) }

func (w *world) split(*server) {
	w.partition(slices.DeleteFunc(slices.Clone(w.servers), func(*server) bool { return w.oneIn(2) }))
}

func (w *world) partition(side []*server) {
	rest := slices.DeleteFunc(slices.Clone(w.servers), func(s *server) bool { return slices.Contains(side, s) })
	if len(side) == 0 || len(rest) == 0 {
		return
	}
	if w.oneIn(2) {
		side, rest = rest, side
	}
	lasting := w.aWhile()
	if w.oneIn(4) { // both still reach the others
		side, rest = side[:1], rest[:1]
	}
	if w.network.cut(side, rest, lasting); w.oneIn(3) {
		w.count("one-way partition", side[0])
	} else {
		w.count("partition", side[0])
		w.network.cut(rest, side, lasting)
	}
}

// silence has a node's connections swallow all that is sent, one way or both. The writer
// gives each up after two election timeouts, and dials again with no better luck.
func (w *world) silence(s *server) {
	lasting := 2 * w.aWhile()
	mute := func(from, to *server) {
		w.count("connection falls silent", from)
		w.network.cut([]*server{from}, []*server{to}, lasting)
		const patience = 2 * replica.ElectionTicks * tickEvery
		for at := patience; at < lasting+patience; at += patience {
			w.after(at, func() { from.step(func() { from.replica.Lost(to.id) }) })
		}
	}
	for _, peer := range w.servers {
		if peer != s && !w.oneIn(4) {
			mute(s, peer)
		}
		if peer != s && !w.oneIn(4) {
			mute(peer, s)
		}
	}
}

func (w *world) spoilNetwork(*server) {
	w.network.flaws = flaws{pick(w, 0, 2, 25), pick(w, 0, 2, 25), pick(w, 0, 2, 25)}
	w.note("the network's flaws are %+v", w.network.flaws)
	w.after(2*w.aWhile(), func() { w.network.flaws = flaws{} })
}

func (w *world) skipNight(*server) {
	w.count("night", nil)
	w.calendar.skipNight()
}

func (w *world) transfer(*server) {
	leader, to := w.leader(), pick(w, w.members()...).id
	if leader == nil || leader.replica == nil || to == leader.id {
		return
	}
	leader.step(func() {
		if _, err := leader.replica.Transfer(to); err == nil {
			w.count("leadership transfer", leader)
		}
	})
}

// archive trims a journal, so that a node that is behind it needs a snapshot.
func (w *world) archive(s *server) {
	s.step(func() {
		j := s.store.Journal()
		base, committed := j.Base().Index, j.Committed().Index
		if committed == base {
			return
		}
		end, err := j.PointAt(pick(w, committed, base+1+w.random.Uint64N(committed-base)))
		must(checkKept, err)
		machine, _, err := history.At(context.Background(), j, replay.Range{Until: sequencer.Seq(end.Last)})
		must(checkAgree, err)
		if err := j.Trim(end.Index, machine.Snapshot()); !s.disk.failed.Load() {
			must(checkRuns, err)
			w.count("journal trimmed", s)
		}
	})
}
