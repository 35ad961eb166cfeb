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
