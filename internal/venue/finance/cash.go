package finance

import (
	"iter"

	"github.com/tenor/tenor/unit"
)

const (
	// hundredPercent is 100% as a unit.Rate, and par as a unit.Price.
	hundredPercent = 100 * unit.Scale
	// percentOfNominal divides a nominal × a rate or price to give unit.Cash.
	percentOfNominal = hundredPercent / unit.CashScale
)

// Value returns nominal × dirty / 100 × (1 − haircut / 100), rounded once, half
// away from zero: a repo's start cash, or with no haircut a bond trade's cash.
// The haircut is between −100% and 100%.
func (c Currency) Value(nominal unit.Nominal, dirty unit.Price, haircut unit.Rate) unit.Cash {
	if haircut == 0 {
		return product(int64(nominal), int64(dirty), 1).cash(percentOfNominal, c.minorUnit)
	}
	return product(int64(nominal), int64(dirty), int64(hundredPercent-haircut)).
		over(hundredPercent).cash(percentOfNominal, c.minorUnit)
}

// Interest returns cash × rate / 100 × days / basis, rounded half away from
// zero. Where RepoFits does not hold, it can stop at the limit of unit.Cash.
func (c Currency) Interest(cash unit.Cash, rate unit.Rate, days int) unit.Cash {
	return product(int64(cash), int64(rate), int64(days)).cash(hundredPercent*c.basis, c.minorUnit)
}

// CouponRatio is the index ratio of one coupon, which takes the place of its bond's.
type CouponRatio struct {
	Date  unit.Date
	Ratio unit.Factor
}

// CouponDates gives in order the dates of the coupons that a bond carries on a day.
func (b *Bond) CouponDates(from unit.Date) iter.Seq[unit.Date] {
	return func(yield func(unit.Date) bool) {
		if b.Coupon == 0 {
			return
		}
		s := b.schedule()
		for n := s.couponAfter(b.detachedUpTo(from)); n >= 0; n-- {
			if !yield(s.date(n)) {
				return
			}
		}
	}
}

// CouponsDue returns what comes off the end cash of a buy/sell-back: each coupon
// that the bond carries at the start and no longer at the end, with repo
// interest from its payment day to the end. Each coupon, times any IndexRatio,
// and each interest is rounded. The payment day follows cal, and a coupon paid
// after the end earns no interest. The bond has no Fault, and RepoFits holds.
func (c Currency) CouponsDue(b *Bond, nominal unit.Nominal, rate unit.Rate, start, end unit.Date, cal *Calendar, ratios ...CouponRatio) unit.Cash {
	return c.couponsWith(b, ratios, nominal, start, end, func(coupon unit.Cash, date unit.Date) unit.Cash {
		return c.Interest(coupon, rate, int(max(0, end-cal.Following(date))))
	})
}

// SteppedCouponsDue is CouponsDue at a rate that changes.
func (c Currency) SteppedCouponsDue(b *Bond, nominal unit.Nominal, rates []RateStep, start, end unit.Date, cal *Calendar, ratios ...CouponRatio) unit.Cash {
	return c.couponsWith(b, ratios, nominal, start, end, func(coupon unit.Cash, date unit.Date) unit.Cash {
		paid := min(cal.Following(date), end)
		interest, _ := c.SteppedInterest([]CashStep{{From: paid, Cash: coupon}}, rates, paid, end) // it fits, by RepoFits
		return interest
	})
}

func (c Currency) couponsWith(b *Bond, ratios []CouponRatio, nominal unit.Nominal, start, end unit.Date, interest func(coupon unit.Cash, date unit.Date) unit.Cash) unit.Cash {
	if b.Coupon == 0 {
		return 0
	}
	var due unit.Cash
	s, detachedAtEnd := b.schedule(), b.detachedUpTo(end)
	for n := s.couponAfter(b.detachedUpTo(start)); n >= 0; n-- {
		date := s.date(n)
		if date > detachedAtEnd {
			break
		}
		ratio := b.IndexRatio
		for _, own := range ratios {
			if own.Date == date {
				ratio = own.Ratio
			}
		}
		years := b.DayCount.couponYears(s, n) // its numerator is below 2^19
		coupon := product(int64(nominal)*years.numerator, int64(b.Coupon), multiplier(ratio)).
			over(uint64(years.denominator)*unit.Scale).cash(percentOfNominal, c.minorUnit)
		due += coupon + interest(coupon, date)
	}
	return due
}

// RepoFits reports whether a repo's start cash, interest and coupons due, and
// their sum, are sure to fit unit.Cash in any currency, at any clean price and
// haircut and on any bond without a Fault, provided that an Indexed price is
// within unit.MaxPrice. It errs towards false.
func RepoFits(nominal unit.Nominal, rate unit.Rate, days int) bool {
	const (
		// Start cash is at most 2,005 times the nominal: unit.MaxPrice and two
		// years' accrued interest, doubled by the haircut. All of a bond's
		// coupons are at most 305 times: 100%, indexed or not,
		// for 300 years of 365/360.
		mostPerNominal = 2_400 * unit.CashScale
		// This leaves room for the largest principal, and for rounding.
		mostInterest = 8_900_000_000_000_000_000
		// Comparing upper words spares the order path a division.
		mostMiddle = mostInterest * 360 * hundredPercent >> 64
	)
	if nominal < 0 || nominal > unit.MaxNominal || days < 0 {
		return false
	}
	// The extra unit of nominal covers rounding up 3,600 monthly coupons.
	interest := product(int64(nominal+1)*mostPerNominal, int64(rate), int64(days))
	return interest.high == 0 && interest.middle < mostMiddle
}

// IsOrdinaryRepo is a quick test that implies RepoFits, even at twice the rate's bound.
func IsOrdinaryRepo(nominal unit.Nominal, rate unit.Rate, days int) bool {
	return uint64(nominal) <= uint64(unit.MaxNominal) && uint64(rate+hundredPercent) <= 2*hundredPercent && uint(days) <= 5000
}

// MostValue is quicker than Value, and never below it, for a haircut that is not negative.
func MostValue(nominal unit.Nominal, dirty unit.Price) unit.Cash {
	return unit.Cash(nominal)*unit.Cash(uint64(dirty)/percentOfNominal+1) + wholeUnits
}
