package risk

import (
	"math"

	"github.com/tenor/tenor/unit"
)

// Limits bound a single order, ends included. Start from [NoLimits] and tighten
// it: the zero Limits passes nothing, and later releases may add fields.
type Limits struct {
	MaxSize          unit.Nominal // of its quantity
	MaxValue         unit.Cash    // of the cash that it would pay or get at the start
	MinRate, MaxRate unit.Rate
	PriceCollar      unit.Price // how far a bond's price may be from its reference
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
	}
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
)

// Breach is the first bound that an entry is beyond. The zero Breach is none.
type Breach struct {
	Bound        Bound
	Value, Limit int64 // a nominal, cash or a level, as the bound is
}

// Check holds an entry to the limits.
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
	if e.Level < collar.Floor {
		return Breach{Floor, int64(e.Level), int64(collar.Floor)}
	}
	if e.Level > collar.Ceiling {
		return Breach{Ceiling, int64(e.Level), int64(collar.Ceiling)}
	}
	return Breach{}
}

// WithoutCollars returns the limits on size and value alone.
func (l Limits) WithoutCollars() Limits {
	none := NoLimits()
	l.MinRate, l.MaxRate, l.PriceCollar = none.MinRate, none.MaxRate, none.PriceCollar
	return l
}
