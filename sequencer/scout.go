package sequencer

// Lookahead is how many commands ahead of Apply an Expecter is kept.
const Lookahead = 16

// Expecter is a Machine that works faster if it is told what comes next.
type Expecter interface {
	// Expect gives a later command of the batch in hand, which may never be applied.
	// It must change no result.
	Expect(seq Seq, command []byte)
}

// Scout reads a batch ahead of the loop that applies it.
type Scout struct {
	machine Expecter
	next    Seq
	rest    []byte // empty if there is nobody to tell
}

// ScoutFor tells m of a batch's first commands, if it is an Expecter. The batch must
// have passed Check. Call Advance once before each Apply.
func (b Batch) ScoutFor(m Machine) Scout {
	expecter, expects := m.(Expecter)
	if !expects || b.Count == 1 {
		return Scout{}
	}
	s := Scout{expecter, b.First, b.Data[batchHeaderBytes:]}
	for range Lookahead {
		s.Advance()
	}
	return s
}

// Advance tells of one more command.
func (s *Scout) Advance() {
	if size := recordSize(s.rest); size != 0 {
		s.machine.Expect(s.next, s.rest[recordHeaderBytes:size:size])
		s.next, s.rest = s.next+1, s.rest[size:]
	}
}
