package finance

import (
	"strings"

	"github.com/tenor/tenor/unit"
)

const (
	maxFirstPeriod           = 2 * monthsPerYear
	maxExDividendDays        = 20
	maxMonthlyExDividendDays = 10 // 20 business days can be a whole month
	italianAccruedStep       = unit.Scale / 100_000
)

// Bond holds the terms of a fixed-coupon bond or a bill.
//
// Coupon dates roll back from maturity unadjusted, and stay at month end if maturity
// is one, unless LeavesMonthEnd. Nothing is worked out ahead, so a holiday added to
// the calendar counts at once. Check Fault before any other use.
type Bond struct {
	Coupon    unit.Rate // for a year
	Frequency int       // coupons in a year: 1, 2, 4 or 12, or 0 for a bill
	DayCount  DayCount  // a bill needs one only for its yield
	// Italian rounds accrued interest to five places, compounds the yield once a
	// year, and has no month-end rule.
	Italian bool

	Issue       unit.Date // interest accrues from this day
	FirstCoupon unit.Date // zero for the first regular date after Issue
	Maturity    unit.Date

	// ExDividendDays is the number of business days from the last settlement
	// that carries a coupon to the coupon. Zero is no ex-dividend period.
	ExDividendDays int
	Calendar       *Calendar // needed only for ExDividendDays

	// IndexRatio multiplies an inflation bond's coupons in CouponsDue. Zero is
	// none. Check Fault again after changing it.
	IndexRatio unit.Factor
}

// IsItalian reports whether the bond with an ISIN has that country's convention by default.
func IsItalian(isin string) bool { return strings.HasPrefix(isin, "IT") }

// BondFault says what is wrong with a bond's terms.
type BondFault uint8

// The faults.
const (
	NoFault        BondFault = iota
	BadCoupon                // outside 0 to 100%
	BadFrequency             // not 1, 2, 4 or 12, nor 0 with no coupon
	BadLife                  // a date out of range, or maturity not after issue
	BadFirstCoupon           // not a coupon date in the two years after issue
	BadExDividend            // outside 0 to 20 (10 if monthly), or no calendar
	BadDayCount              // not one of the four
	BadIndexRatio            // out of range, or it takes the coupon above 100%
)

// Fault returns the first of the faults that the bond has, or NoFault.
func (b *Bond) Fault() BondFault {
	switch {
	case b.Coupon < 0 || b.Coupon > hundredPercent:
		return BadCoupon
	case !b.validFrequency():
		return BadFrequency
	case !inRange(b.Issue) || !inRange(b.Maturity) || b.Maturity <= b.Issue:
		return BadLife
	case b.FirstCoupon != 0 && !b.validFirstCoupon():
		return BadFirstCoupon
	case b.ExDividendDays != 0 && !b.validExDividend():
		return BadExDividend
	case b.Frequency != 0 && !b.DayCount.valid():
		return BadDayCount
	case b.IndexRatio != 0 && !b.validIndexRatio():
		return BadIndexRatio
	}
	return NoFault
}

func (b *Bond) validFrequency() bool {
	switch b.Frequency {
	case 1, 2, 4, 12:
		return true
	}
	return b.Frequency == 0 && b.Coupon == 0
}

func (b *Bond) validFirstCoupon() bool {
	if b.Frequency == 0 || b.FirstCoupon <= b.Issue || b.FirstCoupon > b.Maturity {
		return false
	}
	s := b.schedule()
	return s.date(s.first) == b.FirstCoupon && s.date(s.first+int(maxFirstPeriod/s.period)) <= b.Issue
}

func (b *Bond) validExDividend() bool {
	most := maxExDividendDays
	if b.Frequency == monthsPerYear {
		most = maxMonthlyExDividendDays
	}
	return b.Calendar != nil && 0 < b.ExDividendDays && b.ExDividendDays <= most
}

// validIndexRatio holds an indexed coupon to the bound that RepoFits relies on.
func (b *Bond) validIndexRatio() bool {
	if b.IndexRatio < 0 || b.IndexRatio > unit.MaxFactor {
		return false
	}
	coupon, _ := Indexed(unit.Price(b.Coupon), b.IndexRatio) // at most 100 × MaxFactor, which is MaxPrice
	return coupon <= hundredPercent
}

// Accrued returns the accrued interest per 100 nominal. It is negative after
// the ex-dividend date, and zero before issue and from maturity on.
//
// A half rounds upwards, even in a negative amount. A clean price plus Accrued
// is therefore the exact sum rounded half away from zero, if that is positive.
func (b *Bond) Accrued(settlement unit.Date) unit.Price {
	years := b.accruedYears(settlement)
	step := int64(1)
	if b.Italian {
		step = italianAccruedStep
	}
	// Two years over a denominator of 366² keep this below 2^60.
	return unit.Price(step * roundHalfUp(int64(b.Coupon)*years.numerator, step*years.denominator))
}

func (b *Bond) accruedYears(settlement unit.Date) fraction {
	if b.Coupon == 0 || settlement < b.Issue || settlement >= b.Maturity {
		return fraction{0, 1}
	}
	s := b.schedule()
	n := s.couponAfter(settlement)
	from := s.accrualStart(n)
	if coupon := s.date(n); coupon <= b.detachedUpTo(settlement) {
		from = coupon
	}
	return b.DayCount.years(s, from, settlement)
}

// detachedUpTo returns the day such that a bond settling on settlement carries
// only the coupons dated after it. A coupon is carried while at least
// ExDividendDays business days come before it, counting settlement itself.
func (b *Bond) detachedUpTo(settlement unit.Date) unit.Date {
	if b.ExDividendDays == 0 {
		return settlement
	}
	return b.Calendar.AddBusinessDays(settlement-1, b.ExDividendDays)
}

func roundHalfUp(numerator, denominator int64) int64 {
	numerator, denominator = 2*numerator+denominator, 2*denominator
	if numerator < 0 {
		numerator -= denominator - 1 // division truncates, and this needs the floor
	}
	return numerator / denominator
}
