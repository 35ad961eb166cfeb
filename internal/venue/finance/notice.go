package finance

import (
	"time"

	"github.com/tenor/tenor/unit"
)

// Part is a part into which a year divides, in months.
type Part time.Month

// The parts of a year.
const Month, Quarter, Year Part = 1, 3, monthsPerYear

// Around returns the first day of the part that a date is in, and that of the next.
func (p Part) Around(d unit.Date) (from, until unit.Date) {
	m, _ := splitDate(d)
	first := m - m%month(p)
	return first.day(1), (first + month(p)).day(1)
}

// AfterNotice returns the day from which a notice holds, if it must leave some
// business days before the end of a month, quarter or year.
func (c *Calendar) AfterNotice(given unit.Date, days int, to Part) unit.Date {
	_, next := to.Around(c.AddBusinessDays(given, days))
	return next
}
