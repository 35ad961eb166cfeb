package report

import (
	"maps"
	"slices"

	"github.com/tenor/tenor/internal/input/holiday"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// fees gathers what a month's invoices need.
//
// Once the month is over it takes only exchange rates, the last close's records
// and a clearing house's rejections, so an invoice that has been sent comes out the same ever after.
type fees struct {
	known     *directory
	scope     Scope
	month     Period
	tariff    *Tariff
	calendar  *finance.Calendar
	today     unit.Date
	byQuarter timeline[bool] // the venue has rules.WaiverByQuarter
	byTerms   timeline[bool] // and rules.FeesFollowTheTerms

	accounts map[message.Participant]*account
	trades   map[message.TradeNumber]*billedTrade // the month's, and earlier ones that still run or wait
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
		maps.DeleteFunc(f.trades, func(_ message.TradeNumber, t *billedTrade) bool { return t.isBilledBefore(min(today, f.month.from)) })
	}
	if rules.WaiverByQuarter.In(f.known.applied.Rules) && !f.byQuarter.latest() && f.today < f.month.until {
		f.byQuarter.set(f.today, true)
	}
	if rules.FeesFollowTheTerms.In(f.known.applied.Rules) && !f.byTerms.latest() && f.today < f.month.until {
		f.byTerms.set(f.today, true)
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
	case *message.Void:
		if e.Reason == message.EndClearingRejected || f.today < f.month.until {
			f.void(e)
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
	case *message.HolidaysRemoved:
		if string(e.Calendar) == f.tariff.Calendar {
			f.calendar = finance.NewCalendar(slices.DeleteFunc(f.calendar.Holidays(), func(date unit.Date) bool { return slices.Contains(e.Dates, date) }), false)
		}
	case *message.MarketRetired:
		for _, a := range f.accounts {
			f.setMembership(a, []message.Market{e.Market}, false)
		}
	case *message.ParticipantAdded:
		f.accounts[e.Participant] = newAccount()
		f.setProfile(f.accounts[e.Participant], e.Profile, 0)
		f.setMembership(f.accounts[e.Participant], e.Markets, true)
	case *message.Admitted:
		for _, firm := range e.Participants {
			f.setMembership(f.accounts[firm], []message.Market{e.Market}, true)
		}
	case *message.MembershipEnded:
		f.setMembership(f.accounts[e.Participant], e.Markets, false)
	case *message.ParticipantStanding:
		f.followSuspension(e)
	case *message.ParticipantSet:
		f.setProfile(f.accounts[e.Participant], e.Profile, e.NoQuoteFrom)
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
			t.setAmount(t.Start, e.StartCash.Value)
		}
	case *message.Allocated:
		if t := f.trades[e.Trade]; t != nil {
			t.confirmedCash = 0 // it may be confirmed again
		}
	case *message.Confirmation:
		if t := f.trades[e.Trade]; t != nil && e.StartCash.Set {
			t.confirmedCash += e.StartCash.Value
			t.setAmount(t.Start, t.confirmedCash)
		}
	case *message.TradeChanged:
		f.change(e)
	case *message.ClearingStatus:
		if t := f.trades[e.Trade]; t != nil {
			t.followStatus(e.Status, f.today)
		}
	case *message.Reversed:
		if t := f.trades[e.Trade]; t != nil {
			f.reversed[e.Opposite] = t.clone()
		}
		f.cancel(e.Trade)
	}
}

func (f *fees) void(e *message.Void) {
	if e.Reason == message.EndClearingRejected || e.Reason == message.EndMatchRejected || e.Reason == message.EndSuspended || e.Reason == message.EndNotEntitled {
		delete(f.trades, e.Trade) // these befall only a trade that does not yet bind
	}
	f.cancel(e.Trade)
	maps.DeleteFunc(f.reversed, func(_ message.TradeNumber, t *billedTrade) bool { return t.Trade == e.Trade })
	if original := f.reversed[e.Trade]; original != nil && f.today < f.month.until { // it stands again
		f.trades[original.Trade] = original
	}
}
