package sequencer

import (
	"fmt"
	"sync/atomic"
)

// slotCount allows a batch in each stage and one spare. With more, a backlog would
// wait as many small batches instead of merging into a large one.
const slotCount = 4

// slot carries one batch through the stages, and is then used again.
type slot struct {
	batch  Batch
	events []byte
	// inputEnd is the position in the input ring after the batch's last run.
	inputEnd uint64
	_        cacheLine
}

// cursor is a stage's progress round the slots. Only that stage writes it, and
// the next stage round follows it.
type cursor struct {
	batches atomic.Uint64
	stopped atomic.Bool
	moved   bell
}

func (c *cursor) advance() {
	c.batches.Add(1)
	c.moved.wake()
}

func (c *cursor) stop() {
	c.stopped.Store(true)
	c.moved.wake()
}

// passed reports whether the stage has finished with batch n, counting from 0.
func (c *cursor) passed(n uint64) bool { return c.batches.Load() > n }

// settled reports whether the stage has passed batch n or never will.
func (c *cursor) settled(n uint64) bool { return c.passed(n) || c.stopped.Load() }

// runJournal makes a batch of whatever arrived during the last sync, and syncs it.
func (s *Sequencer) runJournal() {
	defer s.journaled.stop()
	last, at := s.config.LastSeq, s.config.LastTime
	for n := uint64(0); s.awaitSlot(n) && s.awaitInput(); n++ {
		slot := &s.slots[n%slotCount]
		at = s.fill(slot, last+1, at)
		last = slot.batch.Last()
		if err := s.config.Log.Append(slot.batch); err != nil {
			s.fail(fmt.Errorf("journaling commands %d to %d: %w", slot.batch.First, last, err))
			return
		}
		s.journaled.advance()
	}
}

// awaitSlot waits until batch n's slot is free, and reports false if it never will be.
func (s *Sequencer) awaitSlot(n uint64) bool {
	if n < slotCount {
		return true
	}
	s.config.Wait.until(&s.published.moved, func() bool { return s.published.settled(n - slotCount) })
	return s.published.passed(n - slotCount)
}

// awaitInput waits for a run, and reports false if there is no more to journal.
func (s *Sequencer) awaitInput() bool {
	in := s.input
	s.config.Wait.until(&in.readable, func() bool { return in.ready() || in.exhausted() || in.abandoned.Load() })
	return in.ready() && !in.abandoned.Load()
}

// fill moves as many waiting runs into the slot as fit, and at least one. It
// returns the Time of the last command.
func (s *Sequencer) fill(slot *slot, first Seq, at Time) Time {
	b := Batch{First: first, Data: appendTime(slot.batch.Data[:0], at)}
	for s.input.ready() {
		next := s.input.peek()
		fits := len(b.Data)+next.bytes <= s.config.BatchBytes && b.Count+next.count <= s.config.BatchCommands
		if !fits && b.Count > 0 {
			break
		}
		b.Data = s.input.take(b.Data, next)
		b.Count += next.count
		at = max(at, next.latest)
	}
	s.input.release()
	slot.batch, slot.inputEnd = b, s.input.read
	return at
}

// runMachine takes durable batches and inspections by turns, so that neither
// starves the other.
func (s *Sequencer) runMachine() {
	defer s.progress.wake()
	defer s.applied.stop()
	last := s.config.LastSeq
	for n := uint64(0); ; {
		s.config.Wait.until(&s.journaled.moved, func() bool {
			return s.journaled.settled(n) || s.inspection.Load() != nil
		})
		// Read before the count, or a batch journaled between the two would be missed.
		noMore := s.journaled.stopped.Load()
		s.serveInspection(last)
		switch {
		case s.halted.Load():
			return
		case s.journaled.passed(n):
			slot := &s.slots[n%slotCount]
			if err := slot.apply(s.config.Machine); err != nil {
				s.fail(err)
				return
			}
			last = slot.batch.Last()
			s.applied.advance()
			n++
		case noMore:
			return
		}
	}
}

func (s *slot) apply(machine Machine) (err error) {
	events, next := s.events[:0], s.batch.First
	defer func() {
		if cause := recover(); cause != nil {
			err = s.batch.Blame(machine, next, cause)
		}
	}()
	for record := range s.batch.RecordsFor(machine) {
		events = machine.Apply(events, record.Seq, record.Time, record.Command)
		next++
	}
	s.events = events
	return nil
}

func (s *Sequencer) serveInspection(last Seq) {
	if f := s.inspection.Load(); f != nil {
		(*f)(last)
		s.inspection.Store(nil)
		s.progress.wake()
	}
}

// runSink publishes applied batches and frees their slots.
func (s *Sequencer) runSink() {
	defer s.progress.wake()
	defer s.published.stop()
	// Far more than ordinary commands yield, so that only a rare batch, such as the
	// close of a market, costs an allocation.
	keptEventBytes := 16 * max(uint64(s.config.BatchBytes), defaultBatchBytes)
	for n := uint64(0); ; n++ {
		s.config.Wait.until(&s.applied.moved, func() bool { return s.applied.settled(n) })
		if !s.applied.passed(n) {
			return
		}
		slot := &s.slots[n%slotCount]
		if err := s.config.Sink.Publish(slot.batch.Last(), slot.events); err != nil {
			s.halted.Store(true)
			s.fail(fmt.Errorf("publishing the events of commands %d to %d: %w", slot.batch.First, slot.batch.Last(), err))
			return
		}
		if s.config.Published != nil {
			s.config.Published(slot.batch)
		}
		if uint64(cap(slot.events)) > keptEventBytes {
			slot.events = nil
		}
		s.drained.Store(slot.inputEnd)
		s.published.advance()
		s.progress.wake()
	}
}
