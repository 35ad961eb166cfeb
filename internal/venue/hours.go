package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/internal/timer"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// today returns the market's local date.
func (m *market) today(now unit.Time) unit.Date {
	if now >= m.dateEnds {
		m.startDay(now)
	}
	return m.date
}

func (m *market) startDay(now unit.Time) {
	m.date = m.zone.Date(now)
	m.dateEnds = m.zone.Instant(m.date+1, 0)
}

// dayOf returns when a local date begins and ends.
func (m *market) dayOf(date unit.Date) (begins, ends unit.Time) {
	return m.zone.Instant(date, 0), m.zone.Instant(date+1, 0)
}

func (m *market) nextBusinessDay(date unit.Date) unit.Date {
	return m.calendar.days.AddBusinessDays(date, 1)
}

// hours are a trading day's. Pre-trading runs from starts to opens, and may be empty.
type hours struct{ starts, opens, closes unit.Time }

// hoursAfter returns the first trading day's hours that end after an instant.
func (m *market) hoursAfter(at unit.Time) hours {
	t := &m.terms
	for day := m.zone.Date(at); day <= lastKnownDay; day++ {
		if closes := m.zone.Instant(day, t.Close.Value); closes > at && m.calendar.days.IsBusinessDay(day) {
			return hours{m.zone.Instant(day, t.PreOpen.Or(t.Open.Value)), m.zone.Instant(day, t.Open.Value), closes}
		}
	}
	return hours{timer.Never, timer.Never, timer.Never}
}

// phaseAt returns the phase at an instant before the close, and when it ends.
func (h hours) phaseAt(at unit.Time) (message.Phase, unit.Time) {
	switch {
	case at < h.starts:
		return message.PhaseClosed, h.starts
	case at < h.opens:
		return message.PhasePreTrading, h.opens
	}
	return message.PhaseOpen, h.closes
}

func phaseChanges(m *market) timer.Kind {
	if m.phase == message.PhaseOpen {
		return marketCloses
	}
	return marketOpens
}

// openIfDue moves a market on towards its main phase. A closed one passes over
// the days that end by target, the time of the command in hand: nothing can
// happen in them, and a leap of years then costs no more than one of minutes.
func (v *Venue) openIfDue(m *market, target unit.Time) {
	if m.phase != message.PhaseClosed {
		target = v.now
	}
	was := m.phase
	m.phase, m.nextPhase = m.hoursAfter(target).phaseAt(v.now)
	v.setTimer(m.nextPhase, phaseChanges(m), uint64(m.id))
	if m.phase != was {
		v.announcePhase(m)
	}
}

// closeMarkets ends the day of markets that close together.
func (v *Venue) closeMarkets(closing ...*market) {
	v.clearMarkets(message.EndOfDay, closing...)
	v.forgetLastLevels(func(key *bookKey) bool { return slices.Contains(closing, v.markets[key.market-1]) })
	for _, m := range closing {
		m.phase, m.nextPhase = message.PhaseClosed, v.now
		v.announcePhase(m)
		v.setTimer(v.now, marketOpens, uint64(m.id))
		v.recordRatios(m)
	}
}

func (v *Venue) followNewHours(m *market) {
	if phase, _ := m.hoursAfter(v.now).phaseAt(v.now); phase == message.PhaseClosed && m.phase != message.PhaseClosed {
		v.closeMarkets(m)
	} else {
		v.openIfDue(m, v.now)
	}
}

func (v *Venue) announcePhase(m *market) {
	phase := m.phase
	if m.halted {
		phase = message.PhaseHalted
	}
	v.emit(toEveryone, &message.MarketPhase{Market: m.name, Phase: phase})
}

// checkTakesEntries passes in pre-trading too.
func (v *Venue) checkTakesEntries(m *market) refusal {
	if m.halted {
		return refuseOf(cause.Halted, m.name)
	}
	if m.phase == message.PhaseClosed {
		return refuseValue(cause.Closed, m.name, v.now, min(m.hoursAfter(v.now).starts, unit.MaxTime))
	}
	return done
}

// checkTrading passes only in the main phase.
func (v *Venue) checkTrading(m *market) refusal {
	if m.phase == message.PhasePreTrading && !m.halted {
		return refuseValue(cause.PreTrading, m.name, v.now, m.nextPhase)
	}
	return v.checkTakesEntries(m)
}
