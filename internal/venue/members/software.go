package members

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
)

// ownSoftware is the venue's own command line, which needs no registration.
const ownSoftware message.Label = "tenor"

// Software is a client program that the operator has registered or blocked.
//
//wire:shared
type Software struct {
	name    message.Label
	blocked bool
}

func (p *Part) softwareNamed(name message.Label) *Software {
	if at := slices.IndexFunc(p.Software, func(s Software) bool { return s.name == name }); at >= 0 {
		return &p.Software[at]
	}
	return nil
}

// SoftwareBlocked reports whether a client that names this software is refused.
func (p *Part) SoftwareBlocked(name message.Label) bool {
	s := p.softwareNamed(name)
	return s != nil && s.blocked
}

// SetSoftware registers a program, or blocks it.
func (p *Part) SetSoftware(c *message.SetSoftware) refuse.Refusal {
	switch s := p.softwareNamed(c.Software); {
	case c.Software == ownSoftware && c.Blocked:
		return refuse.Name(cause.BadProfile, "the operator's own software cannot be blocked")
	case s != nil:
		s.blocked = c.Blocked
	case len(p.Software) == maxSoftware:
		return refuse.TooMany("registered programs", maxSoftware)
	default:
		p.Software = append(p.Software, Software{c.Software, c.Blocked})
	}
	p.k.Emit(kernel.ToOperators, &message.SoftwareSet{SetSoftware: *c})
	return refuse.None
}

// CheckSoftware holds the command in hand to a market that takes only registered programs.
func (p *Part) CheckSoftware(m *reference.Market) refuse.Refusal {
	if p.sender == nil || !m.Terms.RegisteredSoftware.Value || p.sender.software == ownSoftware {
		return refuse.None
	}
	if s := p.softwareNamed(p.sender.software); s == nil || s.blocked {
		return refuse.Name(cause.UnregisteredSoftware, m.Name)
	}
	return refuse.None
}
