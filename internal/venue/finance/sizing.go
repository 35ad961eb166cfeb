package finance

import "github.com/tenor/tenor/unit"

// Weighted returns nominal × dv01 / referenceDV01, rounded half away from zero:
// the nominal of a bond spread's reference leg. It returns false unless that is
// from 1 to unit.MaxNominal.
func Weighted(nominal unit.Nominal, dv01, referenceDV01 unit.Price) (unit.Nominal, bool) {
	return rounded(exactProduct(int64(nominal), int64(dv01)), exactProduct(int64(referenceDV01)), 1, unit.MaxNominal)
}

// NominalFor returns the nominal whose Value is cash, rounded half away from
// zero. It returns false unless that is from 1 to unit.MaxNominal.
func NominalFor(cash unit.Cash, dirty unit.Price, haircut unit.Rate) (unit.Nominal, bool) {
	return rounded(exactProduct(int64(cash), percentOfNominal, hundredPercent),
		exactProduct(int64(dirty), int64(hundredPercent-haircut)), 1, unit.MaxNominal)
}

// NearestThousand rounds half away from zero to a thousand currency units. At
// the limits of unit.Cash it gives the last thousand that fits.
func NearestThousand(cash unit.Cash) unit.Cash {
	return product(int64(cash), 1, 1).cash(1, 1000*unit.CashScale)
}

// Indexed returns dirty × an inflation index ratio, rounded half away from
// zero, or false beyond unit.MaxPrice. The zero ratio leaves the price as it is.
func Indexed(dirty unit.Price, ratio unit.Factor) (unit.Price, bool) {
	indexed := unit.Price(product(int64(dirty), multiplier(ratio), 1).cash(unit.Scale, 1))
	if indexed < -unit.MaxPrice || indexed > unit.MaxPrice {
		return 0, false
	}
	return indexed, true
}

// multiplier returns an index ratio in parts of unit.Scale, where none is 1.
func multiplier(ratio unit.Factor) int64 {
	if ratio == 0 {
		return unit.Scale
	}
	return int64(ratio)
}
