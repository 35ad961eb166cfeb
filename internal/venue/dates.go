package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// firstDelivery returns a repo's start, or the day on which a bond traded now settles.
func (in instrument) firstDelivery(key *bookKey, now unit.Time) unit.Date {
	m := in.market
	if m.isRepo {
		return key.start
	}
	return m.calendar.days.AddBusinessDays(m.today(now), int(m.terms.SettlementDays.Value))
}

// lastDay returns a repo's end or a bond's settlement date. An open repo that has
// no end yet can run until just before its security matures.
func (in instrument) lastDay(key *bookKey, delivery unit.Date) unit.Date {
	switch {
	case key.end != 0 || !key.openEnded:
		return max(key.end, delivery)
	case in.security != nil:
		return in.market.lastDayBefore(in.security.bond.Maturity)
	}
	return in.market.lastDayBefore(lastKnownDay)
}

func (m *market) lastDayBefore(date unit.Date) unit.Date {
	return m.calendar.days.AddBusinessDays(min(date, lastKnownDay), -1)
}

func (in instrument) checkDates(key *bookKey, now unit.Time) refusal {
	m := in.market
	if !m.isRepo {
		settlement := in.firstDelivery(key, now)
		return in.security.checkLife(settlement, settlement)
	}
	today, end := m.today(now), key.end
	if key.openEnded {
		end = m.nextBusinessDay(key.start) // the soonest that it could end
	}
	latestStart := monthsAfter(today, m.terms.MaxStartMonths)
	switch r := m.checkEnd(key.start, end, today, !key.openEnded); {
	case key.start < today:
		return refuseValue(cause.StartsInPast, "", key.start, today)
	case !m.calendar.days.IsBusinessDay(key.start):
		return refuseValue(cause.NotBusinessDay, m.calendar.name, key.start, 0)
	case refused(r):
		return r
	case key.start > latestStart:
		return refuseValue(cause.StartsTooLate, "", key.start, latestStart)
	case key.extendDays != 0 && unit.Date(key.extendDays) >= end-key.start:
		return refuseValue(cause.ExtendsTooSoon, "", int(key.extendDays), int(end-key.start))
	case in.security != nil:
		return in.security.checkLife(key.start, end)
	}
	return done
}

// checkEnd holds for a new trade's end, and for a change to one. Only a fixed term has a latest end.
func (m *market) checkEnd(start, end, today unit.Date, fixed bool) refusal {
	switch latest := monthsAfter(today, m.terms.MaxEndMonths); {
	case end <= start:
		return refuseValue(cause.EndNotAfterStart, "", end, start)
	case end < today:
		return refuseValue(cause.EndsInPast, "", end, today)
	case end >= lastKnownDay:
		return refuseValue(cause.BeyondCalendar, "", end, lastKnownDay-1)
	case !m.calendar.days.IsBusinessDay(end):
		return refuseValue(cause.NotBusinessDay, m.calendar.name, end, 0)
	case fixed && end > latest:
		return refuseValue(cause.EndsTooLate, "", end, latest)
	}
	return done
}

func monthsAfter(date unit.Date, months message.Optional[uint16]) unit.Date {
	if !months.Set {
		return unit.MaxDate
	}
	return finance.AddMonths(date, int(months.Value))
}

// namedTenor returns the first of the market's tenors that has a trade's dates today.
func (m *market) namedTenor(key *bookKey, now unit.Time) message.Tenor {
	for _, name := range m.terms.NamedTenors {
		tenor, _ := finance.ParseTenor(string(name)) // checked with the terms
		if start, end := tenor.Dates(m.today(now), m.calendar.days); start == key.start && end == key.end {
			return name
		}
	}
	return ""
}
