package sequencer

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
)

// Log keeps batches.
type Log interface {
	// Append returns once b is durable. b.Data is valid only during the call, and
	// must not be changed.
	Append(b Batch) error
}

// Machine is a deterministic state machine: its events depend only on what Apply
// has been given, so that replay gives them again.
type Machine interface {
	// Apply carries out one command, and returns events with the command's own
	// appended, in whatever form the Sink reads. It cannot fail: a refusal is an
	// event like any other. command is valid only during the call.
	Apply(events []byte, seq Seq, at Time, command []byte) []byte
}

// Sink receives the events of durable commands.
type Sink interface {
	// Publish is called once for each batch, in order, even when events is empty.
	// events is valid only during the call.
	Publish(last Seq, events []byte) error
}

// Config describes a Sequencer. A size left at 0 takes its default.
type Config struct {
	// All three are needed. Unless Direct is set, each is called by one goroutine, and not by the same one.
	Log     Log
	Machine Machine
	Sink    Sink
	// Published, if set, is called on the Sink's goroutine after it has had a batch's events.
	Published func(Batch)

	// LastSeq and LastTime are those of the last command already in the Log and
	// applied to the Machine.
	LastSeq  Seq
	LastTime Time

	// Wait is Park by default.
	Wait Wait
	// Direct lets one goroutine take a small batch through the stages that are idle, which
	// spares waking theirs. Each of the Log, the Machine and the Sink still has one call at
	// a time, in order, but from any goroutine, and none may wait for another's progress.
	Direct bool

	// RingBytes bounds what may wait for the Log. It is rounded up to a power of
	// two, and is 4 MiB by default. A command must fit the ring with 24 bytes to
	// spare, so a ring of 256 KiB or less lowers the limit of MaxCommandBytes.
	RingBytes int
	// BatchBytes bounds a batch's Data, except that a command too large for any
	// batch gets one to itself. It is 1 MiB by default.
	BatchBytes int
	// BatchCommands bounds a batch's Count. By default only BatchBytes does.
	BatchCommands int
}

const (
	defaultRingBytes  = 4 << 20
	defaultBatchBytes = 1 << 20
	maxBufferBytes    = 1 << 30
)

func (c Config) check() error {
	switch {
	case c.Log == nil || c.Machine == nil || c.Sink == nil:
		return errors.New("a sequencer needs a log, a machine and a sink")
	case c.RingBytes < 0 || c.RingBytes > maxBufferBytes:
		return fmt.Errorf("a ring of %d bytes is out of range (0 to %d)", c.RingBytes, maxBufferBytes)
	case c.BatchBytes < 0 || c.BatchBytes > maxBufferBytes:
		return fmt.Errorf("a batch of %d bytes is out of range (0 to %d)", c.BatchBytes, maxBufferBytes)
	case c.BatchCommands < 0:
		return fmt.Errorf("a batch cannot hold %d commands", c.BatchCommands)
	}
	_, err := c.Wait.MarshalText()
	return err
}

func (c Config) withDefaults() Config {
	ringBytes := max(cmp.Or(c.RingBytes, defaultRingBytes), cellBytes)
	c.RingBytes = 1 << bits.Len(uint(ringBytes-1))
	c.BatchBytes = cmp.Or(c.BatchBytes, defaultBatchBytes)
	c.BatchCommands = cmp.Or(c.BatchCommands, math.MaxInt)
	return c
}
