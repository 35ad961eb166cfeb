// Package finance holds the venue's calendars, bond arithmetic and repo cash.
// It works in integers and reads nothing but its arguments, so a replay gives
// the same figures on any machine.
package finance

import (
	"math/bits"
	"time"

	"github.com/tenor/tenor/unit"
)

// Calendar tells business days from the rest.
//
// It keeps one bit for each day from unit.MinDate to unit.MaxDate, 14 kB in
// all. No day outside that range is a holiday, so every search ends. A search
// that runs off either end gives a date that unit.Date.Check refuses.
type Calendar struct {
	holidays     [unit.MaxDate/64 + 1]uint64
	weekendsOpen bool
}

// NewCalendar returns a calendar that is closed on the holidays, which can be
// in any order and can repeat, and on Saturdays and Sundays unless weekendsOpen.
func NewCalendar(holidays []unit.Date, weekendsOpen bool) *Calendar {
	c := &Calendar{weekendsOpen: weekendsOpen}
	for _, d := range holidays {
		c.AddHoliday(d)
	}
	return c
}

// AddHoliday closes a day. It ignores one that unit.Date.Check refuses.
func (c *Calendar) AddHoliday(d unit.Date) {
	if inRange(d) {
		c.holidays[d/64] |= 1 << (d % 64)
	}
}

// RemoveHoliday opens a day, unless it is on a closed weekend.
func (c *Calendar) RemoveHoliday(d unit.Date) {
	if inRange(d) {
		c.holidays[d/64] &^= 1 << (d % 64)
	}
}

// Holidays returns the listed holidays in order.
func (c *Calendar) Holidays() []unit.Date {
	var dates []unit.Date
	for i, word := range &c.holidays {
		for ; word != 0; word &= word - 1 {
			dates = append(dates, unit.Date(i*64+bits.TrailingZeros64(word)))
		}
	}
	return dates
}

// IsBusinessDay reports whether d is neither a holiday nor a closed weekend.
func (c *Calendar) IsBusinessDay(d unit.Date) bool {
	if inRange(d) && c.holidays[d/64]&(1<<(d%64)) != 0 {
		return false
	}
	weekday := d.Weekday()
	return c.weekendsOpen || (weekday != time.Saturday && weekday != time.Sunday)
}

// Following returns the first business day on or after d.
func (c *Calendar) Following(d unit.Date) unit.Date {
	for !c.IsBusinessDay(d) {
		d++
	}
	return d
}

// preceding returns the last business day on or before d.
func (c *Calendar) preceding(d unit.Date) unit.Date {
	for !c.IsBusinessDay(d) {
		d--
	}
	return d
}

// ModifiedFollowing is Following unless that leaves the month, and then the
// last business day before d.
func (c *Calendar) ModifiedFollowing(d unit.Date) unit.Date {
	month, _ := splitDate(d)
	if next := c.Following(d); next <= month.end() {
		return next
	}
	return c.preceding(d)
}

// AddBusinessDays returns the nth business day after d, or before it if n is
// negative. With an n of zero it returns d, business day or not.
func (c *Calendar) AddBusinessDays(d unit.Date, n int) unit.Date {
	for ; n > 0 && d <= unit.MaxDate; n-- {
		d = c.Following(d + 1)
	}
	for ; n < 0 && d >= unit.MinDate; n++ {
		d = c.preceding(d - 1)
	}
	return d
}

func inRange(d unit.Date) bool { return unit.MinDate <= d && d <= unit.MaxDate }
