package venue

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// link is a user's numbered series of commands. Its last number is state like
// any other, which is what makes a resend apply once, across restarts too.
type link struct {
	id                 message.LinkID
	name               message.LinkName
	last               message.Number
	token              uint64
	connected          bool
	cancelOnDisconnect bool
	graceEnds          unit.Time // while its orders wait for it to resume
	software           message.Label
	firms              []FirmID // the user's, when it connected
	user               *user    `wire:"-"`
}

// takeTurn reports whether a command is its link's next. A repeat is ignored,
// and so is one that would leave a gap, which its client will send again.
func (v *Venue) takeTurn(origin message.Origin) bool {
	v.sender = nil
	if origin.Link == 0 {
		return true
	}
	if int(origin.Link) > len(v.links) || origin.Number != v.links[origin.Link-1].last+1 {
		return false
	}
	v.sender = v.links[origin.Link-1]
	v.sender.last++
	return true
}

// owner marks the orders that the command in hand enters.
func (v *Venue) owner() book.Owner {
	if v.sender == nil {
		return 0
	}
	return book.Owner(v.sender.id)
}

func (v *Venue) connect(c *message.Connect) refusal {
	u, l := v.names.users[c.User], v.names.links[c.LinkName]
	switch {
	case u == nil || u.role == 0:
		return refuseOf(cause.UnknownUser, c.User)
	case v.SoftwareBlocked(c.Software):
		return refuseOf(cause.BlockedSoftware, c.Software)
	case c.Resume && (l == nil || l.token != c.Token):
		return refuseOf(cause.LinkTaken, c.Link)
	case l == nil && u.links == maxLinksOfUser:
		return tooMany("links for one user", maxLinksOfUser)
	case l == nil:
		l = &link{id: message.LinkID(len(v.links) + 1), name: c.LinkName}
		v.links = append(v.links, l)
		v.indexLink(l)
	case l.connected:
		v.hangUp(l, 0)
	case l.graceEnds != 0 && !c.Resume:
		v.cancelOrdersOf(l) // another client does not inherit them
	}
	l.graceEnds = 0
	l.token, l.connected, l.cancelOnDisconnect, l.firms = c.Token, true, c.CancelOnDisconnect, slices.Clone(u.firms)
	l.software = c.Software
	v.emit(toOperators, &message.Connected{LinkName: l.name, LastNumber: l.last})
	return done
}

func (v *Venue) indexLink(l *link) {
	v.names.links[l.name] = l
	l.user = v.names.users[l.name.User]
	l.user.links++
}

func (v *Venue) disconnect(c *message.Disconnect) refusal {
	if l := v.names.links[c.LinkName]; l != nil && l.connected {
		v.hangUp(l, c.GraceSeconds)
	}
	return done
}

func (v *Venue) hangUp(l *link, grace message.Seconds) {
	if l.cancelOnDisconnect && grace == 0 {
		v.cancelOrdersOf(l)
	} else if l.cancelOnDisconnect {
		l.graceEnds = v.now.Add(grace.Duration())
		v.setTimer(l.graceEnds, graceEnds, uint64(l.id))
	}
	l.connected = false
	v.emit(toOperators, &message.Disconnected{LinkName: l.name})
}

func (v *Venue) cancelOrdersOf(l *link) {
	l.graceEnds = 0
	refs := v.refs[:0]
	for _, id := range l.firms {
		refs = v.pool.AppendFirm(refs, book.Firm(id))
	}
	refs = slices.DeleteFunc(refs, func(ref book.Ref) bool { return v.pool.Order(ref).Owner != book.Owner(l.id) })
	v.cancelEach(refs, message.EndDisconnected)
	v.endOffers(message.EndDisconnected, func(o *offer) bool { return o.owner == book.Owner(l.id) })
}
