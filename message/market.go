package message

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tenor/tenor/unit"
)

// AddMarket opens a market under a rulebook. Terms that it leaves out come from
// the rulebook's profile before it is journaled.
//
//wire:command 1 add_market
type AddMarket struct {
	MarketName
	Terms
	Days    BusinessDays `json:"-"`
	Offsets []ZoneOffset `json:"-"`
}

func (m *AddMarket) consistent() error {
	if m.Clearing != Bilateral && strings.EqualFold(strings.TrimSpace(string(m.Clearing)), string(Bilateral)) {
		return inField("clearing", fmt.Errorf("%q would name a clearing house: write %q", m.Clearing, Bilateral))
	}
	for i := 1; i < len(m.Offsets); i++ {
		if m.Offsets[i].From <= m.Offsets[i-1].From {
			return errors.New("the time zone's offsets are out of order")
		}
	}
	return nil
}

// MarketName says what a market is.
type MarketName struct {
	Market   Market   `json:"market"`
	Rulebook Rulebook `json:"rulebook"`
	Clearing Clearing `json:"clearing"`
	Currency Currency `json:"currency"`
	Calendar Calendar `json:"calendar"`
}

// Terms are a market's rules. A rulebook profile gives their defaults.
type Terms struct {
	Product        Optional[Product]        `json:"product"`
	TimeZone       Optional[Label]          `json:"time_zone"`
	Open           Optional[Clock]          `json:"open"`
	Close          Optional[Clock]          `json:"close"`
	MinSize        Optional[unit.Nominal]   `json:"min_size"`
	Lot            Optional[unit.Nominal]   `json:"lot"`
	GCMinSize      Optional[unit.Nominal]   `json:"gc_min_size"`
	GCLot          Optional[unit.Nominal]   `json:"gc_lot"`
	Tick           Optional[unit.Level]     `json:"tick"`
	HiddenPriority Optional[HiddenPriority] `json:"hidden_priority"`
	SettlementDays Optional[Days]           `json:"settlement_days"`
	UnwindSeconds  Optional[Seconds]        `json:"unwind_seconds"`
	BookContracts  []Contract               `json:"book_contracts,omitempty"`
	DiscloseNames  Optional[bool]           `json:"disclose_names"`
	StandardBands  []Band                   `json:"standard_bands,omitempty"`
	ItalianBands   []Band                   `json:"italian_bands,omitempty"`
}

// Band is the most securities that a seller may allocate to a trade of up to a
// given quantity.
type Band struct {
	UpTo       unit.Nominal `json:"up_to"`
	Securities uint8        `json:"securities"`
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
type MarketAdded struct {
	MarketName
	Terms
}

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
