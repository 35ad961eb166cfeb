package sequencer

import "iter"

// lookahead is how many commands ahead of Apply an Expecter is kept.
const lookahead = 16

// Expecter is a Machine that works faster if it is told what comes next, as by
// having the processor fetch what a command will touch.
type Expecter interface {
	// Expect gives a later command of the batch in hand, which may never be applied.
	// It must change no result. command stays valid until its turn.
	Expect(seq Seq, command []byte)
}

// RecordsFor is Records for a loop that applies them to m: if m is an Expecter, it
// is told of each some commands before its turn. The batch must have passed Check.
func (b Batch) RecordsFor(m Machine) iter.Seq[Record] {
	return func(yield func(Record) bool) {
		ahead := b.scoutFor(m)
		for r := range b.Records() {
			if ahead.advance(); !yield(r) {
				return
			}
		}
	}
}

// scout reads a batch ahead of the loop that applies it.
type scout struct {
	machine Expecter
	next    Seq
	rest    []byte // empty if there is nobody to tell
}

// scoutFor tells m of the batch's first commands.
func (b Batch) scoutFor(m Machine) scout {
	expecter, expects := m.(Expecter)
	if !expects || b.Count == 1 {
		return scout{}
	}
	s := scout{expecter, b.First, b.Data[batchHeaderBytes:]}
	for range lookahead {
		s.advance()
	}
	return s
}

// advance tells of one more command.
func (s *scout) advance() {
	if size := recordSize(s.rest); size != 0 {
		s.machine.Expect(s.next, s.rest[recordHeaderBytes:size:size])
		s.next, s.rest = s.next+1, s.rest[size:]
	}
}
