package rulebook

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"
	_ "time/tzdata" // for machines without a zone database

	"github.com/tenor/tenor/internal/input/holiday"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Two calendars have no holidays until the operator adds some.
const (
	Weekdays message.Calendar = "WEEKDAYS"
	EveryDay message.Calendar = reference.EveryDay
)

// Expand writes out what a command only names. Most commands need nothing.
//
// It takes nothing from a profile that is newer than the venue's rule version. What
// the command itself gives stays, whatever its version, for the venue to refuse.
func (l *Library) Expand(command message.Command, version message.RuleVersion) (err error) {
	switch c := command.(type) {
	case *message.AddMarket:
		return l.expandMarket(c, version)
	case *message.OpenMarkets:
		return l.expandTable(c, version)
	case *message.UpgradeRules:
		return expandUpgrade(c, version)
	case *message.ChangeMarket:
		c.Calendars, err = withCalendars(nil, c.Calendar, c.SettlementCalendar.Value)
	case *message.CorrectSecurity:
		if c.Days = (message.BusinessDays{}); c.Calendar.Set {
			c.Days, err = businessDays(c.Calendar.Value)
		}
	case *message.Import:
		return expandImport(c)
	case *message.AddSecurity:
		if c.Days = (message.BusinessDays{}); c.Calendar != "" {
			c.Days, err = businessDays(c.Calendar)
		}
	}
	return err
}

// expandUpgrade brings every currency's calendar, for markets that were opened without theirs.
func expandUpgrade(c *message.UpgradeRules, version message.RuleVersion) (err error) {
	c.To, c.Tables = cmp.Or(c.To, rules.Newest), nil
	if rules.SettlementHasOwnDays.In(version) || !rules.SettlementHasOwnDays.In(c.To) {
		return nil
	}
	var names []message.Calendar
	for _, currency := range finance.Currencies() {
		names = append(names, reference.CalendarOf(message.Currency(currency)))
	}
	c.Tables = new(message.Tables)
	c.Tables.Calendars, err = withCalendars(nil, names...)
	return err
}

func expandImport(c *message.Import) (err error) {
	c.Calendars = nil
	for _, s := range c.Securities {
		if c.Calendars, err = withCalendars(c.Calendars, s.Calendar); err != nil {
			return fmt.Errorf("%s: %w", s.ISIN, err)
		}
	}
	return nil
}

// withCalendars writes each calendar out once, however often it is named. It passes over an empty name.
func withCalendars(written []message.NamedCalendar, names ...message.Calendar) ([]message.NamedCalendar, error) {
	for _, name := range names {
		if name == "" || slices.ContainsFunc(written, func(c message.NamedCalendar) bool { return c.Name == name }) {
			continue
		}
		days, err := businessDays(name)
		if err != nil {
			return nil, err
		}
		written = append(written, message.NamedCalendar{Name: name, Days: days})
	}
	return written, nil
}

func (l *Library) expandMarket(c *message.AddMarket, version message.RuleVersion) error {
	p, err := l.profileAt(c.Rulebook, version)
	if err != nil {
		return err
	}
	c.Tables = message.Tables{}
	if err := p.writeOut(&c.MarketSpec, &c.Tables, version); err != nil {
		return err
	}
	return c.Check()
}

func (l *Library) expandTable(c *message.OpenMarkets, version message.RuleVersion) error {
	p, err := l.profileAt(c.Rulebook, version)
	if err != nil {
		return err
	}
	if len(p.markets) == 0 {
		return fmt.Errorf("rulebook %s has no table of markets", c.Rulebook)
	}
	c.Markets, c.Baskets, c.Tables = p.markets, p.baskets, message.Tables{}
	for i := range c.Markets {
		m := &c.Markets[i]
		m.Market = message.Market(c.Prefix) + m.Market
		m.SharedBooks = slices.Clone(m.SharedBooks)
		for at, shared := range m.SharedBooks {
			m.SharedBooks[at] = message.SharedBook{Basket: message.Basket(c.Prefix) + shared.Basket, Market: message.Market(c.Prefix) + shared.Market}
		}
		if err := p.writeOut(m, &c.Tables, version); err != nil {
			return fmt.Errorf("market %s: %w", m.Market, err)
		}
	}
	for i := range c.Baskets {
		b := &c.Baskets[i]
		b.Basket = message.Basket(c.Prefix) + b.Basket
		for at := range b.Markets {
			b.Markets[at] = message.Market(c.Prefix) + b.Markets[at]
		}
	}
	return c.Check()
}

// writeOut completes a market's terms, and adds its calendars and time zones to tables.
func (p *profile) writeOut(m *message.MarketSpec, tables *message.Tables, version message.RuleVersion) (err error) {
	if err := checkClearing(m.Clearing); err != nil {
		return err
	}
	if err := p.complete(m); err != nil {
		return err
	}
	if m.Calendar == "" {
		return errors.New(`missing field "calendar"`)
	}
	calendars := []message.Calendar{m.Calendar, m.SettlementCalendar.Value}
	if rules.SettlementHasOwnDays.In(version) {
		calendars = append(calendars, reference.CalendarOf(m.Currency))
	}
	if tables.Calendars, err = withCalendars(tables.Calendars, calendars...); err != nil {
		return err
	}
	if !m.TimeZone.Set || !m.Product.Set {
		return errors.New("the command or the rulebook must give product and time_zone")
	}
	zones := []message.Label{m.TimeZone.Value}
	for _, notice := range m.Notices {
		zones = append(zones, notice.TimeZone)
	}
	for _, name := range zones {
		if slices.ContainsFunc(tables.Zones, func(z message.NamedZone) bool { return z.Name == name }) {
			continue
		}
		list, err := offsets(string(name))
		if err != nil {
			return err
		}
		tables.Zones = append(tables.Zones, message.NamedZone{Name: name, Offsets: list})
	}
	return nil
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
