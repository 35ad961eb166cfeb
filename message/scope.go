package message

import "github.com/tenor/tenor/unit"

// Scope narrows a command to the orders that agree with each field that is given.
type Scope struct {
	Market Market    `json:"market,omitempty" wire:"added=2"`
	ISIN   ISIN      `json:"isin,omitempty" wire:"added=2"`
	Basket Basket    `json:"basket,omitempty" wire:"added=2"`
	Start  unit.Date `json:"start,omitempty" wire:"added=2"`
	End    unit.Date `json:"end,omitempty" wire:"added=2"`
	Side   Side      `json:"side,omitempty" wire:"added=2"`
}

// Covers reports whether a side of a book is in the scope. The zero Side is either.
func (s *Scope) Covers(b *Book, side Side) bool {
	return isAnyOr(s.Market, b.Market) && isAnyOr(s.ISIN, b.ISIN) && isAnyOr(s.Basket, b.Basket) &&
		isAnyOr(s.Start, b.Start) && isAnyOr(s.End, b.End) && (side == 0 || isAnyOr(s.Side, side))
}

func isAnyOr[T comparable](wanted, actual T) bool {
	var unset T
	return wanted == unset || wanted == actual
}
