package finance

import "github.com/tenor/tenor/unit"

// DayCount is the way a bond measures time. A coupon is the interest that
// accrues over its period, so only under ActActICMA are all regular ones equal.
type DayCount uint8

// The day counts.
const (
	ActActICMA DayCount = iota + 1
	Thirty360E
	Act360
	Act365Fixed
)

func (dc DayCount) valid() bool { return ActActICMA <= dc && dc <= Act365Fixed }

// fraction is exact, and has a positive denominator.
type fraction struct{ numerator, denominator int64 }

// years returns the time between two dates, negative if to is the earlier.
func (dc DayCount) years(s schedule, from, to unit.Date) fraction {
	switch dc {
	case Thirty360E:
		return fraction{days30E(to) - days30E(from), 360}
	case Act360:
		return fraction{int64(to - from), 360}
	case Act365Fixed:
		return fraction{int64(to - from), 365}
	default:
		a, b := s.periodsLeft(from), s.periodsLeft(to)
		return fraction{
			a.numerator*b.denominator - b.numerator*a.denominator,
			a.denominator * b.denominator * int64(monthsPerYear/s.period),
		}
	}
}

// couponYears returns the time over which coupon n accrues.
func (dc DayCount) couponYears(s schedule, n int) fraction {
	if dc == ActActICMA && n != s.first {
		return fraction{int64(s.period), monthsPerYear}
	}
	return dc.years(s, s.accrualStart(n), s.date(n))
}

// days30E numbers a date as if every month had 30 days.
func days30E(d unit.Date) int64 {
	m, day := splitDate(d)
	return 30*int64(m) + int64(min(day, 30))
}

// Basis returns the days in a year of repo interest.
func (c Currency) Basis() int { return int(c.basis) }
