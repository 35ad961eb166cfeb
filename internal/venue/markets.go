package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// The handlers in this file change reference data, and then all that rests or lives on it.

// emptyBooks ends every order, quote, offer and request in some books, and those of other markets that share them.
func (v *Venue) emptyBooks(reason message.Ending, chosen func(*reference.Key) bool) {
	reached := func(key *reference.Key) bool {
		home, isShared := v.ref.SharedLeg(key)
		return chosen(key) || isShared && chosen(&home)
	}
	v.orders.EmptyBooks(reason, reached)
	v.negotiation.EndInBooks(reason, reached)
}

func inMarkets(markets ...*reference.Market) func(*reference.Key) bool {
	return func(key *reference.Key) bool {
		return slices.ContainsFunc(markets, func(m *reference.Market) bool { return m.ID == key.Market })
	}
}

func (v *Venue) openIfDue(m *reference.Market, target unit.Time) {
	was := m.Phase
	if v.ref.OpenIfDue(m, target); was == message.PhasePreTrading {
		v.negotiation.FollowOpening(m)
	}
}

// closeMarkets ends the day of markets that close together.
func (v *Venue) closeMarkets(closing ...*reference.Market) {
	v.emptyBooks(message.EndOfDay, inMarkets(closing...))
	v.orders.ForgetLastLevels(inMarkets(closing...))
	for _, m := range closing {
		v.ref.Close(m)
		v.members.RecordRatios(m)
	}
}

func (v *Venue) changeMarket(c *message.ChangeMarket) refuse.Refusal {
	var prefix message.Label
	if m := v.ref.MarketNamed(c.Market); m != nil {
		prefix = m.Terms.UTIPrefix.Value
	}
	m, r := v.ref.ChangeMarket(c, func(m *reference.Market) { v.emptyBooks(message.EndTermsChanged, inMarkets(m)) })
	if r.Refused() {
		return r
	}
	v.trades.KeepUTIs(m, prefix)
	v.redate(message.EndTermsChanged)
	if c.Calendar != "" || c.SettlementCalendar.Set || slices.Contains(c.Remove, "settlement_calendar") {
		v.trades.AlertToClosedDays(func(each *reference.Market) bool { return each == m })
	}
	v.members.ShareBooks(m)
	v.endWhatIsBarred(message.EndNotEntitled, v.members.Firms)
	if m.MustClose(v.k.Now) {
		v.closeMarkets(m)
	} else {
		v.openIfDue(m, v.k.Now)
	}
	return refuse.None
}

func (v *Venue) haltMarket(c *message.HaltMarket) refuse.Refusal {
	m, r := v.ref.SetHalted(c.Market, true)
	if !r.Refused() {
		v.emptyBooks(message.EndHalted, inMarkets(m))
	}
	return r
}

func (v *Venue) resumeMarket(c *message.ResumeMarket) refuse.Refusal {
	_, r := v.ref.SetHalted(c.Market, false)
	return r
}

func (v *Venue) haltInstrument(c *message.HaltInstrument) refuse.Refusal {
	in, r := v.ref.Locate(c.Book())
	if r.Refused() {
		return r
	}
	waiting := v.trades.WaitingFor(in.Security)
	v.ref.HaltInstrument(in, c)
	v.trades.AlertToLoss(in.Security, waiting)
	if c.Exclude {
		v.emptyBooks(message.EndExcluded, v.orUndeliverable(in.Concerns))
		v.trades.EndExcluded(in)
	} else {
		v.emptyBooks(message.EndHalted, v.orUndeliverable(in.Concerns))
	}
	return refuse.None
}

func (v *Venue) setBasket(c *message.SetBasket) refuse.Refusal {
	r := v.ref.SetBasket(c, v.trades.CheckContents)
	if !r.Refused() {
		v.emptyBooks(message.EndTermsChanged, v.trades.HasNothingToDeliver)
	}
	return r
}

func (v *Venue) addHolidays(c *message.AddHolidays) refuse.Refusal {
	r := v.ref.AddHolidays(c)
	if !r.Refused() {
		v.redate(message.EndHoliday)
		v.trades.AlertToHolidays(c)
	}
	return r
}

func (v *Venue) setFixing(c *message.SetFixing) refuse.Refusal {
	before := slices.Clone(v.ref.Fixings(c.RateIndex))
	r := v.ref.SetFixing(c)
	if !r.Refused() {
		v.trades.FollowFixing(c, before)
	}
	return r
}
