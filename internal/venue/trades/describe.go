package trades

import (
	"strings"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// State is a live trade, with both sides' names and ids. Its Match and Legs are for
// package view to redact, as events to that Audience.
type State struct {
	message.Match
	MatchedAt       unit.Time                          `json:"matched_at"`
	State           message.Label                      `json:"state"`
	NeedsAllocation bool                               `json:"needs_allocation,omitempty"`
	Changed         bool                               `json:"changed,omitempty"` // so its legs are no longer those confirmed, and are left out
	Review          message.Stage                      `json:"review,omitempty"`
	Proposal        message.Optional[message.Proposed] `json:"proposal,omitempty"` // that waits for an answer
	Legs            []message.Confirmation             `json:"legs,omitempty"`
	Audience        kernel.Audience                    `json:"-"`
}

// Describe returns a trade as it stands, in memory that the venue will not change.
func (p *Part) Describe(t *Trade) State {
	s := State{
		MatchedAt: t.matchedAt, State: "pending", NeedsAllocation: t.awaitsAllocation(), Changed: t.isChanged(),
		Audience: p.toParties(t, kernel.Sided),
	}
	p.describeMatch(&s.Match, t)
	switch {
	case t.IsConfirmed():
		s.State = "confirmed"
	case p.k.Now < t.unwindUntil:
		s.State = "unwind"
	case s.NeedsAllocation:
		s.State = "awaiting_allocation"
	}
	if r := p.reviews[t.Number]; r != nil {
		s.Review = r.Stage
	}
	if t.proposal != nil {
		s.Proposal = message.Some(*p.proposed(t))
	}
	if !s.Changed {
		for place, h := range t.holdings() {
			leg := *p.confirmationOf(t, h, place)
			leg.UTI = message.UTI(strings.Clone(string(leg.UTI)))
			s.Legs = append(s.Legs, leg)
		}
	}
	return s
}

// Preview returns the dates and the cash that a deal would be confirmed with, and makes no trade.
func (p *Part) Preview(d *Deal) message.Confirmation {
	var t Trade
	t.strike(d, p.k.Now)
	p.fixAtMatch(&t, d.Book)
	p.setPayDates(&t)
	c := *p.confirmationOf(&t, t.whole(), 0)
	c.UTI = ""
	return c
}
