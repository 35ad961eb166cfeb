package query

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
)

// Account is what a gateway needs to know of a user.
type Account struct {
	Role       message.Role
	Firms      []Firm
	Company    message.Label
	SecretHash message.Note
	Since      message.Seq // when the role or the firms last changed
}

// Firm is a participant that a user acts for.
type Firm struct {
	ID                kernel.FirmID
	Name              message.Participant
	MessagesPerSecond uint32 // zero for no limit
}

// Account looks up a user.
func (v *View) Account(name message.User) (Account, bool) {
	u := v.members.UserNamed(name)
	if u == nil {
		return Account{}, false
	}
	account := Account{Role: u.Role, Company: v.members.AccountOf(u).Company, SecretHash: u.SecretHash, Since: u.Since}
	for _, id := range u.Firms {
		f := v.members.Firm(id)
		account.Firms = append(account.Firms, Firm{f.ID, f.Name, f.MessagesPerSecond})
	}
	return account, true
}

// HasOperator reports whether anyone can log in to run the venue.
func (v *View) HasOperator() bool {
	return slices.ContainsFunc(v.members.Users, func(u *members.User) bool { return u.Role == message.Operator })
}

// MayOperate reports whether the commands on a link have an operator's rights. Those on no link do.
func (v *View) MayOperate(id message.LinkID) bool {
	l := v.members.LinkWith(id)
	return id == 0 || l != nil && l.User.Has(members.ToOperate)
}

// IsNext reports whether a command would be its link's next. One on no link always is.
func (v *View) IsNext(origin message.Origin) bool {
	l := v.members.LinkWith(origin.Link)
	return origin.Link == 0 || l != nil && l.Connected && origin.Number == l.Last+1
}

// Sender returns the user who sent the last command, or none if it came on no link.
func (v *View) Sender() message.User {
	if u := v.members.Sender(); u != nil {
		return u.Name
	}
	return ""
}

// SoftwareBlocked reports whether a client that names this software is refused.
func (v *View) SoftwareBlocked(name message.Label) bool { return v.members.SoftwareBlocked(name) }

// Link is the state of a link.
type Link struct {
	ID        message.LinkID
	Last      message.Number
	Token     uint64
	Connected bool
}

// Link looks up a link.
func (v *View) Link(name message.LinkName) (Link, bool) {
	if l := v.members.LinkNamed(name); l != nil {
		return Link{l.ID, l.Last, l.Token, l.Connected}, true
	}
	return Link{}, false
}

// LinkNameOf returns no name for an unknown link.
func (v *View) LinkNameOf(id message.LinkID) message.LinkName {
	if l := v.members.LinkWith(id); l != nil {
		return l.Name
	}
	return message.LinkName{}
}

// ConnectedLinks returns the links whose last connection has not been ended.
func (v *View) ConnectedLinks() (connected []message.LinkName) {
	for _, l := range v.members.Links {
		if l.Connected {
			connected = append(connected, l.Name)
		}
	}
	return connected
}

// MaySee reports whether a user may have a market's depth and trades, screened
// for a participant if one is named.
func (v *View) MaySee(name message.User, market message.Market, participant message.Participant) bool {
	u, m, f := v.members.UserNamed(name), v.ref.MarketNamed(market), v.members.FirmNamed(participant)
	if u == nil || m == nil || !v.members.MaySee(u, m) {
		return false
	}
	return participant == "" || f != nil && u.ActsFor(f, members.ToRead) && f.IsIn(m)
}
