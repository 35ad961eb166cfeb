package message

import "errors"

// EndMembership ends a firm's membership of a market, of a segment's markets, or of
// the whole venue. Its entries there end and its trades stand. Admit lets it back in.
//
//wire:command 122 end_membership since=2
type EndMembership struct {
	Participant Participant `json:"participant"`
	Market      Market      `json:"market,omitempty"`
	Segment     Segment     `json:"segment,omitempty"`
}

func (m *EndMembership) consistent() error {
	if m.Market != "" && m.Segment != 0 {
		return errors.New(`give "market" or "segment", not both`)
	}
	return nil
}

// MembershipEnded repeats EndMembership, and lists the markets that the firm has left.
//
//wire:event 122 membership_ended since=2
type MembershipEnded struct {
	EndMembership
	Markets []Market `json:"markets,omitempty"`
}
