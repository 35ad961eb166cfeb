package finance

import "github.com/tenor/tenor/unit"

// schedule gives a bond's coupon dates by arithmetic, so none is stored.
//
// Date n is n periods before maturity, unadjusted. Dates 0 to first pay a
// coupon. Earlier ones pay nothing, but measure a short or long first period.
type schedule struct {
	issue         unit.Date
	maturityMonth month
	day           int // of the month; 31 keeps to month ends
	period        month
	first         int
}

// schedule needs a Frequency that is not zero.
func (b *Bond) schedule() schedule {
	s := schedule{issue: b.Issue, period: month(monthsPerYear / b.Frequency)}
	s.maturityMonth, s.day = splitDate(b.Maturity)
	if b.Maturity == s.maturityMonth.end() && !b.LeavesMonthEnd() {
		s.day = 31
	}
	s.first = s.after(max(b.Issue, b.FirstCoupon-1))
	return s
}

// LeavesMonthEnd holds for a bond that matures on a month's last day, and yet pays on
// that day of the month: after 30 April on 30 October, not the 31st. The first coupon
// date decides, unless it fits both.
func (b *Bond) LeavesMonthEnd() bool {
	maturityMonth, day := splitDate(b.Maturity)
	if b.Maturity != maturityMonth.end() {
		return false
	}
	if b.FirstCoupon != 0 {
		if first, _ := splitDate(b.FirstCoupon); first.day(day) != first.end() {
			return b.FirstCoupon != first.end()
		}
	}
	return b.Italian
}

func (s schedule) date(n int) unit.Date { return (s.maturityMonth - month(n)*s.period).day(s.day) }

// after returns the number of the earliest date after d, and a negative number
// from maturity on.
func (s schedule) after(d unit.Date) int {
	m, _ := splitDate(d)
	n := int((s.maturityMonth - m) / s.period)
	if s.date(n) <= d {
		n--
	}
	return n
}

// couponAfter is after for the dates that pay a coupon.
func (s schedule) couponAfter(d unit.Date) int { return min(s.after(d), s.first) }

// accrualStart returns the day from which coupon n accrues.
func (s schedule) accrualStart(n int) unit.Date {
	if n == s.first {
		return s.issue
	}
	return s.date(n + 1)
}

// periodsLeft returns how many periods lie between d and maturity, counting a
// part of one by its share of that period's days.
func (s schedule) periodsLeft(d unit.Date) fraction {
	n := s.after(d)
	end := s.date(n)
	days := int64(end - s.date(n+1))
	return fraction{int64(n)*days + int64(end-d), days}
}
