// Package timer orders the things that a venue must do when their time comes.
package timer

import (
	"math"

	"github.com/tenor/tenor/unit"
)

// Never is later than any time.
const Never unit.Time = math.MaxInt64

// Kind says what a timer is for.
type Kind uint8

// Timer is one thing to do. Timers fire by Due, then Kind, then Subject, so the
// order in which they were added never shows, and a venue can rebuild them from
// its state.
type Timer struct {
	Due     unit.Time
	Kind    Kind
	Subject uint64
}

func (t Timer) before(other Timer) bool {
	switch {
	case t.Due != other.Due:
		return t.Due < other.Due
	case t.Kind != other.Kind:
		return t.Kind < other.Kind
	}
	return t.Subject < other.Subject
}

// Queue is a binary heap. It is not container/heap, which allocates on each push.
type Queue struct{ heap []Timer }

// Next returns the earliest timer, which is due Never if there is none.
func (q *Queue) Next() Timer {
	if len(q.heap) == 0 {
		return Timer{Due: Never}
	}
	return q.heap[0]
}

// Add sets a timer.
func (q *Queue) Add(t Timer) {
	q.heap = append(q.heap, t)
	at := len(q.heap) - 1
	for parent := (at - 1) / 2; at > 0 && t.before(q.heap[parent]); parent = (at - 1) / 2 {
		q.heap[at], at = q.heap[parent], parent
	}
	q.heap[at] = t
}

// Pop removes and returns the earliest timer of a queue that has one.
func (q *Queue) Pop() Timer {
	first, size := q.heap[0], len(q.heap)-1
	moved, at := q.heap[size], 0
	for child := 1; child < size; child = 2*at + 1 {
		if child+1 < size && q.heap[child+1].before(q.heap[child]) {
			child++
		}
		if !q.heap[child].before(moved) {
			break
		}
		q.heap[at], at = q.heap[child], child
	}
	q.heap[at] = moved
	q.heap = q.heap[:size]
	return first
}
