package native

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/message"
)

const (
	// marksInHistory keeps the index small however small the batches are.
	marksInHistory = 4096
	// recallBytes keeps the copying short, since the hub waits for it.
	recallBytes = 1 << 20
)

// history is a ring of the latest records, from which a client that was briefly
// away catches up without a replay. Offsets count all bytes ever added.
type history struct {
	ring  []byte
	start mark   // what has been forgotten
	marks []mark // where some batches end; the last batch always has one
}

// mark says that the records of commands up to seq end at an offset.
type mark struct {
	seq    message.Seq
	offset int
}

func (h *history) isUnused() bool { return len(h.marks) == 0 && h.start == mark{} }

// markBefore returns the mark before marks[i].
func (h *history) markBefore(i int) mark {
	if i == 0 {
		return h.start
	}
	return h.marks[i-1]
}

func (h *history) add(last message.Seq, events []byte) {
	from := h.markBefore(len(h.marks)).offset
	end := mark{last, from + len(events)}
	if n := len(h.marks); n > 0 && from-h.markBefore(n-1).offset < len(h.ring)/marksInHistory {
		h.marks = h.marks[:n-1]
	}
	h.marks = append(h.marks, end)
	for end.offset-h.start.offset > len(h.ring) {
		h.start, h.marks = h.marks[0], h.marks[1:]
	}
	if len(h.marks) > 0 {
		copy(h.ring, events[copy(h.ring[from%len(h.ring):], events):])
	}
}

// recall appends the records of some whole commands, among them from, which must
// have been added. It returns the last of them, or 0 if from has been forgotten.
func (h *history) recall(b []byte, from message.Seq) (_ []byte, last message.Seq) {
	if from <= h.start.seq {
		return b, 0
	}
	i, _ := slices.BinarySearchFunc(h.marks, from, func(m mark, seq message.Seq) int { return cmp.Compare(m.seq, seq) })
	begin := h.markBefore(i).offset
	for i+1 < len(h.marks) && h.marks[i].offset-begin < recallBytes {
		i++
	}
	size, tail := h.marks[i].offset-begin, h.ring[begin%len(h.ring):]
	tail = tail[:min(size, len(tail))]
	return append(append(b, tail...), h.ring[:size-len(tail)]...), h.marks[i].seq
}
