package query

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// CalendarState is a calendar that a market or a security uses.
type CalendarState struct {
	Calendar     message.Calendar `json:"calendar"`
	WeekendsOpen bool             `json:"weekends_open"`
	Holidays     []unit.Date      `json:"holidays"`
}

// Calendars lists the calendars, each with its holidays from yesterday on, since that day may not be over everywhere.
func (r Reader) Calendars() Page[CalendarState] {
	return pageOf(r.query, r.v.ref.Calendars, func(*reference.Calendar) bool { return true }, func(c *reference.Calendar) CalendarState {
		named := c.Written()
		passed := func(date unit.Date) bool { return date < r.v.k.Now.Date()-1 }
		return CalendarState{named.Name, named.Days.WeekendsOpen, slices.DeleteFunc(slices.Clone(named.Days.Holidays), passed)}
	})
}

// Fixings lists the overnight rates, newest first.
func (r Reader) Fixings() (page Page[message.SetFixing]) {
	estr, sonia := r.v.ref.Fixings(message.ESTR), r.v.ref.Fixings(message.SONIA)
	for len(estr)+len(sonia) > 0 {
		index, steps := message.ESTR, &estr
		if len(estr) == 0 || len(sonia) > 0 && sonia[len(sonia)-1].From > estr[len(estr)-1].From {
			index, steps = message.SONIA, &sonia
		}
		newest := (*steps)[len(*steps)-1]
		*steps = (*steps)[:len(*steps)-1]
		key := uint64(1<<31-int64(newest.From))<<8 | uint64(index)
		if key > r.query.After && !page.add(r.query, key, func() message.SetFixing {
			return message.SetFixing{RateIndex: index, Date: newest.From, Rate: newest.Rate}
		}) {
			break
		}
	}
	return page
}
