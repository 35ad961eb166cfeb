package reference

import (
	"slices"
	"time"

	"github.com/tenor/tenor/internal/venue/finance"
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

// Written returns the calendar's name and days, which are only to be read.
func (c *Calendar) Written() message.NamedCalendar {
	return message.NamedCalendar{Name: c.name, Days: c.written}
}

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
