package venue

import (
	"slices"
	"time"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// lastKnownDay is as far as journaled calendars and time zones reach.
var lastKnownDay = unit.DateOf(2099, time.December, 31)

// calendar is shared by the markets and securities that name it. The first to
// do so defines it.
type calendar struct {
	name    message.Calendar
	written message.BusinessDays
	days    *finance.Calendar `wire:"-"`
}

func newCalendar(name message.Calendar, written message.BusinessDays) *calendar {
	c := &calendar{name: name, written: written}
	c.derive()
	return c
}

func (c *calendar) derive() { c.days = finance.NewCalendar(c.written.Holidays, c.written.WeekendsOpen) }

// calendarFor returns the calendar of that name, or a new one for keepCalendar.
func (v *Venue) calendarFor(name message.Calendar, written message.BusinessDays) (*calendar, refusal) {
	if known := v.names.calendars[name]; known != nil {
		return known, done
	}
	if len(v.calendars) >= maxCalendars {
		return nil, tooMany("calendars", maxCalendars)
	}
	return newCalendar(name, written), done
}

func (v *Venue) keepCalendar(c *calendar) {
	if v.names.calendars[c.name] == nil {
		v.calendars = append(v.calendars, c)
		v.names.calendars[c.name] = c
	}
}

func (v *Venue) addHolidays(c *message.AddHolidays) refusal {
	cal := v.names.calendars[c.Calendar]
	if cal == nil {
		return refuseOf(cause.UnknownCalendar, c.Calendar)
	}
	today := v.now.Date()
	for _, m := range v.markets {
		if m.calendar == cal {
			today = max(today, m.today(v.now))
		}
	}
	for _, date := range c.Dates {
		if date <= today {
			return refuseValue(cause.HolidayNotFuture, c.Calendar, date, today)
		}
	}
	for _, date := range c.Dates {
		cal.days.AddHoliday(date)
	}
	cal.written.Holidays = cal.days.Holidays()
	v.emit(toEveryone, &message.HolidaysAdded{AddHolidays: *c})
	v.redateBooks(message.EndHoliday)
	clashes := func(t *trade) bool {
		return v.marketOf(t).calendar == cal && (slices.Contains(c.Dates, t.delivery) || slices.Contains(c.Dates, t.key.end))
	}
	v.eachTrade(clashes, func(t *trade) {
		v.emit(v.toParties(t, 0), &message.HolidayClash{Trade: t.number, Market: v.marketOf(t).name})
	})
	return done
}
