package finance

import (
	"time"

	"github.com/tenor/tenor/unit"
)

const monthsPerYear = 12

// month is a calendar month, counted from January of the year 0.
type month int

// AddMonths returns the same day of a later month, or an earlier one if months
// is negative, or that month's last day if it is shorter. A result outside the
// range of dates is one that unit.Date.Check refuses.
func AddMonths(d unit.Date, months int) unit.Date {
	const beyondAnyDate = 400 * monthsPerYear
	m, day := splitDate(d)
	return (m + month(max(-beyondAnyDate, min(months, beyondAnyDate)))).day(day)
}

// splitDate returns the month that d is in and its day of that month.
func splitDate(d unit.Date) (month, int) {
	year, monthOfYear, day := d.Civil()
	return month(year*monthsPerYear + int(monthOfYear-time.January)), day
}

// day returns the nth day of the month, or its last if it is shorter.
func (m month) day(n int) unit.Date {
	const shortestMonth = 28
	date := unit.DateOf(int(m/monthsPerYear), time.January+time.Month(m%monthsPerYear), n)
	if n <= shortestMonth {
		return date
	}
	return min(date, m.end())
}

func (m month) end() unit.Date { return (m + 1).day(1) - 1 }
