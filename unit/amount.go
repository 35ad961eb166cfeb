package unit

import "math"

// MaxNominal is the largest quantity of one order or trade.
const MaxNominal Nominal = 1_000_000_000_000

// CashScale is the integer that stands for one currency unit in Cash.
const CashScale = 100

var (
	nominalFormat = format{most: int64(MaxNominal)}
	cashFormat    = format{places: 2, shownPlaces: 2, least: -math.MaxInt64, most: math.MaxInt64}
)

// Nominal is a quantity in whole currency units.
type Nominal int64

// ParseNominal reads a whole number from 0 to MaxNominal.
func ParseNominal(text string) (Nominal, error) { return parseAs[Nominal](nominalFormat, text) }

// Check reports a value that ParseNominal would refuse.
func (n Nominal) Check() error {
	if uint64(n) <= uint64(MaxNominal) { // spares an order the call
		return nil
	}
	return nominalFormat.check(int64(n))
}

// String returns the digits.
func (n Nominal) String() string { return nominalFormat.text(int64(n)) }

// MarshalText writes the digits.
func (n Nominal) MarshalText() ([]byte, error) { return nominalFormat.write(int64(n)), nil }

// UnmarshalText is ParseNominal.
func (n *Nominal) UnmarshalText(text []byte) error { return store(n, ParseNominal, text) }

// Cash is money in hundredths of a currency unit. In a currency that has no
// minor unit it is a multiple of CashScale.
type Cash int64

// ParseCash reads an amount such as "11060958.90".
func ParseCash(text string) (Cash, error) { return parseAs[Cash](cashFormat, text) }

// Check reports an amount that ParseCash would not give.
func (c Cash) Check() error { return cashFormat.check(int64(c)) }

// String returns the amount with two decimal places.
func (c Cash) String() string { return cashFormat.text(int64(c)) }

// MarshalText writes the amount with two decimal places.
func (c Cash) MarshalText() ([]byte, error) { return cashFormat.write(int64(c)), nil }

// UnmarshalText is ParseCash.
func (c *Cash) UnmarshalText(text []byte) error { return store(c, ParseCash, text) }
