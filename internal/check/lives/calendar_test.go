package lives

import "time"

// day counts from the epoch. Zero is an absent field.
type day int

var epoch = time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)

func dayOf(t time.Time) day { return day(t.Unix()/86400 - epoch.Unix()/86400) }

func date(text string) day {
	t, _ := time.Parse(time.DateOnly, text)
	return dayOf(t)
}

func (d day) midnight() time.Time  { return epoch.AddDate(0, 0, int(d)) }
func (d day) plusMonths(n int) day { return dayOf(d.midnight().AddDate(0, n, 0)) }
func (d day) String() string       { return d.midnight().Format(time.DateOnly) }

func (d *day) UnmarshalText(text []byte) error {
	*d = date(string(text))
	return nil
}

// calendar is a set of holidays.
type calendar map[day]bool

// newCalendars has the holidays that a run can reach.
func newCalendars() map[string]calendar {
	return map[string]calendar{
		"TARGET": {date("2027-03-26"): true, date("2027-03-29"): true, date("2028-04-14"): true, date("2028-04-17"): true},
		"UK":     {date("2027-03-26"): true, date("2027-03-29"): true, date("2027-05-03"): true},
	}
}

func (c calendar) open(d day) bool {
	weekday := d.midnight().Weekday()
	return weekday != time.Saturday && weekday != time.Sunday && !c[d]
}

// following is the day itself, or the next that is open.
func (c calendar) following(d day) day {
	for !c.open(d) {
		d++
	}
	return d
}

// yearOn is the end of a tenor of one year, by the month-end rule. No run has one that would roll back.
func (c calendar) yearOn(start day) day {
	isLast := func(d day) bool { return c.after(d, 1).midnight().Month() != d.midnight().Month() }
	end := c.following(start.plusMonths(12))
	for isLast(start) && !isLast(end) {
		end = c.after(end, 1)
	}
	return end
}

func (c calendar) after(d day, businessDays int) day {
	for range businessDays {
		d = c.following(d + 1)
	}
	return d
}
