package sequencer

import (
	"bytes"
	"runtime/debug"
)

// Halter is a Machine whose panics become errors. Any other Machine's end the program.
type Halter interface {
	// Halt is told of a panic in Apply or Expect, and returns the error to stop with.
	// The Machine may be half-way through a command, and is given no other.
	Halt(r Record, cause any, stack []byte) error
}

// Blame is for a deferred function that has recovered cause in a loop over RecordsFor(m), which
// had applied the commands before next. If m is a Halter, Blame tells it which command panicked,
// and returns its error. Otherwise it panics again.
func (b Batch) Blame(m Machine, next Seq, cause any) error {
	halter, halts := m.(Halter)
	if !halts {
		panic(cause)
	}
	stack := debug.Stack()
	if bytes.Contains(stack, []byte("sequencer.(*scout).advance")) {
		next = b.firstUnexpected(m.(Expecter), next)
	}
	culprit := Record{Seq: next}
	for r := range b.Records() {
		if r.Seq == next {
			culprit = r
		}
	}
	return halter.Halt(culprit, cause, stack)
}

// firstUnexpected finds the command at which Expect panics by trying again, so that the loop need keep no account.
func (b Batch) firstUnexpected(m Expecter, from Seq) (culprit Seq) {
	defer func() { _ = recover() }()
	for r := range b.Records() {
		if culprit = r.Seq; r.Seq >= from {
			m.Expect(r.Seq, r.Command)
		}
	}
	return from
}
