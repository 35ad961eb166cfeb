package sequencer

import (
	"errors"
	"fmt"
)

// ErrTooLarge is wrapped by the error for a command over the size limit. The
// Producer and the commands that it holds are unharmed.
var ErrTooLarge = errors.New("the command is too large")

// maxRunBytes is enough to make the cost of a claim vanish, and little enough to
// keep for each connection.
const maxRunBytes = 16 << 10

// Producer gathers one goroutine's commands and publishes them together. They are
// sequenced in the order added. It needs no closing, but whatever was not flushed
// is lost with it.
//
// A run never exceeds the limits of a batch, so the journal stage never has to
// split one.
type Producer struct {
	sequencer *Sequencer
	records   []byte
	count     int
	latest    Time
	carried   stretch // its latest runs, if all came from Carry with no other between them

	maxCommandBytes, maxBytes, maxCount int
}

// NewProducer returns a Producer for use by one goroutine at a time.
func (s *Sequencer) NewProducer() *Producer {
	ringRoom := s.config.RingBytes - runHeaderBytes
	return &Producer{
		sequencer:       s,
		maxCommandBytes: min(MaxCommandBytes, ringRoom-recordHeaderBytes),
		maxBytes:        min(maxRunBytes, ringRoom, s.config.BatchBytes-batchHeaderBytes),
		maxCount:        s.config.BatchCommands,
	}
}

// Add copies a command into the Producer's buffer. When that is full it publishes,
// and may then block or fail as Flush does.
func (p *Producer) Add(received Time, command []byte) error {
	if len(command) > p.maxCommandBytes {
		return fmt.Errorf("%w: %d bytes, where the limit is %d", ErrTooLarge, len(command), p.maxCommandBytes)
	}
	size := recordHeaderBytes + len(command)
	if len(p.records)+size > p.maxBytes || p.count == p.maxCount {
		if err := p.Flush(); err != nil {
			return err
		}
	}
	if p.count == 0 || received > p.latest {
		p.latest = received
	}
	p.count++
	p.records = appendRecordHeader(p.records, len(command), received)
	if size > p.maxBytes {
		// Straight into the ring, so that the buffer stays small.
		_, err := p.publish(command)
		return err
	}
	p.records = append(p.records, command...)
	return nil
}

// Flush publishes the buffered commands, blocking while the ring is full. Nil
// means that they have their place in the order, not yet that they are durable.
// Once the Sequencer has stopped, Flush discards them and returns ErrClosed or the
// failure.
func (p *Producer) Flush() error {
	if p.count > 0 {
		_, err := p.publish(nil)
		return err
	}
	if _, open := p.sequencer.input.position(); !open {
		return p.sequencer.whyStopped()
	}
	return nil
}

// publish puts the buffer in the ring, followed by the rest of its last record.
func (p *Producer) publish(rest []byte) (stretch, error) {
	next := run{bytes: len(p.records) + len(rest), count: p.count, latest: p.latest}
	end, accepted := p.sequencer.input.put(next, p.records, rest)
	p.empty()
	if !accepted {
		return stretch{}, p.sequencer.whyStopped()
	}
	return stretch{end - next.span(), end}, nil
}

func (p *Producer) empty() { p.records, p.count = p.records[:0], 0 }
