package message

import (
	"errors"
	"fmt"

	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/unit"
)

// AddMarket opens a market under a rulebook. Terms that it leaves out come from
// the rulebook's profile before it is journaled.
//
//wire:command 1 add_market
type AddMarket struct {
	MarketSpec
	Tables Tables `json:"-"`
}

// OpenMarkets opens every market in a rulebook's own table, and its baskets, or
// none of them. Prefix goes before each one's name.
//
//wire:command 7 open_markets
type OpenMarkets struct {
	Rulebook Rulebook     `json:"rulebook"`
	Prefix   Label        `json:"prefix,omitempty"`
	MIC      MIC          `json:"mic,omitempty" wire:"added=2"` // of each market
	Markets  []MarketSpec `json:"-"`
	Baskets  []AddBasket  `json:"-"`
	Tables   Tables       `json:"-"`
}

// MarketSpec says what a market is, and gives its terms.
type MarketSpec struct {
	MarketName
	Terms
	MIC MIC `json:"mic,omitempty" wire:"added=2"`
}

// MarketName says what a market is.
type MarketName struct {
	Market   Market   `json:"market"`
	Rulebook Rulebook `json:"rulebook"`
	Clearing Clearing `json:"clearing"`
	Currency Currency `json:"currency"`
	Calendar Calendar `json:"calendar"`
	Segment  Segment  `json:"segment,omitempty"`
}

// Tables are the calendars and time zones that some markets name, written out.
type Tables struct {
	Calendars []NamedCalendar
	Zones     []NamedZone
}

// NamedCalendar is one calendar of Tables.
type NamedCalendar struct {
	Name Calendar
	Days BusinessDays
}

// NamedZone is one time zone of Tables.
type NamedZone struct {
	Name    Label
	Offsets []ZoneOffset
}

func (z *NamedZone) consistent() error {
	for i := 1; i < len(z.Offsets); i++ {
		if z.Offsets[i].From <= z.Offsets[i-1].From {
			return errors.New("the time zone's offsets are out of order")
		}
	}
	return nil
}

// BusinessDays is a calendar written out, so that replay needs no tables.
type BusinessDays struct {
	Holidays     []unit.Date
	WeekendsOpen bool
}

// ZoneOffset is a time zone's offset from UTC, from one instant on.
type ZoneOffset struct {
	From        unit.Time
	EastSeconds int32
}

const maxOffsetSeconds = 18 * 60 * 60

func (z *ZoneOffset) consistent() error {
	if z.From < 0 || z.From > unit.MaxTime || z.EastSeconds < -maxOffsetSeconds || z.EastSeconds > maxOffsetSeconds {
		return errors.New("a time zone offset is out of range")
	}
	return nil
}

// MarketAdded gives a new market's terms in full.
//
//wire:event 1 market_added
type MarketAdded struct{ MarketSpec }

// ChangeMarket changes the terms that it gives, and leaves the market without those
// that Remove names. Its product, time zones and notices are fixed. A change to
// what may rest in the market cancels what does.
//
//wire:command 8 change_market
type ChangeMarket struct {
	Market Market  `json:"market"`
	Remove []Label `json:"remove,omitempty" names:"fields"`
	Terms
	Calendar  Calendar        `json:"calendar,omitempty" wire:"added=2"` // of trading days
	Calendars []NamedCalendar `json:"-" wire:"added=2"`
}

func (m *ChangeMarket) consistent() error {
	for _, name := range m.Remove {
		if given, known := jsonform.Has(&m.Terms, name); !known {
			return inField("remove", fmt.Errorf("unknown term %q", name))
		} else if given {
			return inField("remove", fmt.Errorf("%q is also given a value", name))
		}
	}
	return nil
}

// MarketChanged gives a market's new terms in full.
//
//wire:event 8 market_changed
type MarketChanged struct{ MarketSpec }

// HaltMarket cancels a market's orders and refuses new ones until ResumeMarket.
//
//wire:command 2 halt_market
type HaltMarket struct {
	Market Market `json:"market"`
}

// ResumeMarket ends a halt.
//
//wire:command 3 resume_market
type ResumeMarket struct {
	Market Market `json:"market"`
}

// MarketPhase says that a market opened, closed or was halted.
//
//wire:event 2 market_phase
type MarketPhase struct {
	Market Market `json:"market"`
	Phase  Phase  `json:"phase"`
}

// Instrument is a security or a basket in a market.
type Instrument struct {
	Market Market `json:"market"`
	ISIN   ISIN   `json:"isin,omitempty"`
	Basket Basket `json:"basket,omitempty"`
}

// Book returns a book that names only the instrument.
func (i *Instrument) Book() *Book { return &Book{Market: i.Market, ISIN: i.ISIN, Basket: i.Basket} }

// HaltInstrument deletes an instrument's orders, quotes and offers, and refuses
// new ones until ResumeInstrument. With Exclude it also ends its trades.
//
//wire:command 9 halt_instrument
type HaltInstrument struct {
	Instrument
	Exclude bool `json:"exclude,omitempty"`
}

func (m *HaltInstrument) consistent() error { return m.Book().consistent() }

// ResumeInstrument ends an instrument's halt or exclusion.
//
//wire:command 19 resume_instrument
type ResumeInstrument struct{ Instrument }

func (m *ResumeInstrument) consistent() error { return m.Book().consistent() }

// InstrumentPhase says that an instrument is halted, or open again.
//
//wire:event 9 instrument_phase
type InstrumentPhase struct {
	Instrument
	Phase    Phase `json:"phase"`
	Excluded bool  `json:"excluded,omitempty"`
}

// AddHolidays closes a calendar on future dates.
//
//wire:command 4 add_holidays
type AddHolidays struct {
	Calendar Calendar    `json:"calendar"`
	Dates    []unit.Date `json:"dates"`
}

// HolidaysAdded repeats AddHolidays.
//
//wire:event 4 holidays_added
type HolidaysAdded struct{ AddHolidays }

// Tick lets time pass, so that timers fire.
//
//wire:command 5 tick
type Tick struct{}

// AcceptClock tells a live venue that a leap of its clock is real.
//
//wire:command 6 accept_clock
type AcceptClock struct{}

// ClockAccepted answers AcceptClock.
//
//wire:event 6 clock_accepted
type ClockAccepted struct{}
