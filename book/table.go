package book

import (
	"slices"
	"unsafe"
)

const firstRoom, mostCopied, chunkSize = 1 << 4, 1 << 15, 1 << 12

// table is an array that grows without a long wait. It starts as one slice, which is the
// quickest to reach into, and is cut into chunks when that would take long to copy.
// A pointer to a value is good only until it next grows.
type table[R ~uint32, T any] struct {
	whole  []T // nil once there are chunks
	chunks []*[chunkSize]T
}

func (t *table[R, T]) at(i R) *T {
	n, whole := uint(i), t.whole // in variables, so that the compiler checks the bound only once
	if n < uint(len(whole)) {
		return &whole[n]
	}
	// This is &chunk[n%chunkSize], which would check the chunk for nil by a read of its start.
	chunk := t.chunks[n/chunkSize]
	return (*T)(unsafe.Add(unsafe.Pointer(chunk), uintptr(n%chunkSize)*unsafe.Sizeof(chunk[0])))
}

func (t *table[R, T]) room() int { return len(t.whole) + len(t.chunks)*chunkSize }

// include makes room for value i, which is at most the next after the last.
func (t *table[R, T]) include(i R) {
	if int(i) >= t.room() {
		t.grow()
	}
}

func (t *table[R, T]) grow() {
	if room := t.room(); room < mostCopied {
		t.reserve(min(max(2*room, firstRoom), mostCopied))
		return
	}
	for chunk := range slices.Chunk(t.whole, chunkSize) {
		t.chunks = append(t.chunks, (*[chunkSize]T)(chunk))
	}
	t.whole, t.chunks = nil, append(t.chunks, new([chunkSize]T))
}

// reserve makes room for n values in all, however long that takes. Unlike slices.Grow,
// make can leave fresh pages untouched, and does not hold up the garbage collector.
func (t *table[R, T]) reserve(n int) {
	if t.chunks == nil && n > len(t.whole) {
		if n > chunkSize {
			n = (n + chunkSize - 1) / chunkSize * chunkSize
		}
		larger := make([]T, n)
		copy(larger, t.whole)
		t.whole = larger
	}
	for t.room() < n {
		t.grow()
	}
}
