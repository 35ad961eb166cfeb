package book

import "github.com/tenor/tenor/unit"

// Ranking says which end of a side is its best.
type Ranking uint8

// The rankings.
const (
	ByRate  Ranking = iota // the best bid is the lowest, the best offer the highest
	ByPrice                // the best bid is the highest, the best offer the lowest
)

func (r Ranking) signOfBids() int8 {
	if r == ByPrice {
		return -1
	}
	return 1
}

// IsBetter reports whether one level ranks before another on a side.
func (r Ranking) IsBetter(side Side, level, than unit.Level) bool {
	return level != than && (level < than) == ((r.signOfBids() > 0) == (side == Bid))
}

// HiddenPriority says when hidden volume trades.
type HiddenPriority uint8

// The priorities.
const (
	HiddenByOrder HiddenPriority = iota // straight after its own order's shown amount
	HiddenByLevel                       // after all that is shown at its level
)

// SelfMatch says what happens when an incoming order meets its own firm's.
type SelfMatch uint8

// The choices.
const (
	CancelIncoming SelfMatch = iota // the walk ends, and the rest of the incoming order is cancelled
	CancelResting                   // the resting order is cancelled, and the walk goes on
	AllowSelfMatch                  // the two trade
)

// Credit tells how much more two firms may trade with each other.
//
// The book only reads it, and never asks about a firm and itself. The caller
// draws on a line after each call, by the fills that the call returned.
type Credit interface {
	// Left may return math.MaxInt64 for no limit. It must not call the Pool.
	Left(a, b Firm) unit.Nominal
}

// Gate has the last word on each fill, for limits that the book does not know.
type Gate interface {
	// Admit is asked just before a fill, which follows if it bars neither order. The
	// fills of a fill or kill that falls short are undone. It must not change any order.
	Admit(incoming, resting Firm, at unit.Level, quantity unit.Nominal) Verdict
}

// Verdict is a Gate's answer.
type Verdict uint8

// The verdicts.
const (
	Admit       Verdict = iota
	BarIncoming         // the walk ends, and the rest of the incoming order is cancelled
	BarResting          // the resting order is cancelled, and the walk goes on
)

// Rules are a market's settings. Books share them, and see a change at their
// next call, except that a book keeps the Ranking it was made with. The zero
// Rules are for a cleared repo market that trades any quantity.
type Rules struct {
	Ranking Ranking
	Hidden  HiddenPriority
	Minimum unit.Nominal // the smallest fill and remainder; 0 is as 1
	Lot     unit.Nominal // every fill is a multiple of it; 0 is as 1
	Credit  Credit       // nil in a cleared market

	// CreditExcusesCross lets an order rest through the orders of firms with
	// which it has no credit, as in bilateral repo.
	CreditExcusesCross bool

	// MayCross lets any order rest through any other, as quotes do.
	MayCross bool

	Gate Gate // nil admits every fill

	// MostSelfMatches, unless it is 0, ends a walk that has filled or cancelled its own
	// firm's orders that many times. The rest of the incoming order is Barred.
	MostSelfMatches int
}

func (r *Rules) minimum() unit.Nominal { return max(r.Minimum, 1) }

func (r *Rules) wholeLots(n unit.Nominal) unit.Nominal {
	if r.Lot > 1 {
		return n - n%r.Lot
	}
	return n
}
