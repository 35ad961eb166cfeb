package book

import "math/bits"

// A ladder starts with firstHints slots, inside its Book. Those that it grows stay
// with the Book when that is used again.
const firstHints, mostHints = 32, 1 << 15

// hints guess at a ladder's level of a rank. The caller checks the guess, so
// nothing here has to be right, or cleared.
//
// Ranks are multiples of a tick. Without the low zero bits that they all share,
// a tick is an odd number, so consecutive ticks never share a slot.
type hints struct {
	slots  []levelRef // a power of two of them
	levels int32
	shift  uint8
}

// fresh returns hints for an empty ladder, in h's slots or else the first ones.
func (h *hints) fresh(first *[firstHints]levelRef) hints {
	if h.slots == nil {
		h.slots = first[:]
	}
	return hints{slots: h.slots, shift: 63}
}

func (h *hints) at(r rank) *levelRef { return &h.slots[int(r>>(h.shift%64))&(len(h.slots)-1)] }

func (h *hints) added(r rank) {
	h.shift = min(h.shift, uint8(bits.TrailingZeros64(uint64(r))))
	if h.levels++; int(h.levels) > len(h.slots) && len(h.slots) < mostHints {
		h.slots = make([]levelRef, 4*len(h.slots))
	}
}

func (h *hints) removed() { h.levels-- }
