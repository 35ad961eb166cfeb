package reference

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// NextBusinessDay returns the first settlement day after a date.
func (m *Market) NextBusinessDay(date unit.Date) unit.Date { return m.Days.AddBusinessDays(date, 1) }

// LastDayBefore returns the last settlement day before a date.
func (m *Market) LastDayBefore(date unit.Date) unit.Date {
	return m.Days.AddBusinessDays(min(date, LastKnownDay), -1)
}

// FirstDelivery returns a repo's start, or the day on which a bond traded now settles.
func (in Instrument) FirstDelivery(key *Key, now unit.Time) unit.Date {
	m := in.Market
	if m.IsRepo {
		return key.Start
	}
	settlement := m.Days.AddBusinessDays(m.Today(now), int(m.Terms.SettlementDays.Value))
	if m.Days != m.tradingDays { // today may then be a day on which nothing settles
		return m.Days.Following(settlement)
	}
	return settlement
}

// LastDay returns a repo's end or a bond's settlement date. An open repo that has
// no end yet can run until just before its security matures.
func (in Instrument) LastDay(key *Key, delivery unit.Date) unit.Date {
	switch {
	case key.End != 0 || !key.OpenEnded:
		return max(key.End, delivery)
	case in.Security != nil:
		return in.Market.LastDayBefore(in.Security.Bond.Maturity)
	}
	return in.Market.LastDayBefore(LastKnownDay)
}

func (in Instrument) checkDatesOf(key *Key, now unit.Time) refuse.Refusal {
	m := in.Market
	if !m.IsRepo {
		settlement := in.FirstDelivery(key, now)
		return in.Security.CheckLife(settlement, settlement)
	}
	today, end := m.Today(now), key.End
	if key.OpenEnded {
		end = m.NextBusinessDay(key.Start) // the soonest that it could end
	}
	latestStart := m.LatestStart(today)
	switch r := m.CheckEnd(key.Start, end, today, !key.OpenEnded); {
	case key.Start < today:
		return refuse.Value(cause.StartsInPast, "", key.Start, today)
	case !m.Days.IsBusinessDay(key.Start):
		return refuse.Value(cause.NotBusinessDay, m.SettlementCalendar(), key.Start, 0)
	case r.Refused():
		return r
	case key.Start > latestStart:
		return refuse.Value(cause.StartsTooLate, "", key.Start, latestStart)
	case key.ExtendDays != 0 && unit.Date(key.ExtendDays) >= end-key.Start:
		return refuse.Value(cause.ExtendsTooSoon, "", int(key.ExtendDays), int(end-key.Start))
	case in.Security != nil:
		return in.Security.CheckLife(key.Start, end)
	}
	return refuse.None
}

// CheckEnd holds for a new trade's end, and for a change to one. Only a fixed term has a latest end.
func (m *Market) CheckEnd(start, end, today unit.Date, fixed bool) refuse.Refusal {
	switch latest := m.LatestEnd(today); {
	case end <= start:
		return refuse.Value(cause.EndNotAfterStart, "", end, start)
	case end < today:
		return refuse.Value(cause.EndsInPast, "", end, today)
	case end >= LastKnownDay:
		return refuse.Value(cause.BeyondCalendar, "", end, LastKnownDay-1)
	case !m.Days.IsBusinessDay(end):
		return refuse.Value(cause.NotBusinessDay, m.SettlementCalendar(), end, 0)
	case fixed && end > latest:
		return refuse.Value(cause.EndsTooLate, "", end, latest)
	}
	return refuse.None
}

// LatestStart returns the last day on which a repo that is agreed on a date may start.
func (m *Market) LatestStart(agreed unit.Date) unit.Date {
	return monthsAfter(agreed, m.Terms.MaxStartMonths)
}

// LatestEnd returns the last day on which a fixed term that is agreed on a date may end.
func (m *Market) LatestEnd(agreed unit.Date) unit.Date {
	return monthsAfter(agreed, m.Terms.MaxEndMonths)
}

func monthsAfter(date unit.Date, months message.Optional[uint16]) unit.Date {
	if !months.Set {
		return unit.MaxDate
	}
	return finance.AddMonths(date, int(months.Value))
}

// NamedTenor returns the first of the market's tenors that has a trade's dates today.
func (m *Market) NamedTenor(key *Key, now unit.Time) message.Tenor {
	for _, name := range m.Terms.NamedTenors {
		tenor, _ := finance.ParseTenor(string(name)) // checked with the terms
		if start, end := tenor.Dates(m.Today(now), m.Days); start == key.Start && end == key.End {
			return name
		}
	}
	return ""
}
