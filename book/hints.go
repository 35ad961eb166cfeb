package book

import "math/bits"

const firstHints, mostHints = 64, 1 << 15

// hints guess at a wide ladder's level of a rank. The caller checks the guess, so
// nothing here has to be right, or cleared.
//
// Ranks are multiples of a tick. Without the low zero bits that they all share,
// a tick is an odd number, so consecutive ticks never share a slot.
type hints struct {
	slots  []levelRef // a power of two of them, which stay with the Book when that is used again
	levels int32
	shift  uint8
}

// start readies the hints for a ladder that becomes wide.
func (h *hints) start() {
	if h.slots == nil {
		h.slots = make([]levelRef, firstHints)
	}
	h.levels, h.shift = 0, 63
}

func (h *hints) at(r rank) *levelRef { return &h.slots[int(r>>(h.shift%64))&(len(h.slots)-1)] }

func (h *hints) added(r rank) {
	h.shift = min(h.shift, uint8(bits.TrailingZeros64(uint64(r))))
	if h.levels++; int(h.levels) > len(h.slots) && len(h.slots) < mostHints {
		h.slots = make([]levelRef, min(4*len(h.slots), mostHints))
	}
}

func (h *hints) removed() { h.levels-- }
