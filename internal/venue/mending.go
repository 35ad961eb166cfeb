package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// The handlers in this file mend or withdraw reference data, and then see to all that rests or lives on it.

// redate follows a change to a calendar or to terms, and ends whatever has dates that no longer pass.
func (v *Venue) redate(reason message.Ending) {
	if v.k.Has(rules.CutOffEndsSameDay) {
		v.emptyBooks(message.EndCutOff, v.ref.IsPastCutOff)
	}
	v.orders.Redate(reason)
	if v.k.Has(rules.AllFollowsCalendars) {
		v.negotiation.EndInBooks(reason, func(key *reference.Key) bool {
			b := v.ref.BookAt(key)
			return b.CheckDates().Refused()
		})
		v.trades.MoveOpenEnds()
		v.trades.MovePayDates()
	}
	v.emptyBooks(reason, v.trades.HasNothingToDeliver)
}

func (v *Venue) removeHolidays(c *message.RemoveHolidays) refuse.Refusal {
	r := v.ref.RemoveHolidays(c)
	if !r.Refused() {
		v.redate(message.EndHoliday)
	}
	return r
}

func (v *Venue) correctSecurity(c *message.CorrectSecurity) refuse.Refusal {
	correction, r := v.ref.CheckCorrection(c)
	if !r.Refused() {
		r = v.trades.CheckMaturity(correction.Security, correction.Terms.MaturityDate)
	}
	if r.Refused() {
		return r
	}
	if correction.IsRenaming() {
		v.ref.Rename(correction.Security, correction.Terms.Name)
		return refuse.None
	}
	waiting := v.trades.WaitingFor(correction.Security)
	v.correct(correction)
	v.trades.AlertToLoss(correction.Security, waiting)
	v.emptyBooks(message.EndTermsChanged, v.orUndeliverable(correction.Security.Concerns))
	v.orders.ForgetLastLevels(correction.Security.Concerns)
	v.redate(message.EndTermsChanged)
	return refuse.None
}

// orUndeliverable adds to some books those whose baskets have nothing left to deliver.
func (v *Venue) orUndeliverable(chosen func(*reference.Key) bool) func(*reference.Key) bool {
	return func(key *reference.Key) bool { return chosen(key) || v.trades.HasNothingToDeliver(key) }
}

func (v *Venue) correct(corrections ...reference.Correction) {
	former := map[reference.SecurityID]reference.Edition{}
	for _, c := range corrections {
		former[c.Security.ID] = v.ref.Correct(&c)
	}
	v.trades.KeepTerms(former)
}

func (v *Venue) delistSecurity(c *message.DelistSecurity) refuse.Refusal {
	s, r := v.ref.FindSecurity(c.ISIN)
	if r.Refused() {
		return r
	}
	waiting := v.trades.WaitingFor(s)
	markets, r := v.ref.Delist(s, c.Markets)
	if r.Refused() {
		return r
	}
	v.trades.AlertToLoss(s, waiting)
	left := inMarkets(markets...)
	v.emptyBooks(message.EndDelisted, v.orUndeliverable(func(key *reference.Key) bool { return s.Concerns(key) && left(key) }))
	return refuse.None
}

func (v *Venue) retireMarket(c *message.RetireMarket) refuse.Refusal {
	m, r := v.ref.Retire(c)
	if r.Refused() {
		return r
	}
	v.emptyBooks(message.EndMarketRetired, inMarkets(m))
	if m.Phase != message.PhaseClosed {
		v.closeMarkets(m)
	}
	return refuse.None
}

// upgradeReferenceData gives markets and securities what the new rules would have given them when they were added.
func (v *Venue) upgradeReferenceData(calendars []message.NamedCalendar) {
	resettled := v.ref.GiveSettlementDays(calendars)
	v.correct(v.ref.MissingConventions()...)
	v.redate(message.EndTermsChanged)
	v.trades.AlertToClosedDays(func(m *reference.Market) bool { return slices.Contains(resettled, m) })
	for _, m := range v.ref.Markets {
		v.ref.SetCutOffTimer(m)
	}
}
