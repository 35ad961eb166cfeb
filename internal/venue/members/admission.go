package members

import (
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
)

// admission is what a seat keeps for the order path: the answers of checks that
// seldom change. It follows from firms' profiles, standing and limits, which only
// this file writes, and from the market, which has a revision of its own.
type admission struct {
	revision      uint64
	mayOrder      bool // CheckFirm passes for the order book
	maxLiveOrders uint32
	limits        risk.Limits // the seat's, the firm's and the market's together
}

// admissionOf is for a firm that has a seat in the market.
func (p *Part) admissionOf(f *Firm, m *reference.Market) admission {
	return *p.admitted(f, f.SeatIn(m), m)
}

func (p *Part) admitted(f *Firm, s *Seat, m *reference.Market) *admission {
	if s.admission.revision != p.revision+m.Revision { // both only rise, so their sum does
		p.readmit(f, m)
	}
	return &s.admission
}

func (p *Part) readmit(f *Firm, m *reference.Market) { f.SeatIn(m).admission = p.admit(f, m) }

func (p *Part) admit(f *Firm, m *reference.Market) admission {
	return admission{
		revision:      p.revision + m.Revision,
		mayOrder:      !p.CheckFirm(f, m, message.CanOrderBook).Refused(),
		maxLiveOrders: f.maxLiveOrders,
		limits:        f.SeatIn(m).limits.And(f.limits).And(m.Limits),
	}
}

// firmsChanged makes every seat's admission stale, since one firm's can turn on its clearer.
func (p *Part) firmsChanged() { p.revision++ }

// FollowUpgrade has every seat admitted again under the new rules.
func (p *Part) FollowUpgrade() { p.firmsChanged() }

func (p *Part) setProfile(f *Firm, profile *message.Profile) {
	f.Profile, f.Clearer = *profile, 0
	if profile.ClearsThrough != "" {
		f.Clearer = p.firms[profile.ClearsThrough].ID
	}
	p.firmsChanged()
}

func (p *Part) setStanding(f *Firm, killed bool, suspensions []Suspension) {
	f.Killed, f.Suspensions = killed, suspensions
	p.firmsChanged()
}

func (p *Part) enter(f *Firm, s *Seat) {
	f.Left, s.ended = false, false
	p.firmsChanged()
}

func (p *Part) leave(f *Firm, seats []*Seat, whole bool) {
	f.Left = whole
	for _, s := range seats {
		s.ended = true
	}
	p.firmsChanged()
}

func (p *Part) setFirmLimits(f *Firm, limits risk.Limits, maxLiveOrders uint32) {
	f.limits, f.maxLiveOrders = limits, maxLiveOrders
	p.firmsChanged()
}

func (p *Part) setSeatLimits(s *Seat, limits risk.Limits) {
	s.limits = limits
	p.firmsChanged()
}
