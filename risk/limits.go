package risk

import (
	"math"

	"github.com/tenor/tenor/unit"
)

// Limits bound what a firm enters and trades, ends included. Start from [NoLimits] and tighten
// it: the zero Limits passes nothing, and later releases may add fields.
type Limits struct {
	MaxSize          unit.Nominal // of its quantity
	MaxValue         unit.Cash    // of the cash that it would pay or get at the start
	MinRate, MaxRate unit.Rate
	PriceCollar      unit.Price // how far a bond's price may be from its reference

	// These two are off at zero.
	MaxRateMove   unit.Rate `wire:"added=2"` // how far a repo's rate may be from its reference
	MaxDailyValue unit.Cash `wire:"added=2"` // of a day's trades, bought and sold together
}

// NoLimits returns limits that every order passes.
func NoLimits() Limits {
	return Limits{
		MaxSize: unit.MaxNominal, MaxValue: math.MaxInt64,
		MinRate: -unit.MaxRate, MaxRate: unit.MaxRate,
		PriceCollar: unit.MaxPrice,
	}
}

// And returns limits that pass only what both l and other pass.
func (l Limits) And(other Limits) Limits {
	return Limits{
		MaxSize: min(l.MaxSize, other.MaxSize), MaxValue: min(l.MaxValue, other.MaxValue),
		MinRate: max(l.MinRate, other.MinRate), MaxRate: min(l.MaxRate, other.MaxRate),
		PriceCollar: min(l.PriceCollar, other.PriceCollar),
		MaxRateMove: leastSet(l.MaxRateMove, other.MaxRateMove), MaxDailyValue: leastSet(l.MaxDailyValue, other.MaxDailyValue),
	}
}

func leastSet[T ~int64](a, b T) T {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}

// HasMaxValue reports whether MaxValue is set, without which an order's value
// need not be worked out.
func (l *Limits) HasMaxValue() bool { return l.MaxValue != math.MaxInt64 }

// HasPriceCollar reports whether PriceCollar is set, so that a bond order needs a
// reference price.
func (l *Limits) HasPriceCollar() bool { return l.PriceCollar != unit.MaxPrice }

// Collar is the range, ends included, in which an order's level must lie.
type Collar struct{ Floor, Ceiling unit.Level }

// RateCollar returns the collar on repo rates.
func (l *Limits) RateCollar() Collar { return Collar{unit.Level(l.MinRate), unit.Level(l.MaxRate)} }

// CollarAround returns the collar on a bond's price.
func (l *Limits) CollarAround(reference unit.Price) Collar {
	return Collar{unit.Level(reference - l.PriceCollar), unit.Level(reference + l.PriceCollar)}
}

// Entry is what Limits judge: an order, a quote, an offer, or a trade as it would be changed.
type Entry struct {
	Quantity  unit.Nominal
	Value     unit.Cash // needed only if HasMaxValue
	Level     unit.Level
	IsPrice   bool       // the level is a bond's price, and not a rate
	Reference unit.Price // that a price's collar is around, or zero if there is none
}

// Bound is one of the things that Limits bound.
type Bound uint8

// The bounds, in the order in which they are checked.
const (
	NoBound Bound = iota
	MaxSize
	MaxValue
	NeedsReference // a price collar is set, and there is no price for it to be around
	Floor
	Ceiling
	MaxDailyValue
)

// Breach is the first bound that an entry is beyond. The zero Breach is none.
type Breach struct {
	Bound        Bound
	Value, Limit int64 // a nominal, cash or a level, as the bound is
}

// Check holds an entry to the limits, but for those of CheckMove and CheckDay.
func (l *Limits) Check(e *Entry) Breach {
	if e.Quantity > l.MaxSize {
		return Breach{MaxSize, int64(e.Quantity), int64(l.MaxSize)}
	}
	if e.Value > l.MaxValue {
		return Breach{MaxValue, int64(e.Value), int64(l.MaxValue)}
	}
	collar := l.RateCollar()
	if e.IsPrice {
		if !l.HasPriceCollar() {
			return Breach{}
		}
		if e.Reference == 0 {
			return Breach{Bound: NeedsReference}
		}
		collar = l.CollarAround(e.Reference)
	}
	return collar.check(e.Level)
}

func (c Collar) check(level unit.Level) Breach {
	if level < c.Floor {
		return Breach{Floor, int64(level), int64(c.Floor)}
	}
	if level > c.Ceiling {
		return Breach{Ceiling, int64(level), int64(c.Ceiling)}
	}
	return Breach{}
}

// CheckMove holds a repo's rate to MaxRateMove.
func (l *Limits) CheckMove(rate, reference unit.Rate) Breach {
	if l.MaxRateMove == 0 {
		return Breach{}
	}
	return Collar{unit.Level(reference - l.MaxRateMove), unit.Level(reference + l.MaxRateMove)}.check(unit.Level(rate))
}

// CheckDay holds the value of one more trade to MaxDailyValue. A breach's Limit is what is left.
func (l *Limits) CheckDay(traded, value unit.Cash) Breach {
	if left := max(l.MaxDailyValue-traded, 0); l.MaxDailyValue != 0 && value > left {
		return Breach{MaxDailyValue, int64(value), int64(left)}
	}
	return Breach{}
}

// Gross adds two values that are not negative, and stops at the largest that can be held.
func Gross(a, b unit.Cash) unit.Cash { return a + min(b, math.MaxInt64-a) }

// WithoutCollars returns the limits on sizes and values alone.
func (l Limits) WithoutCollars() Limits {
	none := NoLimits()
	l.MinRate, l.MaxRate, l.PriceCollar, l.MaxRateMove = none.MinRate, none.MaxRate, none.PriceCollar, none.MaxRateMove
	return l
}
