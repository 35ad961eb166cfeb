package members

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
)

type userID uint32

// User stays when it is removed, with no role, so that its links keep their numbers.
//
//wire:shared
type User struct {
	id         userID
	Name       message.User
	Role       message.Role
	Firms      []kernel.FirmID
	SecretHash message.Note
	Since      message.Seq // when its role or firms last changed
	company    message.Label
	look       reference.Look `wire:"-"`

	links []*Link `wire:"-"`
}

// indexUser follows any change to a user's role or firms.
func (p *Part) indexUser(u *User) {
	p.users[u.Name], u.look = u, reference.LookOf(u.Name)
	for _, l := range u.links {
		p.ownFirms[l.ID-1] = p.ownFirmOf(u)
	}
}

// ownFirmOf returns the firm of a trader who has just one, and so every right to trade for it. It is nil for anyone else.
func (p *Part) ownFirmOf(u *User) *Firm {
	if u.Role == message.Trader && len(u.Firms) == 1 {
		return p.Firm(u.Firms[0])
	}
	return nil
}

// UserNamed returns nil for one that has been removed, too.
func (p *Part) UserNamed(name message.User) *User {
	if u := p.users[name]; u != nil && u.Role != 0 {
		return u
	}
	return nil
}

// SetUser adds a user or replaces one.
func (p *Part) SetUser(c *message.SetUser) refuse.Refusal {
	named, r := p.FindFirms(c.Participants)
	if r = r.Or(p.checkUserName(c.User)); r.Refused() {
		return r
	}
	u := p.users[c.User]
	switch {
	case c.SecretHash == "" && (u == nil || u.SecretHash == "" || c.Secret != ""):
		return refuse.For(cause.SecretNeeded)
	case u == nil && len(p.Users) == maxUsers:
		return refuse.TooMany("users", maxUsers)
	case u != nil && c.Role != message.Operator && p.isOnlyOperator(u):
		return refuse.Name(cause.LastOperator, c.User)
	case u == nil:
		u = &User{id: userID(len(p.Users) + 1), Name: c.User}
		p.Users = append(p.Users, u)
	}
	firms := sortedIDs(named)
	if u.Role != c.Role || !slices.Equal(u.Firms, firms) {
		u.Since = p.k.Seq
	}
	u.Role, u.Firms, u.company, u.SecretHash = c.Role, firms, c.Company, cmp.Or(c.SecretHash, u.SecretHash)
	p.indexUser(u)
	p.k.Emit(kernel.ToOperators, &message.UserSet{Account: c.Account})
	return refuse.None
}

// RemoveUser never removes the last operator.
func (p *Part) RemoveUser(c *message.RemoveUser) refuse.Refusal {
	u := p.UserNamed(c.User)
	if u == nil {
		return refuse.Name(cause.UnknownUser, c.User)
	}
	if p.isOnlyOperator(u) {
		return refuse.Name(cause.LastOperator, c.User)
	}
	u.Role, u.Firms, u.SecretHash = 0, nil, ""
	p.indexUser(u)
	p.k.Emit(kernel.ToOperators, &message.UserRemoved{RemoveUser: *c})
	return refuse.None
}

func (p *Part) isOnlyOperator(u *User) bool {
	return u.Role == message.Operator &&
		!slices.ContainsFunc(p.Users, func(other *User) bool { return other != u && other.Role == message.Operator })
}

// DismissCommissioned ends the authority of other companies' users to act for a firm,
// if it is in a market that has segments.
func (p *Part) DismissCommissioned(f *Firm) {
	if !slices.ContainsFunc(f.Seats, func(s *Seat) bool { return p.ref.Market(s.Market).About.Segment != 0 }) {
		return
	}
	for _, u := range p.Users {
		at := slices.Index(u.Firms, f.ID)
		if u.company == "" || at < 0 {
			continue
		}
		u.Firms, u.Since = slices.Delete(u.Firms, at, at+1), p.k.Seq
		p.indexUser(u)
		p.k.Emit(kernel.ToOperators, &message.UserSet{Account: p.AccountOf(u)})
	}
}

// AccountOf is how events give a user.
func (p *Part) AccountOf(u *User) message.Account {
	account := message.Account{User: u.Name, Role: u.Role, Company: u.company}
	for _, id := range u.Firms {
		account.Participants = append(account.Participants, p.Firm(id).Name)
	}
	return account
}

// MaySee reports whether a user may have a market's depth and trades.
func (p *Part) MaySee(u *User, m *reference.Market) bool {
	return u.Role == message.Operator || slices.ContainsFunc(u.Firms, func(id kernel.FirmID) bool { return p.Firm(id).IsIn(m) })
}
