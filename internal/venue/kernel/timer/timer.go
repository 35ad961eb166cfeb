// Package timer orders the things that a venue must do when their time comes.
package timer

import (
	"math"

	"github.com/tenor/tenor/unit"
)

// Never is later than any time.
const Never unit.Time = math.MaxInt64

// Kind says what a timer is for. Kinds count from 1.
type Kind uint8

// Timer is one thing to do. Timers fire by Due, then Kind, then Subject, so the
// order in which they were added never shows, and a venue can rebuild them from
// its state.
type Timer struct {
	Due     unit.Time
	Kind    Kind
	Subject uint64
}

// Queue keeps each kind's timers apart, so that one due in seconds never has to
// climb past the many that are due in months. The zero Queue is empty.
type Queue struct {
	next   Timer // the earliest, unless its Kind is zero
	byKind []heap
}

// HasDue reports whether a timer is due by a time.
func (q *Queue) HasDue(by unit.Time) bool { return q.next.Due <= by && q.next.Kind != 0 }

// Next returns the earliest timer, which is due Never if there is none.
func (q *Queue) Next() Timer {
	if q.next.Kind == 0 {
		return Timer{Due: Never}
	}
	return q.next
}

// Add sets a timer.
func (q *Queue) Add(t Timer) {
	for int(t.Kind) >= len(q.byKind) {
		q.byKind = append(q.byKind, heap{})
	}
	q.byKind[t.Kind].push(entry{t.Due, t.Subject})
	if q.next.Kind == 0 || t.Due <= q.next.Due {
		q.findNext()
	}
}

// Pop removes and returns the earliest timer of a queue that has one.
func (q *Queue) Pop() Timer {
	first := q.next
	q.byKind[first.Kind].dropFirst()
	q.findNext()
	return first
}

func (q *Queue) findNext() {
	var next Timer
	for kind := range q.byKind {
		if h := &q.byKind[kind]; h.Len() > 0 && (next.Kind == 0 || h.At(0).due < next.Due) {
			next = Timer{h.At(0).due, Kind(kind), h.At(0).subject}
		}
	}
	q.next = next
}

// All returns every timer, in no promised order.
func (q *Queue) All() (all []Timer) {
	for kind, h := range q.byKind {
		for at := range h.Len() {
			e := h.At(at)
			all = append(all, Timer{e.due, Kind(kind), e.subject})
		}
	}
	return all
}
