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

func (p *Part) keepCalendar(c *Calendar) {
	if p.calendars[c.name] == nil {
		p.Calendars = append(p.Calendars, c)
		p.calendars[c.name] = c
	}
}

// WrittenDays returns a calendar's days from among those that a command has written out.
func WrittenDays(calendars []message.NamedCalendar, name message.Calendar) message.BusinessDays {
	if at := slices.IndexFunc(calendars, func(c message.NamedCalendar) bool { return c.Name == name }); at >= 0 {
		return calendars[at].Days
	}
	return message.BusinessDays{}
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
	today := p.k.Now.Date()
	for _, m := range p.Markets {
		if m.About.Calendar == c.Calendar {
			today = max(today, m.Today(p.k.Now))
		}
	}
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
