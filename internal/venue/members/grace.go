package members

import (
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Grace is a link whose orders wait for its client.
type Grace struct {
	Resume message.Connect // what the client would send
	Ends   unit.Time
}

// Graces returns the links that are in their grace period, and could resume just as they were.
func (p *Part) Graces() (all []Grace) {
	for _, l := range p.Links {
		if l.graceEnds != 0 && l.VoidFrom == 0 && p.UserNamed(l.Name.User) != nil && slices.Equal(l.Firms, l.User.Firms) && !p.SoftwareBlocked(l.software) {
			all = append(all, Grace{message.Connect{LinkName: l.Name, Token: l.Token, Resume: true, CancelOnDisconnect: true, Software: l.software}, l.graceEnds})
		}
	}
	return all
}
