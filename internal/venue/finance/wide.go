package finance

import (
	"math"
	"math/bits"

	"github.com/tenor/tenor/unit"
)

// wide is a sign and a magnitude of 192 bits, which holds the product of any
// three int64s. Nominal × price × haircut can need 131.
type wide struct {
	high, middle, low uint64
	negative          bool
}

func product(a, b, c int64) wide {
	upper, lower := bits.Mul64(magnitude(a), magnitude(b))
	spill, low := bits.Mul64(lower, magnitude(c))
	high, middle := bits.Mul64(upper, magnitude(c))
	middle, carry := bits.Add64(middle, spill, 0)
	return wide{high + carry, middle, low, a^b^c < 0}
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

// over divides and drops the remainder. That cannot change a later rounding by
// an even divisor, whose halfway points are whole numbers.
func (w wide) over(divisor uint64) wide {
	remainder := w.middle
	if w.high != 0 || w.middle >= divisor {
		w.high, remainder = bits.Div64(0, w.high, divisor)
		w.middle, remainder = bits.Div64(remainder, w.middle, divisor)
	} else {
		w.middle = 0
	}
	w.low, _ = bits.Div64(remainder, w.low, divisor)
	return w
}

// cash returns w / divisor, rounded half away from zero to a multiple of step.
// A result too large for unit.Cash becomes the largest multiple that fits.
func (w wide) cash(divisor, step uint64) unit.Cash {
	divisor *= step
	steps := uint64(math.MaxInt64)
	if w.high == 0 && w.middle < divisor {
		quotient, remainder := bits.Div64(w.middle, w.low, divisor)
		steps = min(quotient, steps)
		if remainder >= divisor-remainder {
			steps++
		}
	}
	overflow, amount := bits.Mul64(steps, step)
	if overflow != 0 || amount > math.MaxInt64 {
		amount = math.MaxInt64 / step * step
	}
	if w.negative {
		return -unit.Cash(amount)
	}
	return unit.Cash(amount)
}
