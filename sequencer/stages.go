package sequencer

import "fmt"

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

func (s *Sequencer) slotOf(n uint64) *slot { return &s.slots[n%slotCount] }

// runJournal makes a batch of whatever arrived during the last sync, and syncs it.
func (s *Sequencer) runJournal() {
	defer s.journaled.stop()
	for in := s.input; ; s.journaled.endTurn() {
		s.await(&in.readable, func() bool { return in.hasNews() && s.journaled.takeTurn() })
		n := s.journaled.next()
		if in.exhausted() || !s.awaitSlot(n) || in.abandoned.Load() {
			return
		}
		if !in.ready() {
			continue
		}
		s.fill(s.slotOf(n))
		if !s.journal(n) {
			return
		}
		s.passToMachine(n)
	}
}

// awaitSlot waits until batch n's slot is free, and reports false if it never will be.
func (s *Sequencer) awaitSlot(n uint64) bool {
	if n < slotCount {
		return true
	}
	s.await(&s.published.moved, func() bool { return s.published.settled(n - slotCount) })
	return s.published.passed(n - slotCount)
}

// fill moves as many waiting runs into the slot as fit, and at least one.
func (s *Sequencer) fill(slot *slot) {
	b := s.begin(slot)
	for s.input.ready() {
		next := s.input.peek()
		fits := len(b.Data)+next.bytes <= s.config.BatchBytes && b.Count+next.count <= s.config.BatchCommands
		if !fits && b.Count > 0 {
			break
		}
		b.Data = s.input.take(b.Data, next)
		s.count(slot, next)
	}
	s.input.release()
}

// begin starts the next batch in a slot.
func (s *Sequencer) begin(slot *slot) *Batch {
	slot.batch = Batch{First: s.lastJournaled + 1, Data: appendTime(slot.batch.Data[:0], s.lastTime)}
	return &slot.batch
}

// count notes the run that has just left the ring for a slot.
func (s *Sequencer) count(slot *slot, added run) {
	slot.batch.Count += added.count
	slot.inputEnd = s.input.read
	s.lastTime = max(s.lastTime, added.latest)
}

// journal makes batch n durable, or stops the pipeline.
func (s *Sequencer) journal(n uint64) bool {
	b := s.slotOf(n).batch
	if err := s.config.Log.Append(b); err != nil {
		s.fail(fmt.Errorf("journaling commands %d to %d: %w", b.First, b.Last(), err))
		return false
	}
	s.lastJournaled = b.Last()
	return true
}

// runMachine takes durable batches and inspections by turns, so that neither
// starves the other.
func (s *Sequencer) runMachine() {
	defer s.stopMachine()
	for ; ; s.applied.endTurn() {
		s.await(&s.journaled.moved, func() bool { return s.isMachineDue() && s.applied.takeTurn() })
		if s.applied.stopped.Load() {
			return
		}
		// Read before the count, or a batch journaled between the two would be missed.
		noMore := s.journaled.stopped.Load()
		s.serveInspection()
		switch n := s.applied.next(); {
		case s.halted.Load():
			return
		case s.journaled.passed(n):
			s.apply(n)
		case noMore:
			return
		}
	}
}

func (s *Sequencer) isMachineDue() bool {
	return s.journaled.settled(s.applied.next()) || s.inspection.Load() != nil || s.applied.stopped.Load()
}

func (s *Sequencer) stopMachine() {
	s.applied.stop()
	s.progress.wake()
}

// apply gives batch n to the Machine and passes it on, or stops the pipeline.
func (s *Sequencer) apply(n uint64) {
	slot := s.slotOf(n)
	if err := slot.apply(s.config.Machine); err != nil {
		s.fail(err)
		s.stopMachine()
		return
	}
	s.lastApplied = slot.batch.Last()
	s.passToSink(n)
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

func (s *Sequencer) serveInspection() {
	if f := s.inspection.Load(); f != nil {
		(*f)(s.lastApplied)
		s.inspection.Store(nil)
		s.progress.wake()
	}
}

// runSink publishes applied batches and frees their slots.
func (s *Sequencer) runSink() {
	defer s.stopSink()
	for ; ; s.published.endTurn() {
		s.await(&s.applied.moved, func() bool { return s.isSinkDue() && s.published.takeTurn() })
		noMore := s.applied.stopped.Load() // first, as in runMachine
		switch n := s.published.next(); {
		case s.published.stopped.Load():
			return
		case s.applied.passed(n):
			s.publish(n)
		case noMore:
			return
		}
	}
}

func (s *Sequencer) isSinkDue() bool {
	return s.applied.settled(s.published.next()) || s.published.stopped.Load()
}

func (s *Sequencer) stopSink() {
	s.published.stop()
	s.progress.wake()
}

// publish gives batch n's events to the Sink, or stops the pipeline.
func (s *Sequencer) publish(n uint64) {
	slot := s.slotOf(n)
	if err := s.config.Sink.Publish(slot.batch.Last(), slot.events); err != nil {
		s.halted.Store(true)
		s.fail(fmt.Errorf("publishing the events of commands %d to %d: %w", slot.batch.First, slot.batch.Last(), err))
		s.stopSink()
		return
	}
	if s.config.Published != nil {
		s.config.Published(slot.batch)
	}
	// Far more than ordinary commands yield, so that only a rare batch, such as the
	// close of a market, costs an allocation.
	if kept := 16 * max(uint64(s.config.BatchBytes), defaultBatchBytes); uint64(cap(slot.events)) > kept {
		slot.events = nil
	}
	s.drained.Store(slot.inputEnd)
	s.published.advance()
	s.published.moved.wake()
	s.progress.wake()
}
