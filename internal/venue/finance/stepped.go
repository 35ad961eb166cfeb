package finance

import (
	"math"
	"math/big"
	"slices"

	"github.com/tenor/tenor/unit"
)

// RateStep is a repo rate that holds from a date until the next step.
type RateStep struct {
	From unit.Date
	Rate unit.Rate
}

// CashStep is a principal that holds from a date until the next step.
type CashStep struct {
	From unit.Date
	Cash unit.Cash
}

// SteppedInterest returns the simple interest for the days from from up to but
// not including to, summed exactly and rounded once, half away from zero.
//
// Each list is in date order. Its first step also holds before its date, and of
// two on one date the later counts. The result is false if a list is empty, to
// is before from, or the interest does not fit unit.Cash.
func (c Currency) SteppedInterest(cash []CashStep, rates []RateStep, from, to unit.Date) (unit.Cash, bool) {
	if len(cash) == 0 || len(rates) == 0 || to < from {
		return 0, false
	}
	sum := new(big.Int)
	for day := from; day < to; {
		for len(cash) > 1 && cash[1].From <= day {
			cash = cash[1:]
		}
		for len(rates) > 1 && rates[1].From <= day {
			rates = rates[1:]
		}
		until := to
		if len(cash) > 1 {
			until = min(until, cash[1].From)
		}
		if len(rates) > 1 {
			until = min(until, rates[1].From)
		}
		sum.Add(sum, exactProduct(int64(cash[0].Cash), int64(rates[0].Rate), int64(until-day)))
		day = until
	}
	minorUnit := int64(c.minorUnit)
	most := math.MaxInt64 / minorUnit
	minorUnits, ok := rounded(sum, exactProduct(hundredPercent, int64(c.basis), minorUnit), -most, most)
	return unit.Cash(minorUnits * minorUnit), ok
}

// AfterYears returns the end of a tenor of whole years.
func (c *Calendar) AfterYears(start unit.Date, years int) unit.Date {
	return c.addMonths(start, month(years*monthsPerYear))
}

// YearlyPayments returns the days before its end on which a Eurex repo of over
// a year pays interest, in order. They are counted back from the end in steps
// of 12 months, and each moves to the next business day if it is not one.
func YearlyPayments(start, end unit.Date, cal *Calendar) []unit.Date {
	var dates []unit.Date
	for months, later := monthsPerYear, end; ; months += monthsPerYear {
		due := AddMonths(end, -months)
		if due <= start || !inRange(due) {
			slices.Reverse(dates)
			return dates
		}
		// A calendar that is closed for a year would move two onto one day.
		if paid := cal.Following(due); paid < later {
			dates, later = append(dates, paid), paid
		}
	}
}
