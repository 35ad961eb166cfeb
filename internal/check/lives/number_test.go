package lives

import "math/big"

// number is exact, and never changes once it is made. Nil is an absent field.
type number = *big.Rat

func whole(n int64) number    { return big.NewRat(n, 1) }
func add(a, b number) number  { return new(big.Rat).Add(a, b) }
func sub(a, b number) number  { return new(big.Rat).Sub(a, b) }
func mul(a, b number) number  { return new(big.Rat).Mul(a, b) }
func div(a, b number) number  { return new(big.Rat).Quo(a, b) }
func percent(a number) number { return div(a, whole(100)) }
func cents(a number) number   { return round(a, 2) }
func units(a number) int64    { return round(a, 0).Num().Int64() }

// round goes half away from zero.
func round(a number, places int) number { return decimal(a.FloatString(places)) }

func decimal(text string) number {
	n, _ := new(big.Rat).SetString(text)
	return n
}

func above(a, limit number) bool { return a != nil && limit != nil && a.Cmp(limit) > 0 }

func apart(a, b number) number { return new(big.Rat).Abs(sub(a, b)) }
