package reference

import (
	"slices"
	"time"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// LastKnownDay is as far as journaled calendars and time zones reach.
var LastKnownDay = unit.DateOf(2099, time.December, 31)

// Calendar is shared by the markets and securities that name it. The first to
// do so defines it.
//
//wire:shared
type Calendar struct {
	name    message.Calendar
	written message.BusinessDays
	days    *finance.Calendar `wire:"-"`
}

func newCalendar(name message.Calendar, written message.BusinessDays) *Calendar {
	c := &Calendar{name: name, written: written}
	c.derive()
	return c
}

func (c *Calendar) derive() { c.days = finance.NewCalendar(c.written.Holidays, c.written.WeekendsOpen) }

// calendarFor returns the calendar of that name, or a new one for keepCalendar.
func (p *Part) calendarFor(name message.Calendar, written message.BusinessDays) (*Calendar, refuse.Refusal) {
	if known := p.calendars[name]; known != nil {
		return known, refuse.None
	}
	if len(p.Calendars) >= maxCalendars {
		return nil, refuse.TooMany("calendars", maxCalendars)
	}
	return newCalendar(name, written), refuse.None
}

// keepCalendar passes over none, and one whose name is taken.
func (p *Part) keepCalendar(c *Calendar) {
	if c != nil && p.calendars[c.name] == nil {
		p.Calendars = append(p.Calendars, c)
		p.calendars[c.name] = c
	}
}

// WrittenDays returns a calendar's days from among those that a command has written out.
func WrittenDays(calendars []message.NamedCalendar, name message.Calendar) message.BusinessDays {
	if at := indexOfCalendar(calendars, name); at >= 0 {
		return calendars[at].Days
	}
	return message.BusinessDays{}
}

func indexOfCalendar(calendars []message.NamedCalendar, name message.Calendar) int {
	return slices.IndexFunc(calendars, func(c message.NamedCalendar) bool { return c.Name == name })
}

// HasHoliday is false for a calendar that the venue does not have.
func (p *Part) HasHoliday(h message.Holiday) bool {
	c := p.calendars[h.Calendar]
	return c != nil && slices.Contains(c.written.Holidays, h.Date)
}

// AddHolidays closes a calendar on days that have begun in none of its markets.
func (p *Part) AddHolidays(c *message.AddHolidays) refuse.Refusal {
	cal := p.calendars[c.Calendar]
	if cal == nil {
		return refuse.Name(cause.UnknownCalendar, c.Calendar)
	}
	today := p.todayOn(c.Calendar)
	for _, date := range c.Dates {
		if date <= today {
			return refuse.Value(cause.HolidayNotFuture, c.Calendar, date, today)
		}
	}
	for _, date := range c.Dates {
		cal.days.AddHoliday(date)
	}
	cal.written.Holidays = cal.days.Holidays()
	p.k.Emit(kernel.ToEveryone, &message.HolidaysAdded{AddHolidays: *c})
	return refuse.None
}

// RemoveHolidays opens a calendar on days that are not over. A market that trades on it may open at once.
func (p *Part) RemoveHolidays(c *message.RemoveHolidays) refuse.Refusal {
	cal := p.calendars[c.Calendar]
	if cal == nil {
		return refuse.Name(cause.UnknownCalendar, c.Calendar)
	}
	today := p.todayOn(c.Calendar)
	for _, date := range c.Dates {
		if date < today {
			return refuse.Value(cause.HolidayPassed, c.Calendar, date, today)
		}
		if !p.HasHoliday(message.Holiday{Calendar: c.Calendar, Date: date}) {
			return refuse.Value(cause.NotAHoliday, c.Calendar, date, 0)
		}
	}
	for _, date := range c.Dates {
		cal.days.RemoveHoliday(date)
	}
	cal.written.Holidays = cal.days.Holidays()
	p.k.Emit(kernel.ToEveryone, &message.HolidaysRemoved{RemoveHolidays: *c})
	for _, m := range p.Markets {
		if m.About.Calendar == c.Calendar {
			p.OpenIfDue(m, p.k.Now)
		}
	}
	return refuse.None
}

// todayOn returns the latest date that has begun, in UTC or in a market that uses a calendar.
func (p *Part) todayOn(calendar message.Calendar) unit.Date {
	today := p.k.Now.Date()
	for _, m := range p.Markets {
		if m.Uses(calendar) {
			today = max(today, m.Today(p.k.Now))
		}
	}
	return today
}
