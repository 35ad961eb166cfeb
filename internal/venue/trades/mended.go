package trades

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// The functions in this file follow a change to a calendar or to a security's terms.

// AlertToHolidays tells the parties of each trade that starts, ends or settles on a new holiday.
func (p *Part) AlertToHolidays(c *message.AddHolidays) {
	p.alertToDays(func(m *reference.Market, day unit.Date) bool {
		return m.SettlementCalendar() == c.Calendar && slices.Contains(c.Dates, day)
	})
}

// AlertToClosedDays tells the parties of each trade in a market that has yet to start, end or settle on a day that is now closed.
func (p *Part) AlertToClosedDays(chosen func(*reference.Market) bool) {
	p.alertToDays(func(m *reference.Market, day unit.Date) bool {
		return chosen(m) && day >= m.Today(p.k.Now) && !m.Days.IsBusinessDay(day)
	})
}

func (p *Part) alertToDays(isClosed func(*reference.Market, unit.Date) bool) {
	clashes := func(t *Trade) bool {
		return t.deliversOn(func(day unit.Date) bool { return isClosed(p.marketOf(t), day) })
	}
	p.each(clashes, func(t *Trade) { p.tellParties(t, &message.HolidayClash{Trade: t.Number, Market: p.marketOf(t).Name}) })
}

// MoveOpenEnds keeps each open repo's last day just before its collateral matures.
func (p *Part) MoveOpenEnds() {
	p.each(func(t *Trade) bool {
		if !t.Key.OpenEnded || t.Key.End != 0 || p.k.Now >= t.ends {
			return false
		}
		ends, _ := p.marketOf(t).DayOf(p.lastDayOf(t))
		return ends != t.ends
	}, p.moveEnd)
}

// securities returns those that a trade has now, or has agreed to have.
func (p *Part) securities(t *Trade) (ids []reference.SecurityID) {
	for _, h := range slices.Concat(t.positionOn(p.today(t)).holdings, t.holdings()) {
		if h.security != 0 && !slices.Contains(ids, h.security) {
			ids = append(ids, h.security)
		}
	}
	return ids
}

// CheckMaturity refuses to bring a security's maturity forward into a live trade. An open repo needs a day to end on.
func (p *Part) CheckMaturity(s *reference.Security, maturity unit.Date) refuse.Refusal {
	for _, t := range p.table.all() {
		last := max(t.Key.End, t.delivery)
		if t.Key.OpenEnded && t.Key.End == 0 {
			last = p.marketOf(t).NextBusinessDay(max(p.today(t), t.collateralSince()))
		}
		if maturity < s.Bond.Maturity && last >= maturity && slices.Contains(p.securities(t), s.ID) {
			return refuse.Number(cause.TradeOutlivesSecurity, t.Number)
		}
	}
	return refuse.None
}

// KeepTerms leaves each live trade in some corrected securities with the terms that it was priced on, and tells its parties.
func (p *Part) KeepTerms(former map[reference.SecurityID]reference.Edition) {
	keep := func(holdings []holding) {
		for i, h := range holdings {
			holdings[i].edition = cmp.Or(h.edition, former[h.security])
		}
	}
	for _, t := range p.table.all() {
		t.edition = cmp.Or(t.edition, former[t.Key.Security])
		keep(t.collateral)
		keep(read(t.proposal).holdings)
		for _, held := range read(t.history).positions {
			keep(held.holdings)
		}
		for _, id := range p.securities(t) {
			if former[id] != 0 {
				p.alertToSecurity(t, p.ref.Security(id))
			}
		}
	}
}

func (p *Part) alertToSecurity(t *Trade, s *reference.Security) {
	p.tellParties(t, &message.SecurityClash{Trade: t.Number, Market: p.marketOf(t).Name, ISIN: s.Terms.ISIN})
}

// pricedOn returns a holding's security with the terms that it was priced on.
func (p *Part) pricedOn(h holding) *reference.Security {
	return p.ref.SecurityAsOf(h.security, h.edition)
}
