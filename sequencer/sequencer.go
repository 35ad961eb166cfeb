// Package sequencer puts commands from many goroutines into one order, makes them
// durable, applies them to a state machine and publishes the events. It knows
// nothing of what commands and events mean.
//
// Give Start a Log, a Machine and a Sink, and give each goroutine that sends
// commands a Producer. Package replay makes a Log of a journal, and rebuilds the
// Machine from it after a restart.
package sequencer

import (
	"cmp"
	"errors"
	"sync"
	"sync/atomic"
)

// ErrClosed is returned for work offered after Close.
var ErrClosed = errors.New("the sequencer is closed")

// Sequencer is a pipeline of three goroutines:
//
//	producers ─▶ input ring ─▶ Log.Append ─▶ Machine.Apply ─▶ Sink.Publish
//
// The stages share a small ring of batch slots, and each follows the cursor of the
// one before. So nothing is applied before it is durable, and while one batch
// syncs, the next gathers in the input ring and the last is applied. No timer
// closes a batch: it is whatever arrived during the previous sync, one command
// when the venue is quiet and thousands under load. A slow stage fills the slots,
// then the ring, and then blocks the producers.
//
// Waking a goroutine costs more than a few commands do. So with Config.Direct, whoever
// has journaled or applied a small batch goes on to the next stage if that is idle,
// and Producer.Carry starts at the first.
//
// An error from the Log or the Sink stops the pipeline for good. After a Log
// error, the batches already durable are still applied and published. After a Sink
// error nothing more is published and the Machine starts no further batch, though
// it may already be up to three ahead. A Halter's panic stops it too, and no event of
// that batch or a later one is published.
type Sequencer struct {
	config Config
	input  *ring
	done   chan struct{}

	failure atomic.Pointer[error]
	// halted says that the Sink has failed, so durable batches are left unapplied.
	halted atomic.Bool

	// flooded says that the last batch journaled was too large to go directly, as the next may well be.
	flooded atomic.Bool

	// inspecting admits one caller at a time to inspection.
	inspecting sync.Mutex
	inspection atomic.Pointer[func(Seq)]

	_                             cacheLine
	slots                         [slotCount]slot
	journaled, applied, published cursor
	// Each of these belongs to whoever has the turn at its stage.
	lastJournaled, lastApplied Seq
	lastTime                   Time

	// drained is the position in the input ring up to which all is published.
	drained atomic.Uint64
	// progress wakes the callers of Drain and Inspect.
	progress bell
}

// Start runs a Sequencer. The Machine belongs to it until Done is closed.
func Start(c Config) (*Sequencer, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	c = c.withDefaults()
	s := &Sequencer{config: c, input: newRing(c.RingBytes), done: make(chan struct{})}
	s.lastJournaled, s.lastApplied, s.lastTime = c.LastSeq, c.LastSeq, c.LastTime
	for i := range s.slots {
		s.slots[i].batch.Data = make([]byte, 0, min(c.BatchBytes, batchHeaderBytes+c.RingBytes))
	}
	go func() {
		defer close(s.done)
		var stages sync.WaitGroup
		stages.Go(s.runJournal)
		stages.Go(s.runMachine)
		stages.Go(s.runSink)
		stages.Wait()
	}()
	return s, nil
}

// Inspect runs f on the Machine's goroutine between two batches, and waits for it.
// last is the last command applied, which is durable but perhaps not yet published.
// If the Machine has stopped, f is not run and the error is ErrClosed or the failure.
//
// Inspect, Drain and Close must not be called from the Log, the Machine, the Sink or f.
func (s *Sequencer) Inspect(f func(last Seq)) error {
	s.inspecting.Lock()
	defer s.inspecting.Unlock()
	s.inspection.Store(&f)
	s.journaled.moved.wake()
	s.progress.sleepUntil(func() bool { return s.inspection.Load() == nil || s.applied.stopped.Load() })
	if unserved := s.inspection.Swap(nil); unserved != nil {
		return s.whyStopped()
	}
	return nil
}

// Drain waits until all that was flushed before the call has been through the
// Sink, or returns the failure that stopped the pipeline.
func (s *Sequencer) Drain() error { return s.DrainTo(s.Mark()) }

// Mark is a place in the order of commands.
type Mark uint64

// Mark returns the place behind all that has been flushed so far.
func (s *Sequencer) Mark() Mark {
	position, _ := s.input.position()
	return Mark(position)
}

// DrainTo is Drain for what was flushed before a Mark was taken.
func (s *Sequencer) DrainTo(mark Mark) error {
	if target := uint64(mark); target&closedBit == 0 && s.awaitDrained(target) {
		return nil
	}
	<-s.done
	return s.Err()
}

// awaitDrained reports false if the Sink stops short of a position in the input ring.
func (s *Sequencer) awaitDrained(target uint64) bool {
	s.progress.sleepUntil(func() bool { return s.drained.Load() >= target || s.published.stopped.Load() })
	return s.drained.Load() >= target
}

// Backlog returns how many bytes wait for the Log, and how many the input ring holds.
// Producers that wait for room count too, so the first can exceed the second.
func (s *Sequencer) Backlog() (waiting, capacity uint64) {
	freed := s.input.freed.Load() // first, so that it cannot pass the other
	return s.input.claimed.Load()&^closedBit - freed, uint64(len(s.input.data))
}

// Close refuses new commands, finishes those already flushed or blocked in Flush,
// and stops. It returns Err, and may be called more than once.
func (s *Sequencer) Close() error {
	s.input.close()
	<-s.done
	return s.Err()
}

// Done is closed once every stage has stopped, after Close or a failure. The Log,
// the Machine and the Sink are then the caller's again.
func (s *Sequencer) Done() <-chan struct{} { return s.done }

// Err returns the first failure of the Log, the Sink or a Halter. It is nil while the
// Sequencer runs, and after a clean Close.
func (s *Sequencer) Err() error {
	if failure := s.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

func (s *Sequencer) fail(err error) {
	s.failure.CompareAndSwap(nil, &err)
	s.input.abandon()
}

func (s *Sequencer) whyStopped() error { return cmp.Or(s.Err(), ErrClosed) }
