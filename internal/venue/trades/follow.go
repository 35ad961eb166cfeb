package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// The functions in this file follow a change in another part.

// VoidForSuspension voids the matches of suspended firms that do not yet bind them.
func (p *Part) VoidForSuspension() {
	falls := func(t *Trade) bool {
		m := p.marketOf(t)
		isSuspended := func(id kernel.FirmID) bool { return p.members.CheckNotSuspended(p.members.Firm(id), m).Refused() }
		return t.Stage == Matched && !m.Terms.BindsAtMatch.Value && (isSuspended(t.Buyer) || isSuspended(t.Seller))
	}
	p.each(falls, func(t *Trade) { p.void(p.legsOf(t), message.EndSuspended) })
}

// AlertToHolidays tells the parties of each trade that starts, ends or settles on a new holiday.
func (p *Part) AlertToHolidays(c *message.AddHolidays) {
	clashes := func(t *Trade) bool {
		return p.marketOf(t).SettlementCalendar() == c.Calendar && t.deliversOn(func(day unit.Date) bool { return slices.Contains(c.Dates, day) })
	}
	p.each(clashes, func(t *Trade) { p.tellParties(t, &message.HolidayClash{Trade: t.Number, Market: p.marketOf(t).Name}) })
}
