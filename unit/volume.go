package unit

import (
	"fmt"
	"math/big"
	"math/bits"
	"strconv"
)

// Volume is a sum of nominals. It has 128 bits because ten million of the
// largest orders, a few seconds' work, would overflow 64.
type Volume struct{ Low, High uint64 }

// VolumeOf returns the sum of one nominal.
func VolumeOf(n Nominal) Volume { return Volume{Low: uint64(n)} }

// Add returns v + n, for an n that is not negative.
func (v Volume) Add(n Nominal) Volume {
	low, carry := bits.Add64(v.Low, uint64(n), 0)
	return Volume{low, v.High + carry}
}

// Sub returns v − n, for an n that was added before.
func (v Volume) Sub(n Nominal) Volume {
	low, borrow := bits.Sub64(v.Low, uint64(n), 0)
	return Volume{low, v.High - borrow}
}

// Plus returns v + other.
func (v Volume) Plus(other Volume) Volume {
	low, carry := bits.Add64(v.Low, other.Low, 0)
	return Volume{low, v.High + other.High + carry}
}

// Big returns v as a new big.Int.
func (v Volume) Big() *big.Int {
	sum := new(big.Int).SetUint64(v.High)
	return sum.Lsh(sum, 64).Add(sum, new(big.Int).SetUint64(v.Low))
}

// ParseVolume reads a whole number of up to 128 bits.
func ParseVolume(text string) (Volume, error) {
	if len(text) <= maxNumberBytes {
		if sum, ok := new(big.Int).SetString(text, 10); ok && sum.Sign() >= 0 && sum.BitLen() <= 128 {
			high, low := new(big.Int).QuoRem(sum, Volume{High: 1}.Big(), new(big.Int))
			return Volume{low.Uint64(), high.Uint64()}, nil
		}
	}
	return Volume{}, fmt.Errorf("%.40q is not a whole number of up to 128 bits", text)
}

// String returns the digits.
func (v Volume) String() string {
	if v.High == 0 {
		return strconv.FormatUint(v.Low, 10)
	}
	return v.Big().String()
}

// MarshalText writes the digits.
func (v Volume) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText is ParseVolume.
func (v *Volume) UnmarshalText(text []byte) error { return store(v, ParseVolume, text) }
