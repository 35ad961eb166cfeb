package book

import "math/bits"

const firstHints, mostHints = 64, 1 << 15

// hint is a guess at a wide ladder's level of a rank. The caller checks the guess, so
// no hint has to be right, or cleared. There are a power of two of them.
//
// Ranks are multiples of a tick. Without the low zero bits that they all share,
// a tick is an odd number, so consecutive ticks never share a hint.
func (d *ladder) hint(r rank) *levelRef { return &d.hints[int(r>>(d.hintShift%64))&(len(d.hints)-1)] }

// startHints readies the hints of a ladder that becomes wide.
func (d *ladder) startHints() {
	if d.hints == nil {
		d.hints = make([]levelRef, firstHints)
	}
	d.hintShift = 63
}

// fitHints follows the planting of a level.
func (d *ladder) fitHints(r rank) {
	d.hintShift = min(d.hintShift, uint8(bits.TrailingZeros64(uint64(r))))
	if int(d.planted) > len(d.hints) && len(d.hints) < mostHints {
		d.hints = make([]levelRef, min(4*len(d.hints), mostHints))
	}
}
