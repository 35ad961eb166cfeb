package reference

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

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
