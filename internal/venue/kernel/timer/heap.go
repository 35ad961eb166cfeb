package timer

import (
	"github.com/tenor/tenor/internal/venue/kernel/paged"
	"github.com/tenor/tenor/unit"
)

type entry struct {
	due     unit.Time
	subject uint64
}

func (e entry) before(other entry) bool {
	return e.due < other.due || e.due == other.due && e.subject < other.subject
}

// heap is a binary heap. It is not container/heap, which allocates on each push.
type heap struct{ paged.List[entry] }

func (h *heap) push(e entry) {
	at := h.Len()
	h.Push(e)
	for parent := (at - 1) / 2; at > 0 && e.before(*h.At(parent)); parent = (at - 1) / 2 {
		*h.At(at), *h.At(parent) = *h.At(parent), e
		at = parent
	}
}

func (h *heap) dropFirst() {
	hole := h.At(0)
	moved := h.Pop()
	for child := 1; child < h.Len(); child = 2*child + 1 {
		least := h.At(child)
		if child+1 < h.Len() && h.At(child+1).before(*least) {
			child++
			least = h.At(child)
		}
		if !least.before(moved) {
			break
		}
		*hole = *least
		hole = least
	}
	*hole = moved
}
