package reference

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/kernel/timer"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Today returns the market's local date.
func (m *Market) Today(now unit.Time) unit.Date {
	if now >= m.dateEnds {
		m.startDay(now)
	}
	return m.date
}

func (m *Market) startDay(now unit.Time) {
	m.date = m.Zone.Date(now)
	m.dateEnds = m.Zone.Instant(m.date+1, 0)
}

// DayOf returns when a local date begins and ends.
func (m *Market) DayOf(date unit.Date) (begins, ends unit.Time) {
	return m.Zone.Instant(date, 0), m.Zone.Instant(date+1, 0)
}

// hours are a trading day's. Pre-trading runs from starts to opens, and may be empty.
type hours struct{ starts, opens, closes unit.Time }

// hoursAfter returns the first trading day's hours that end after an instant.
func (m *Market) hoursAfter(at unit.Time) hours {
	t := &m.Terms
	for day := m.Zone.Date(at); day <= LastKnownDay; day++ {
		if closes := m.Zone.Instant(day, t.Close.Value); closes > at && m.tradingDays.IsBusinessDay(day) {
			return hours{m.Zone.Instant(day, t.PreOpen.Or(t.Open.Value)), m.Zone.Instant(day, t.Open.Value), closes}
		}
	}
	return hours{timer.Never, timer.Never, timer.Never}
}

// CloseAfter returns the first close after an instant.
func (m *Market) CloseAfter(at unit.Time) unit.Time { return m.hoursAfter(at).closes }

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

func (m *Market) phaseTimer() timer.Timer {
	t := timer.Timer{Due: m.nextPhase, Kind: kernel.MarketOpens, Subject: uint64(m.ID)}
	if m.Phase == message.PhaseOpen {
		t.Kind = kernel.MarketCloses
	}
	return t
}

func (p *Part) setPhaseTimer(m *Market) {
	t := m.phaseTimer()
	p.k.SetTimer(t.Due, t.Kind, t.Subject)
	p.SetCutOffTimer(m)
}

// MarketIfDue returns the market of a timer, or nil if its hours have changed since.
func (p *Part) MarketIfDue(due timer.Timer) *Market {
	if m := p.Market(MarketID(due.Subject)); m.phaseTimer() == due {
		return m
	}
	return nil
}

// OpenIfDue moves a market on towards its main phase. A closed one passes over
// the days that end by target, the time of the command in hand: nothing can
// happen in them, and a leap of years then costs no more than one of minutes.
func (p *Part) OpenIfDue(m *Market, target unit.Time) {
	if m.Retired {
		return
	}
	was := m.Phase
	if was != message.PhaseClosed {
		target = p.k.Now
	}
	m.Phase, m.nextPhase = m.hoursAfter(target).phaseAt(p.k.Now)
	p.setPhaseTimer(m)
	if m.Phase != was {
		p.announcePhase(m)
	}
}

// MustClose reports that a market is not closed, though its hours now say that it is.
func (m *Market) MustClose(now unit.Time) bool {
	phase, _ := m.hoursAfter(now).phaseAt(now)
	return phase == message.PhaseClosed && m.Phase != message.PhaseClosed
}

// Close ends a market's day.
func (p *Part) Close(m *Market) {
	m.Phase, m.nextPhase = message.PhaseClosed, p.k.Now
	p.announcePhase(m)
	p.setPhaseTimer(m)
}

// ShownPhase is the phase that participants are told.
func (m *Market) ShownPhase() message.Phase {
	if m.Halted {
		return message.PhaseHalted
	}
	return m.Phase
}

func (p *Part) announcePhase(m *Market) {
	p.k.Emit(kernel.ToEveryone, &message.MarketPhase{Market: m.Name, Phase: m.ShownPhase()})
}

// TakesEntries holds in pre-trading too.
func (m *Market) TakesEntries() bool { return !m.Halted && m.Phase != message.PhaseClosed }

// CheckTakesEntries says why a market takes none.
func (m *Market) CheckTakesEntries(now unit.Time) refuse.Refusal {
	switch {
	case m.TakesEntries():
		return refuse.None
	case m.Retired:
		return refuse.Name(cause.MarketRetired, m.Name)
	case m.Halted:
		return refuse.Name(cause.Halted, m.Name)
	}
	return refuse.Value(cause.Closed, m.Name, now, min(m.hoursAfter(now).starts, unit.MaxTime))
}

// CheckTrading passes only in the main phase.
func (m *Market) CheckTrading(now unit.Time) refuse.Refusal {
	if m.Phase == message.PhasePreTrading && !m.Halted {
		return refuse.Value(cause.PreTrading, m.Name, now, m.nextPhase)
	}
	return m.CheckTakesEntries(now)
}
