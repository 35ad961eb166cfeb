package finance

import (
	"math/big"

	"github.com/tenor/tenor/unit"
)

const (
	// leastYield bounds a compounded yield. A simple one can be lower.
	leastYield         unit.Rate = -hundredPercent + 1
	basisPointsPerUnit           = 10_000
)

// Yield returns the yield at a clean price. It compounds at the coupon frequency,
// or yearly if Italian, and is simple for a bill, which for this needs a DayCount.
// Prices here are before any IndexRatio, so an inflation bond's yield is a real one.
//
// Like PriceAt and DV01 it returns false for a bond with a Fault, or settlement
// before issue or from maturity on. It also does for a clean or dirty price
// that is not positive, and a yield beyond unit.MaxRate or, if compounded, not
// above −100%.
func (b *Bond) Yield(settlement unit.Date, clean unit.Price) (unit.Rate, bool) {
	if !b.hasYield(settlement) || clean <= 0 {
		return 0, false
	}
	if b.Frequency == 0 {
		term := b.billTerm(settlement)
		return rounded(exactProduct(int64(hundredPercent-clean), hundredPercent, term.denominator),
			exactProduct(int64(clean), term.numerator), -unit.MaxRate, unit.MaxRate)
	}
	dirty := b.exactAccrued(settlement)
	if dirty.Add(dirty, toFixed(int64(clean), 1)).Sign() <= 0 {
		return 0, false
	}
	force, ok := b.paymentsAfter(settlement).forceAt(dirty, ln(b.growth(leastYield)), ln(b.growth(unit.MaxRate+1)))
	if !ok {
		return 0, false
	}
	perPeriod := new(big.Int).Sub(exp(force), fixedOne)
	return fromFixed(fraction{b.wholePeriodYield(), 1}.times(perPeriod), leastYield, unit.MaxRate)
}

// PriceAt returns the clean price at a yield, or false if that is not positive
// or is above unit.MaxPrice.
func (b *Bond) PriceAt(settlement unit.Date, yield unit.Rate) (clean unit.Price, ok bool) {
	dirty, _, ok := b.valueAt(settlement, yield)
	if !ok {
		return 0, false
	}
	return fromFixed(dirty.Sub(dirty, b.exactAccrued(settlement)), 1, unit.MaxPrice)
}

// DV01 returns the fall in price for each basis point of yield, per 100
// nominal. It is the slope at that yield: modified duration × dirty price /
// 10,000. It returns false above unit.MaxPrice.
func (b *Bond) DV01(settlement unit.Date, yield unit.Rate) (unit.Price, bool) {
	_, slope, ok := b.valueAt(settlement, yield)
	if !ok {
		return 0, false
	}
	return fromFixed(fraction{1, basisPointsPerUnit}.times(slope), 0, unit.MaxPrice)
}

func (b *Bond) hasYield(settlement unit.Date) bool {
	return b.Fault() == NoFault && b.DayCount.valid() && b.Issue <= settlement && settlement < b.Maturity
}

// valueAt returns the dirty price, and how fast it falls as the yield rises,
// as unit.Prices in fixed point.
func (b *Bond) valueAt(settlement unit.Date, yield unit.Rate) (dirty, slope *big.Int, ok bool) {
	if !b.hasYield(settlement) || yield.Check() != nil {
		return nil, nil, false
	}
	if b.Frequency == 0 {
		return billValue(b.billTerm(settlement), yield)
	}
	if yield < leastYield {
		return nil, nil, false
	}
	growth := b.growth(yield)
	dirty, weighted := b.paymentsAfter(settlement).discounted(ln(growth))
	return dirty, divide(fraction{1, b.compoundings()}.times(weighted), growth), true
}

// billValue is 100 / (1 + yield × term), and its slope.
func billValue(term fraction, yield unit.Rate) (dirty, slope *big.Int, ok bool) {
	whole := exactProduct(hundredPercent, term.denominator)
	grown := exactProduct(int64(yield), term.numerator)
	if grown.Add(grown, whole).Sign() <= 0 {
		return nil, nil, false
	}
	dirty = divide(exactProduct(hundredPercent, hundredPercent, term.denominator), grown)
	return dirty, multiply(term.times(dirty), divide(whole, grown)), true
}

// billTerm returns the years to maturity. ActActICMA counts them as it would
// for a bond with annual coupons.
func (b *Bond) billTerm(settlement unit.Date) fraction {
	annual := Bond{Frequency: 1, Issue: b.Issue, Maturity: b.Maturity}
	return b.DayCount.years(annual.schedule(), settlement, b.Maturity)
}

// compoundings returns how many of a yield's periods make a year.
func (b *Bond) compoundings() int64 {
	if b.Italian {
		return 1
	}
	return int64(b.Frequency)
}

// wholePeriodYield is the yield that earns 100% in one period.
func (b *Bond) wholePeriodYield() int64 { return hundredPercent * b.compoundings() }

// growth returns what 1 grows to in one period.
func (b *Bond) growth(yield unit.Rate) *big.Int {
	return toFixed(b.wholePeriodYield()+int64(yield), b.wholePeriodYield())
}

// exactAccrued is Accrued in fixed point. Days from maturity, rounding it
// first would move the yield in the eighth place.
func (b *Bond) exactAccrued(settlement unit.Date) *big.Int {
	if b.Italian { // what is paid is the rounded figure
		return toFixed(int64(b.Accrued(settlement)), 1)
	}
	return b.accruedYears(settlement).times(toFixed(int64(b.Coupon), 1))
}
