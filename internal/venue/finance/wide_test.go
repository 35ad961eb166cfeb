package finance

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func (w wide) big() *big.Int {
	n := new(big.Int)
	for _, word := range []uint64{w.high, w.middle, w.low} {
		n.Lsh(n, 64).Add(n, new(big.Int).SetUint64(word))
	}
	if w.negative {
		n.Neg(n)
	}
	return n
}

// Realistic amounts seldom reach the top word, so its carries are tested here.
func TestWideEqualsBigInt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b, c := rapid.Int64().Draw(t, "a"), rapid.Int64().Draw(t, "b"), rapid.Int64().Draw(t, "c")
		if rapid.Bool().Draw(t, "fill every bit") {
			const scatter = 0x5851F42D4C957F2D
			a, b, c = a*scatter, b*scatter, c*scatter
		}
		divisor := rapid.Uint64Min(1).Draw(t, "divisor")
		want := big.NewInt(a)
		want.Mul(want, big.NewInt(b)).Mul(want, big.NewInt(c))
		require.Equal(t, want.String(), product(a, b, c).big().String())
		want.Quo(want, new(big.Int).SetUint64(divisor))
		require.Equal(t, want.String(), product(a, b, c).over(divisor).big().String())
	})
}
