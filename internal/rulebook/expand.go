package rulebook

import (
	"errors"
	"fmt"
	"time"
	_ "time/tzdata" // for machines without a zone database

	"github.com/tenor/tenor/internal/holiday"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Two calendars have no holidays until the operator adds some.
const (
	Weekdays message.Calendar = "WEEKDAYS"
	EveryDay message.Calendar = "EVERY_DAY"
)

// Expand writes out what a command only names. Most commands need nothing.
func (l *Library) Expand(command message.Command) (err error) {
	switch c := command.(type) {
	case *message.AddMarket:
		return l.expandMarket(c)
	case *message.AddSecurity:
		if c.Days = (message.BusinessDays{}); c.Calendar != "" {
			c.Days, err = businessDays(c.Calendar)
		}
	}
	return err
}

func (l *Library) expandMarket(c *message.AddMarket) error {
	p, err := l.profile(c.Rulebook)
	if err != nil {
		return err
	}
	p.complete(c)
	if c.Days, err = businessDays(c.Calendar); err != nil {
		return err
	}
	if !c.TimeZone.Set {
		return errors.New("neither the command nor the rulebook gives time_zone")
	}
	if c.Offsets, err = offsets(string(c.TimeZone.Value)); err != nil {
		return err
	}
	return c.Check()
}

func businessDays(name message.Calendar) (message.BusinessDays, error) {
	if name == Weekdays || name == EveryDay {
		return message.BusinessDays{WeekendsOpen: name == EveryDay}, nil
	}
	holidays, known := holiday.Dates(string(name))
	if !known {
		return message.BusinessDays{}, unknown("calendar", string(name), append(holiday.Names(), string(Weekdays), string(EveryDay)))
	}
	return message.BusinessDays{Holidays: holidays}, nil
}

// offsets lists a zone's changes from 1970 to the end of 2099.
func offsets(name string) ([]message.ZoneOffset, error) {
	location, err := time.LoadLocation(name)
	if err != nil || name == "Local" {
		return nil, fmt.Errorf("unknown time zone %q: give a name such as Europe/Amsterdam", name)
	}
	var list []message.ZoneOffset
	for at := time.Unix(0, 0).In(location); at.Year() < 2100; {
		if _, east := at.Zone(); len(list) == 0 || list[len(list)-1].EastSeconds != int32(east) {
			list = append(list, message.ZoneOffset{From: unit.TimeOf(at), EastSeconds: int32(east)})
		}
		_, end := at.ZoneBounds()
		if end.IsZero() {
			break
		}
		// Beyond a zone's table, ZoneBounds ends a leap year a day early and stays there.
		if !end.After(at) {
			end = at.Add(24 * time.Hour)
		}
		at = end
	}
	return list, nil
}
