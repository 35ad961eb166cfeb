package members

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// checkFirmName keeps an operator from reaching for the wrong firm's kill switch.
func (p *Part) checkFirmName(name message.Participant) refuse.Refusal {
	r, look := p.ref.CheckNewName(string(name)), reference.LookOf(name)
	for _, f := range p.Firms {
		if f.look == look && p.k.Has(rules.NamesReadAsTheyAre) && !r.Refused() {
			return refuse.Name(cause.NameLooksAlike, f.Name)
		}
	}
	return r
}

// checkUserName passes a user that exists, however it is spelt, and overlooks those that were removed.
func (p *Part) checkUserName(name message.User) refuse.Refusal {
	if p.UserNamed(name) != nil {
		return refuse.None
	}
	r, look := p.ref.CheckNewName(string(name)), reference.LookOf(name)
	for _, u := range p.Users {
		if u.look == look && u.Role != 0 && p.k.Has(rules.NamesReadAsTheyAre) && !r.Refused() {
			return refuse.Name(cause.NameLooksAlike, u.Name)
		}
	}
	return r
}
