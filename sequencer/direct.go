package sequencer

import "runtime"

// directBytes bounds the commands, or the events, that one goroutine takes through
// several stages. With more, it pays to have the stages work side by side.
const directBytes = 16 << 10

// Carry is Flush for a caller that has nothing else to do, and whose commands are quick to
// apply. With Config.Direct, if nothing else is on its way, the caller itself journals, applies
// and publishes them. placed is called first, once they have their place in the order or are refused.
//
// A caller that sends steadily would never find the pipeline idle again, once it had been
// busy. So Carry also waits for the pipeline, if that holds only a little that it has sent itself.
func (p *Producer) Carry(placed func()) error {
	s := p.sequencer
	if !s.expectsDirect() || p.count == 0 {
		defer placed()
		return p.Flush()
	}
	if n, ok := s.admitAlone(p); ok {
		p.empty()
		placed()
		s.carry(n)
		return nil
	}
	own, err := p.publish(nil)
	placed()
	if own.start == p.carried.end {
		own.start = p.carried.start
	}
	p.carried = own
	if drained := s.drained.Load(); own.start <= drained && drained < own.end && own.end-drained <= directBytes {
		s.awaitDrained(own.end)
	}
	return err
}

// admitAlone takes the journal's turn, and makes batch n of a producer's commands, if all before them is published.
func (s *Sequencer) admitAlone(p *Producer) (n uint64, ok bool) {
	own := run{bytes: len(p.records), count: p.count, latest: p.latest}
	if position, _ := s.input.position(); position != s.drained.Load() || !s.journaled.takeTurn() {
		return 0, false
	}
	n = s.journaled.next()
	if s.published.next() != n || !s.input.bypass(own) {
		s.leaveJournal()
		return 0, false
	}
	slot := s.slotOf(n)
	b := s.begin(slot)
	b.Data = append(b.Data, p.records...)
	s.count(slot, own)
	return n, true
}

// carry takes batch n as far as it can, and ends the journal's turn as soon as it is durable.
func (s *Sequencer) carry(n uint64) {
	// This thread may be the one that watched the network. A yield wakes another to do
	// that, so other senders take their places in order of arrival during the sync.
	runtime.Gosched()
	if !s.journal(n) {
		s.leaveJournal()
		return
	}
	direct := s.advanceJournal(n)
	s.leaveJournal()
	if direct {
		s.standInForMachine(n)
	}
}

func (s *Sequencer) leaveJournal() {
	s.journaled.endTurn()
	if s.input.hasNews() {
		s.input.readable.wake()
	}
}

// passToMachine is for batch n once it is durable.
func (s *Sequencer) passToMachine(n uint64) {
	if s.advanceJournal(n) {
		s.standInForMachine(n)
	}
}

// advanceJournal reports whether the caller has the Machine's turn for batch n. If not, it wakes that stage.
func (s *Sequencer) advanceJournal(n uint64) bool {
	bytes := len(s.slotOf(n).batch.Data)
	s.flooded.Store(bytes > directBytes)
	return s.handOn(&s.journaled, &s.applied, n, bytes)
}

func (s *Sequencer) expectsDirect() bool { return s.config.Direct && !s.flooded.Load() }

func (s *Sequencer) standInForMachine(n uint64) {
	if !s.halted.Load() {
		s.apply(n)
	}
	s.applied.endTurn()
	if s.isMachineDue() {
		s.journaled.moved.wake()
	}
}

// passToSink is for batch n once it is applied.
func (s *Sequencer) passToSink(n uint64) {
	slot := s.slotOf(n)
	if !s.handOn(&s.applied, &s.published, n, max(len(slot.batch.Data), len(slot.events)/eventsPerCommand)) {
		return
	}
	s.publish(n)
	s.published.endTurn()
	if s.isSinkDue() {
		s.applied.moved.wake()
	}
}

// eventsPerCommand is about how many times larger ordinary events are than their commands.
const eventsPerCommand = 4

// handOn moves one stage past batch n. It takes the turn at the next if the batch is
// small and that stage is waiting for it, and otherwise wakes the next stage's goroutine.
func (s *Sequencer) handOn(from, to *cursor, n uint64, bytes int) (taken bool) {
	taken = s.config.Direct && bytes <= directBytes && to.next() == n && to.takeTurn()
	if taken && to.stopped.Load() { // only now sure, since it stops within a turn
		to.endTurn()
		taken = false
	}
	from.advance()
	if !taken {
		from.moved.wake()
	}
	return taken
}

// await is how a stage waits. While batches go directly its next work may well be done
// for it, so a stage that parks does so at once: each yield would wake another thread.
func (s *Sequencer) await(b *bell, ready func() bool) {
	if s.expectsDirect() && s.config.Wait == Park {
		b.sleepUntil(ready)
	} else {
		s.config.Wait.until(b, ready)
	}
}
