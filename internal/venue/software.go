package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

// ownSoftware is the venue's own command line, which needs no registration.
const ownSoftware message.Label = "tenor"

type software struct {
	name    message.Label
	blocked bool
}

func (v *Venue) softwareNamed(name message.Label) *software {
	if at := slices.IndexFunc(v.software, func(s software) bool { return s.name == name }); at >= 0 {
		return &v.software[at]
	}
	return nil
}

// SoftwareBlocked reports whether a client that names this software is refused.
func (v *Venue) SoftwareBlocked(name message.Label) bool {
	s := v.softwareNamed(name)
	return s != nil && s.blocked
}

func (v *Venue) setSoftware(c *message.SetSoftware) refusal {
	switch s := v.softwareNamed(c.Software); {
	case c.Software == ownSoftware && c.Blocked:
		return refuseOf(cause.BadProfile, "the operator's own software cannot be blocked")
	case s != nil:
		s.blocked = c.Blocked
	case len(v.software) == maxSoftware:
		return tooMany("registered programs", maxSoftware)
	default:
		v.software = append(v.software, software{c.Software, c.Blocked})
	}
	v.emit(toOperators, &message.SoftwareSet{SetSoftware: *c})
	return done
}

func (v *Venue) checkSoftware(m *market) refusal {
	if v.sender == nil || !m.terms.RegisteredSoftware.Value || v.sender.software == ownSoftware {
		return done
	}
	if s := v.softwareNamed(v.sender.software); s == nil || s.blocked {
		return refuseOf(cause.UnregisteredSoftware, m.name)
	}
	return done
}
