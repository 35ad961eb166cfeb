package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

type suspension struct {
	segment message.Segment // zero for every market
	until   unit.Time       // zero until it is reinstated
}

func (f *firm) suspendedIn(m *market) bool {
	return slices.ContainsFunc(f.suspensions, func(s suspension) bool { return s.segment == 0 || s.segment == m.about.Segment })
}

// checkNotSuspended looks at the firm, and at the one that it clears through.
func (v *Venue) checkNotSuspended(f *firm, m *market) refusal {
	if f.suspendedIn(m) {
		return refuseOf(cause.Suspended, f.name)
	}
	if f.clearer != 0 && !m.bilateral && v.firms[f.clearer-1].suspendedIn(m) {
		return refuseOf(cause.Suspended, v.firms[f.clearer-1].name)
	}
	return done
}

func (v *Venue) suspend(f *firm, c *message.Suspend) refusal {
	s := suspension{c.Segment, c.Until}
	if c.RestOfDay {
		s.until = v.endOfDay(f)
	}
	if s.until != 0 && s.until <= v.now {
		return refuseNumber(cause.UntilInPast, s.until)
	}
	f.suspensions = append(slices.DeleteFunc(f.suspensions, func(old suspension) bool { return old.segment == s.segment }), s)
	v.setSuspensionTimers(f)
	firms := append([]*firm{f}, v.clientsOf(f)...)
	for _, each := range firms {
		v.emit(toFirm(each), &message.ParticipantStanding{Participant: each.name, Standing: message.StandingSuspended, Segment: s.segment, Until: s.until})
	}
	v.endWhatIsBarred(message.EndSuspended, firms)
	v.eachTrade(v.fallsWithSuspension, func(t *trade) { v.void(v.legsOf(t), message.EndSuspended) })
	if s.segment == 0 && slices.ContainsFunc(f.seats, func(s *seat) bool { return v.markets[s.market-1].about.Segment != 0 }) {
		v.dismissCommissioned(f)
	}
	return done
}

func (v *Venue) fallsWithSuspension(t *trade) bool {
	m := v.marketOf(t)
	return !t.confirmed && !m.terms.BindsAtMatch.Value &&
		refused(first(v.checkNotSuspended(v.firms[t.buyer-1], m), v.checkNotSuspended(v.firms[t.seller-1], m)))
}

// endOfDay is the last local midnight among the firm's markets.
func (v *Venue) endOfDay(f *firm) unit.Time {
	if len(f.seats) == 0 {
		return (v.now.Date() + 1).Midnight()
	}
	var last unit.Time
	for _, s := range f.seats {
		m := v.markets[s.market-1]
		_, ends := m.dayOf(m.today(v.now))
		last = max(last, ends)
	}
	return last
}

func (v *Venue) setSuspensionTimers(f *firm) {
	for _, s := range f.suspensions {
		v.setTimer(s.until, suspensionEnds, uint64(f.id))
	}
}

func (v *Venue) killSwitch(f *firm, _ *message.KillSwitch) refusal {
	f.killed = true
	v.announceStanding(f, 0)
	v.endWhatIsBarred(message.EndKillSwitch, []*firm{f})
	return done
}

func (v *Venue) reinstate(f *firm, c *message.Reinstate) refusal {
	f.killed = f.killed && c.Segment != 0
	if !v.liftSuspensions(f, func(s suspension) bool { return c.Segment == 0 || s.segment == c.Segment }) {
		v.indexSeats(f)
		v.announceStanding(f, c.Segment)
	}
	return done
}

// liftSuspensions reports whether any was chosen.
func (v *Venue) liftSuspensions(f *firm, chosen func(suspension) bool) bool {
	lifted := slices.DeleteFunc(slices.Clone(f.suspensions), func(s suspension) bool { return !chosen(s) })
	f.suspensions = slices.DeleteFunc(f.suspensions, chosen)
	for _, s := range lifted {
		for _, each := range append([]*firm{f}, v.clientsOf(f)...) {
			v.indexSeats(each)
			v.announceStanding(each, s.segment)
		}
	}
	return len(lifted) != 0
}

// announceStanding says how a firm stands in a segment, or in general.
func (v *Venue) announceStanding(f *firm, segment message.Segment) {
	standing := message.StandingActive
	if refused(v.checkNotSuspended(f, &market{about: message.MarketName{Segment: segment}})) {
		standing = message.StandingSuspended
	} else if f.killed {
		standing = message.StandingKilled
	}
	v.emit(toFirm(f), &message.ParticipantStanding{Participant: f.name, Standing: standing, Segment: segment})
}
