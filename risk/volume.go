package risk

import (
	"math/bits"

	"github.com/tenor/tenor/unit"
)

// times returns v × n, for a product that fits.
func times(v unit.Volume, n uint64) unit.Volume {
	high, low := bits.Mul64(v.Low, n)
	return unit.Volume{Low: low, High: high + v.High*n}
}

func atLeast(a, b unit.Volume) bool { return a.High > b.High || a.High == b.High && a.Low >= b.Low }

// leftOf returns how much of a limit remains, and zero if nothing does.
func leftOf(limit unit.Nominal, used unit.Volume) unit.Nominal {
	if used.High != 0 || used.Low >= uint64(limit) {
		return 0
	}
	return limit - unit.Nominal(used.Low)
}
