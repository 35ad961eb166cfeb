package members

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/kernel/timer"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Link is a user's numbered series of commands. Its last number is state like
// any other, which is what makes a resend apply once, across restarts too.
//
//wire:shared
type Link struct {
	ID                 message.LinkID
	Name               message.LinkName
	Last               message.Number
	author             flat.Name `wire:"-"` // of a command that names none
	Token              uint64
	Connected          bool
	cancelOnDisconnect bool
	graceEnds          unit.Time // while its orders wait for it to resume
	software           message.Label
	Firms              []kernel.FirmID // the user's, when it connected
	VoidFrom           message.Seq     `wire:"added=2"` // where the first epoch since its last login began

	User *User `wire:"-"`
}

// EndEntries ends the orders, quotes and offers that were entered on a link.
type EndEntries func(*Link)

// LinkNamed returns nil if there is none.
func (p *Part) LinkNamed(name message.LinkName) *Link { return p.links[name] }

// LinkWith returns nil if no link has the id.
func (p *Part) LinkWith(id message.LinkID) *Link {
	if at := uint(id - 1); at < uint(len(p.Links)) {
		return p.Links[at]
	}
	return nil
}

// TakeTurn reports whether a command is its link's next, and if so makes that link the
// sender. A repeat is ignored, and so is one that would leave a gap, which its client will send again.
func (p *Part) TakeTurn(origin message.Origin) bool {
	p.sender = nil
	if origin.Link == 0 {
		return true
	}
	l := p.LinkWith(origin.Link)
	if l == nil || origin.Number != l.Last+1 {
		return false
	}
	l.Last++
	p.sender = l
	return true
}

// Connect starts or resumes a link.
func (p *Part) Connect(c *message.Connect, end EndEntries) refuse.Refusal {
	u, l := p.UserNamed(c.User), p.links[c.LinkName]
	switch {
	case u == nil:
		return refuse.Name(cause.UnknownUser, c.User)
	case p.SoftwareBlocked(c.Software):
		return refuse.Name(cause.BlockedSoftware, c.Software)
	case c.Resume && (l == nil || l.Token != c.Token || l.VoidFrom != 0):
		return refuse.Name(cause.LinkTaken, c.Link)
	case l == nil && len(u.links) == maxLinksOfUser:
		return refuse.TooMany("links for one user", maxLinksOfUser)
	case l == nil:
		l = &Link{ID: message.LinkID(len(p.Links) + 1), Name: c.LinkName}
		p.Links = append(p.Links, l)
		p.indexLink(l)
	case l.Connected:
		p.hangUp(l, 0, end)
	case l.graceEnds != 0 && !c.Resume:
		end(l) // another client does not inherit them
	}
	l.graceEnds, l.VoidFrom = 0, 0
	l.Token, l.Connected, l.cancelOnDisconnect, l.software = c.Token, true, c.CancelOnDisconnect, c.Software
	l.Firms = slices.Clone(u.Firms)
	p.k.Emit(kernel.ToOperators, &message.Connected{LinkName: l.Name, LastNumber: l.Last})
	return refuse.None
}

func (p *Part) indexLink(l *Link) {
	p.links[l.Name] = l
	l.author.SetAuthor(message.Author{Trader: message.Label(l.Name.User)})
	l.User = p.users[l.Name.User]
	l.User.links = append(l.User.links, l)
	p.ownFirms = append(p.ownFirms, p.ownFirmOf(l.User))
}

// Disconnect does nothing to a link that is not connected.
func (p *Part) Disconnect(c *message.Disconnect, end EndEntries) {
	if l := p.links[c.LinkName]; l != nil && l.Connected {
		p.hangUp(l, c.GraceSeconds, end)
	}
}

func (p *Part) hangUp(l *Link, grace message.Seconds, end EndEntries) {
	if l.cancelOnDisconnect && grace == 0 {
		end(l)
	} else if l.cancelOnDisconnect {
		l.graceEnds = p.k.Now.Add(grace.Duration())
		p.setGraceTimer(l)
	}
	l.Connected = false
	p.k.Emit(kernel.ToOperators, &message.Disconnected{LinkName: l.Name})
}

func (p *Part) setGraceTimer(l *Link) { p.k.SetTimer(l.graceEnds, kernel.GraceEnds, uint64(l.ID)) }

// EndGrace follows a link's timer, unless its client has come back since.
func (p *Part) EndGrace(due timer.Timer, end EndEntries) {
	if l := p.LinkWith(message.LinkID(due.Subject)); l.graceEnds == due.Due {
		l.graceEnds = 0
		end(l)
	}
}
