package members

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Suspension stops a firm, and those that it clears for.
type Suspension struct {
	Segment message.Segment // zero for every market
	Until   unit.Time       // zero until it is reinstated
}

func (f *Firm) isSuspendedIn(segment message.Segment) bool {
	return slices.ContainsFunc(f.Suspensions, func(s Suspension) bool { return s.Segment == 0 || s.Segment == segment })
}

// CheckNotSuspended looks at the firm, and at the one that it clears through.
func (p *Part) CheckNotSuspended(f *Firm, m *reference.Market) refuse.Refusal {
	return p.checkNotSuspendedIn(f, m.About.Segment, !m.Bilateral)
}

func (p *Part) checkNotSuspendedIn(f *Firm, segment message.Segment, isCleared bool) refuse.Refusal {
	if f.isSuspendedIn(segment) {
		return refuse.Name(cause.Suspended, f.Name)
	}
	if f.Clearer != 0 && isCleared && p.Firm(f.Clearer).isSuspendedIn(segment) {
		return refuse.Name(cause.Suspended, p.Firm(f.Clearer).Name)
	}
	return refuse.None
}

// Suspend replaces any suspension of the firm from the same segment.
func (p *Part) Suspend(f *Firm, c *message.Suspend) refuse.Refusal {
	s := Suspension{c.Segment, c.Until}
	if c.RestOfDay {
		s.Until = p.endOfDay(f)
	}
	if s.Until != 0 && s.Until <= p.k.Now {
		return refuse.Number(cause.UntilInPast, s.Until)
	}
	others := slices.DeleteFunc(f.Suspensions, func(old Suspension) bool { return old.Segment == s.Segment })
	p.setStanding(f, f.Killed, append(others, s))
	p.setSuspensionTimers(f)
	for _, each := range p.WithClients(f) {
		p.k.Emit(kernel.ToFirm(each.ID), &message.ParticipantStanding{Participant: each.Name, Standing: message.StandingSuspended, Segment: s.Segment, Until: s.Until})
	}
	return refuse.None
}

// endOfDay is the last local midnight among the firm's markets.
func (p *Part) endOfDay(f *Firm) unit.Time {
	if len(f.Seats) == 0 {
		return (p.k.Now.Date() + 1).Midnight()
	}
	var last unit.Time
	for _, s := range f.Seats {
		m := p.ref.Market(s.Market)
		_, ends := m.DayOf(m.Today(p.k.Now))
		last = max(last, ends)
	}
	return last
}

func (p *Part) setSuspensionTimers(f *Firm) {
	for _, s := range f.Suspensions {
		p.k.SetTimer(s.Until, kernel.SuspensionEnds, uint64(f.ID))
	}
}

// Kill stops a firm's new entries until it is reinstated.
func (p *Part) Kill(f *Firm) {
	p.setStanding(f, true, f.Suspensions)
	p.announceStanding(f, 0)
}

// Reinstate ends a segment's suspension, or else all suspensions and the kill switch.
func (p *Part) Reinstate(f *Firm, c *message.Reinstate) refuse.Refusal {
	p.setStanding(f, f.Killed && c.Segment != 0, f.Suspensions)
	if !p.lift(f, func(s Suspension) bool { return c.Segment == 0 || s.Segment == c.Segment }) {
		p.announceStanding(f, c.Segment)
	}
	return refuse.None
}

// LiftDueSuspensions ends those of a firm whose time has come.
func (p *Part) LiftDueSuspensions(f *Firm) {
	p.lift(f, func(s Suspension) bool { return s.Until != 0 && s.Until <= p.k.Now })
}

// lift reports whether any suspension was chosen.
func (p *Part) lift(f *Firm, chosen func(Suspension) bool) bool {
	lifted := slices.DeleteFunc(slices.Clone(f.Suspensions), func(s Suspension) bool { return !chosen(s) })
	p.setStanding(f, f.Killed, slices.DeleteFunc(f.Suspensions, chosen))
	for _, s := range lifted {
		for _, each := range p.WithClients(f) {
			p.announceStanding(each, s.Segment)
		}
	}
	return len(lifted) != 0
}

// announceStanding says how a firm stands in a segment, or in general.
func (p *Part) announceStanding(f *Firm, segment message.Segment) {
	standing := message.StandingActive
	if p.checkNotSuspendedIn(f, segment, true).Refused() {
		standing = message.StandingSuspended
	} else if f.Killed {
		standing = message.StandingKilled
	}
	p.k.Emit(kernel.ToFirm(f.ID), &message.ParticipantStanding{Participant: f.Name, Standing: standing, Segment: segment})
}
