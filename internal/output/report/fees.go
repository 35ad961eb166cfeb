package report

import (
	"maps"

	"github.com/tenor/tenor/internal/input/holiday"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// fees gathers what a month's invoices need.
//
// Once the month is over it takes only exchange rates and the last close's
// records, so an invoice that has been sent comes out the same ever after.
type fees struct {
	known    *directory
	scope    Scope
	month    Period
	tariff   *Tariff
	calendar *finance.Calendar
	today    unit.Date

	accounts map[message.Participant]*account
	trades   map[message.TradeNumber]*billedTrade // the month's, and earlier ones that still run
	reversed map[message.TradeNumber]*billedTrade // as each was before its opposite, by that one's number
	perEuro  map[dayRate]unit.Factor              // the month's
}

type dayRate struct {
	currency message.Currency
	date     unit.Date
}

// Fees returns each firm's invoice for a month, which must be the scope's period.
func Fees(scope Scope, tariff *Tariff) *Report {
	holidays, _ := holiday.Dates(tariff.Calendar) // checked with the tariff
	f := &fees{
		known: newDirectory(), scope: scope, month: scope.Period, tariff: tariff, calendar: finance.NewCalendar(holidays, false),
		accounts: map[message.Participant]*account{}, trades: map[message.TradeNumber]*billedTrade{}, perEuro: map[dayRate]unit.Factor{},
		reversed: map[message.TradeNumber]*billedTrade{},
	}
	return &Report{f.known, scope, f}
}

func (f *fees) observe(stamp message.Stamp, event message.Event) {
	if today := dateIn(f.tariff.zone, stamp.Time); today != f.today {
		f.today = today
		maps.DeleteFunc(f.trades, func(_ message.TradeNumber, t *billedTrade) bool { return t.endedBefore(min(today, f.month.from)) })
	}
	switch e := event.(type) {
	case *message.ExchangeRateSet:
		if f.month.has(e.Date) {
			f.perEuro[dayRate{e.Currency, e.Date}] = e.PerEuro
		}
	case *message.ExcessiveUsage:
		if f.month.has(e.Date) {
			f.accounts[e.Participant].noteExcess(e)
		}
	default:
		if f.today < f.month.until {
			f.observeFirms(event)
			f.observeTrades(event)
		}
	}
}

func (f *fees) observeFirms(event message.Event) {
	switch e := event.(type) {
	case *message.HolidaysAdded:
		if string(e.Calendar) == f.tariff.Calendar {
			for _, date := range e.Dates {
				f.calendar.AddHoliday(date)
			}
		}
	case *message.ParticipantAdded:
		f.accounts[e.Participant] = new(account)
		f.setProfile(f.accounts[e.Participant], e.Profile)
		for _, name := range e.Markets {
			f.accounts[e.Participant].register(f.known.markets[name].Segment, f.today)
		}
	case *message.Admitted:
		for _, firm := range e.Participants {
			f.accounts[firm].register(f.known.markets[e.Market].Segment, f.today)
		}
	case *message.ParticipantSet:
		f.setProfile(f.accounts[e.Participant], e.Profile)
	case *message.Charge:
		if a := f.accounts[e.Participant]; f.month.has(f.today) {
			a.charges = append(a.charges, f.chargeLine(e))
		}
	}
}

func (f *fees) observeTrades(event message.Event) {
	switch e := event.(type) {
	case *message.Match:
		f.bill(e)
	case *message.PrimaryConfirmation:
		if t := f.trades[e.Trade]; t != nil && e.StartCash.Set {
			t.amounts.set(t.Start, e.StartCash.Value)
		}
	case *message.Confirmation:
		if t := f.trades[e.Trade]; t != nil && e.StartCash.Set {
			t.confirmedCash += e.StartCash.Value
			t.amounts.set(t.Start, t.confirmedCash)
		}
	case *message.TradeChanged:
		f.change(e)
	case *message.Void:
		f.cancel(e.Trade)
		maps.DeleteFunc(f.reversed, func(_ message.TradeNumber, t *billedTrade) bool { return t.Trade == e.Trade })
		if original := f.reversed[e.Trade]; original != nil { // it stands again
			f.trades[original.Trade] = original
		}
	case *message.Reversed:
		if t := f.trades[e.Trade]; t != nil {
			f.reversed[e.Opposite] = t.clone()
		}
		f.cancel(e.Trade)
	}
}
