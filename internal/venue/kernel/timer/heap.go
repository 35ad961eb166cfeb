package timer

import "github.com/tenor/tenor/unit"

type entry struct {
	due     unit.Time
	subject uint64
}

func (e entry) before(other entry) bool {
	return e.due < other.due || e.due == other.due && e.subject < other.subject
}

// heap is a binary heap. It is not container/heap, which allocates on each push.
type heap []entry

func (h *heap) push(e entry) {
	all := append(*h, e)
	at := len(all) - 1
	for parent := (at - 1) / 2; at > 0 && e.before(all[parent]); parent = (at - 1) / 2 {
		all[at], at = all[parent], parent
	}
	all[at], *h = e, all
}

func (h *heap) dropFirst() {
	all, size := *h, len(*h)-1
	moved, at := all[size], 0
	for child := 1; child < size; child = 2*at + 1 {
		if child+1 < size && all[child+1].before(all[child]) {
			child++
		}
		if !all[child].before(moved) {
			break
		}
		all[at], at = all[child], child
	}
	all[at], *h = moved, all[:size]
}
