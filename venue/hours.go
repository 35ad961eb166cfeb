package venue

import (
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
	"github.com/tenor/tenor/venue/internal/timer"
)

// today returns the market's local date.
func (m *market) today(now unit.Time) unit.Date {
	if now >= m.dateEnds {
		m.date = m.zone.Date(now)
		m.dateEnds = m.zone.Instant(m.date+1, 0)
	}
	return m.date
}

// hoursAfter returns the first trading day's hours that end after an instant.
func (m *market) hoursAfter(at unit.Time) (opens, closes unit.Time) {
	for day := m.zone.Date(at); day <= lastKnownDay; day++ {
		if !m.calendar.days.IsBusinessDay(day) {
			continue
		}
		if closes = m.zone.Instant(day, m.terms.Close.Value); closes > at {
			return m.zone.Instant(day, m.terms.Open.Value), closes
		}
	}
	return timer.Never, timer.Never
}

// openIfDue opens a closed market, or sets the timer that will. Days that end by
// target, the time of the command in hand, are passed over: nothing can happen
// in them, and a leap of years then costs no more than one of minutes.
func (v *Venue) openIfDue(m *market, target unit.Time) {
	opens, closes := m.hoursAfter(target)
	if opens > v.now {
		v.setTimer(opens, marketOpens, uint64(m.id))
		return
	}
	m.open = true
	v.setTimer(closes, marketCloses, uint64(m.id))
	v.announcePhase(m)
}

// closeMarkets ends the day of markets that close together, as one mass cancellation.
func (v *Venue) closeMarkets(closing []*market) {
	v.dropBooks(message.EndOfDay, func(b *orderBook) bool { return slices.Contains(closing, b.market) })
	for _, m := range closing {
		m.open = false
		v.announcePhase(m)
		v.setTimer(v.now, marketOpens, uint64(m.id))
	}
}

func (v *Venue) setHalted(name message.Market, halted bool) refusal {
	m, r := v.market(name)
	if refused(r) {
		return r
	}
	m.halted = halted
	v.announcePhase(m)
	if halted {
		v.dropBooks(message.EndHalted, func(b *orderBook) bool { return b.market == m })
	}
	return done
}

func (v *Venue) announcePhase(m *market) {
	phase := message.PhaseClosed
	if m.halted {
		phase = message.PhaseHalted
	} else if m.open {
		phase = message.PhaseOpen
	}
	v.emit(toEveryone, &message.MarketPhase{Market: m.name, Phase: phase})
}

func (v *Venue) checkOpen(m *market) refusal {
	if m.halted {
		return refuseOf(message.CauseHalted, m.name)
	}
	if !m.open {
		opens, _ := m.hoursAfter(v.now)
		return refuseValue(message.CauseClosed, m.name, v.now, min(opens, unit.MaxTime))
	}
	return done
}
