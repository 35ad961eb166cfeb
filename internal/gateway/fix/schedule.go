package fix

import (
	"fmt"
	"strings"
	"time"
	_ "time/tzdata" // for machines without a zone database
)

// Schedule is when every session starts its numbers again: each day, or each week. The zero Schedule is never.
type Schedule struct {
	text         string
	weekly       bool
	weekday      time.Weekday
	hour, minute int
	zone         *time.Location
}

// Set reads a form such as 22:00, or Sat 22:00 Europe/London. The zone is UTC unless it is named.
func (s *Schedule) Set(text string) error {
	parts, read := strings.Fields(text), Schedule{text: text, zone: time.UTC}
	if len(parts) == 0 {
		*s = Schedule{}
		return nil
	}
	for day := time.Sunday; day <= time.Saturday; day++ {
		if strings.EqualFold(parts[0], day.String()) || strings.EqualFold(parts[0], day.String()[:3]) {
			read.weekly, read.weekday = true, day
		}
	}
	if read.weekly && len(parts) > 1 {
		parts = parts[1:]
	}
	clock, err := time.Parse("15:04", parts[0])
	if err != nil || len(parts) > 2 {
		return fmt.Errorf("%.60q is not a time such as 22:00, or Sat 22:00 Europe/London", text)
	}
	if read.hour, read.minute = clock.Hour(), clock.Minute(); len(parts) == 2 {
		if read.zone, err = time.LoadLocation(parts[1]); err != nil {
			return fmt.Errorf("%.60q is not a time zone such as Europe/London", parts[1])
		}
	}
	*s = read
	return nil
}

func (s *Schedule) String() string { return s.text }

// Type names a flag's value.
func (*Schedule) Type() string { return "time" }

// hasPassed reports whether a scheduled time has come since some other.
func (s *Schedule) hasPassed(since instant, now time.Time) bool {
	if s.zone == nil {
		return false
	}
	year, month, day := now.In(s.zone).Date()
	for ; ; day-- {
		if at := time.Date(year, month, day, s.hour, s.minute, 0, 0, s.zone); !at.After(now) && (!s.weekly || at.Weekday() == s.weekday) {
			return instantOf(at) > since
		}
	}
}
