package reference

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/kernel/timer"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// cutOffToday returns when a market stops trading for delivery today, if it does so before its close.
func (p *Part) cutOffToday(m *Market) unit.Time {
	if !m.Terms.CutOff.Set || !p.k.Has(rules.CutOffEndsSameDay) {
		return timer.Never
	}
	return m.Zone.Instant(m.Today(p.k.Now), m.Terms.CutOff.Value)
}

// deliveriesEnd returns when a trade can no longer be given a delivery today: at the cut-off, or else at the close.
func (p *Part) deliveriesEnd(m *Market) unit.Time {
	if !p.k.Has(rules.CutOffEndsSameDay) {
		return timer.Never
	}
	return min(p.cutOffToday(m), m.Zone.Instant(m.Today(p.k.Now), m.Terms.Close.Value))
}

// SoonestDelivery returns the first day on which what is decided now can settle.
func (p *Part) SoonestDelivery(m *Market) unit.Date {
	day := m.Today(p.k.Now)
	if p.k.Now >= p.deliveriesEnd(m) {
		day++
	}
	return m.Days.Following(day)
}

// CheckInTime is CheckCutOff for what can also be agreed after the close.
func (p *Part) CheckInTime(m *Market, delivery unit.Date) refuse.Refusal {
	return p.checkBefore(p.deliveriesEnd(m), m, delivery)
}

// CheckCutOff refuses delivery today once it is too late for that.
func (p *Part) CheckCutOff(m *Market, delivery unit.Date) refuse.Refusal {
	return p.checkBefore(p.cutOffToday(m), m, delivery)
}

func (p *Part) checkBefore(cutOff unit.Time, m *Market, delivery unit.Date) refuse.Refusal {
	if p.k.Now >= cutOff && delivery == m.Today(p.k.Now) {
		return refuse.Value(cause.SameDayCutOff, "", p.k.Now, cutOff)
	}
	return refuse.None
}

// SetCutOffTimer lets the books for today be emptied in time, so that no order need look at the clock.
func (p *Part) SetCutOffTimer(m *Market) {
	if cutOff := p.cutOffToday(m); m.Phase != message.PhaseClosed && p.k.Now < cutOff && cutOff != timer.Never {
		p.k.SetTimer(cutOff, kernel.CutOffPasses, uint64(m.ID))
	}
}

// IsPastCutOff reports whether a book is for delivery today, and it is too late for that.
func (p *Part) IsPastCutOff(key *Key) bool {
	in := p.InstrumentOf(key)
	return p.CheckCutOff(in.Market, in.FirstDelivery(key, p.k.Now)).Refused()
}
