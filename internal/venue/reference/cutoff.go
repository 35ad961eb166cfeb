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

// CheckCutOff refuses delivery today once it is too late for that.
func (p *Part) CheckCutOff(m *Market, delivery unit.Date) refuse.Refusal {
	if cutOff := p.cutOffToday(m); p.k.Now >= cutOff && delivery == m.Today(p.k.Now) {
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
