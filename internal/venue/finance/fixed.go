package finance

import "math/big"

// Yields need powers that are not whole, so they are worked in fixed point: a
// big.Int that counts units of 2^-fixedBits. That is 38 decimal places behind
// results that keep ten, and unlike floating point it is the same on every
// machine. No function here changes its arguments.
const fixedBits = 128

var (
	fixedOne = toFixed(1, 1)
	fixedLn2 = lnNearOne(toFixed(2, 1))
)

func toFixed(numerator, denominator int64) *big.Int {
	return divide(big.NewInt(numerator), big.NewInt(denominator))
}

// fromFixed returns x rounded to a whole number, if it lies in least to most.
func fromFixed[T ~int64](x *big.Int, least, most T) (T, bool) {
	return rounded(x, fixedOne, least, most)
}

func multiply(x, y *big.Int) *big.Int {
	z := new(big.Int).Mul(x, y)
	return z.Rsh(z, fixedBits)
}

func divide(x, y *big.Int) *big.Int {
	z := new(big.Int).Lsh(x, fixedBits)
	return z.Quo(z, y)
}

// times returns x × f.
func (f fraction) times(x *big.Int) *big.Int {
	z := new(big.Int).Mul(x, big.NewInt(f.numerator))
	return z.Quo(z, big.NewInt(f.denominator))
}

// exp sums the series for the part of x that is less than ln 2, and shifts for
// the rest.
func exp(x *big.Int) *big.Int {
	doublings, rest := new(big.Int).QuoRem(x, fixedLn2, new(big.Int))
	sum, term := new(big.Int), new(big.Int).Set(fixedOne)
	var next, n, remainder big.Int
	for i := int64(1); term.Sign() != 0; i++ {
		sum.Add(sum, term)
		next.Mul(term, rest).Rsh(&next, fixedBits)
		term.QuoRem(&next, n.SetInt64(i), &remainder)
	}
	return shifted(sum, int(doublings.Int64()))
}

// ln needs a positive x.
func ln(x *big.Int) *big.Int {
	// Measuring 1.5x puts the rest between 2/3 and 4/3, where the series is short.
	doublings := fraction{3, 2}.times(x).BitLen() - fixedOne.BitLen()
	whole := fraction{int64(doublings), 1}.times(fixedLn2)
	return whole.Add(whole, lnNearOne(shifted(x, -doublings)))
}

// lnNearOne sums 2(z + z³/3 + z⁵/5 + …), where z is (x − 1) / (x + 1).
func lnNearOne(x *big.Int) *big.Int {
	z := divide(new(big.Int).Sub(x, fixedOne), new(big.Int).Add(x, fixedOne))
	sum, power, square := new(big.Int), new(big.Int).Abs(z), multiply(z, z)
	var term, n, remainder big.Int
	for i := int64(1); power.Sign() != 0; i += 2 {
		term.QuoRem(power, n.SetInt64(i), &remainder)
		sum.Add(sum, &term)
		power.Rsh(term.Mul(power, square), fixedBits)
	}
	return sum.Mul(sum, n.SetInt64(2*int64(z.Sign())))
}

// shifted returns x × 2^bits.
func shifted(x *big.Int, bits int) *big.Int {
	if bits < 0 {
		return new(big.Int).Rsh(x, uint(-bits))
	}
	return new(big.Int).Lsh(x, uint(bits))
}

// exactProduct multiplies whole numbers.
func exactProduct(factors ...int64) *big.Int {
	z := big.NewInt(1)
	for _, factor := range factors {
		z.Mul(z, big.NewInt(factor))
	}
	return z
}

// rounded returns numerator / denominator, rounded half away from zero, if the
// denominator is positive and the result lies in least to most.
func rounded[T ~int64](numerator, denominator *big.Int, least, most T) (T, bool) {
	if denominator.Sign() <= 0 {
		return 0, false
	}
	quotient, remainder := new(big.Int).QuoRem(numerator, denominator, new(big.Int))
	if remainder.Lsh(remainder, 1).CmpAbs(denominator) >= 0 {
		quotient.Add(quotient, big.NewInt(int64(numerator.Sign())))
	}
	if n := T(quotient.Int64()); quotient.IsInt64() && least <= n && n <= most {
		return n, true
	}
	return 0, false
}
