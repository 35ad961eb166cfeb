package members

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

// EndMembership keeps the firm's seats, since its trades still need them.
func (p *Part) EndMembership(f *Firm, c *message.EndMembership) refuse.Refusal {
	if c.Market != "" {
		if _, r := p.ref.FindMarket(c.Market); r.Refused() {
			return r
		}
	}
	ended, whole := message.MembershipEnded{EndMembership: *c}, c.Market == "" && c.Segment == 0
	var seats []*Seat
	for _, s := range f.Seats {
		if m := p.ref.Market(s.Market); !s.ended && (whole || m.Name == c.Market || c.Segment != 0 && m.About.Segment == c.Segment) {
			seats, ended.Markets = append(seats, s), append(ended.Markets, m.Name)
		}
	}
	switch {
	case len(seats) != 0 || whole && !f.Left:
	case c.Market != "":
		return refuse.Name(cause.NotInMarket, c.Market)
	default:
		return refuse.Name(cause.NoMembership, f.Name)
	}
	p.leave(f, seats, whole)
	p.k.Emit(kernel.ToFirm(f.ID), &ended)
	return refuse.None
}
