package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

type userID uint32

// user stays when it is removed, with no role, so that its links keep their numbers.
type user struct {
	id         userID
	name       message.User
	role       message.Role
	firms      []FirmID
	secretHash message.Note
	since      message.Seq // when its role or firms last changed
	company    message.Label
	links      int   `wire:"-"`
	soleFirm   *firm `wire:"-"` // of a trader who has just one
}

// indexUser follows any change to a user's role or firms.
func (v *Venue) indexUser(u *user) {
	v.names.users[u.name], u.soleFirm = u, nil
	if u.role == message.Trader && len(u.firms) == 1 {
		u.soleFirm = v.firms[u.firms[0]-1]
	}
}

func (v *Venue) setUser(c *message.SetUser) refusal {
	named, r := v.firmsNamed(c.Participants)
	if refused(r) {
		return r
	}
	u := v.names.users[c.User]
	switch {
	case c.SecretHash == "" && (u == nil || u.secretHash == "" || c.Secret != ""):
		return refuse(cause.SecretNeeded)
	case u == nil && len(v.users) == maxUsers:
		return tooMany("users", maxUsers)
	case u != nil && c.Role != message.Operator && v.isOnlyOperator(u):
		return refuseOf(cause.LastOperator, c.User)
	case u == nil:
		u = &user{id: userID(len(v.users) + 1), name: c.User}
		v.users = append(v.users, u)
	}
	firms := sortedIDs(named)
	if u.role != c.Role || !slices.Equal(u.firms, firms) {
		u.since = v.seq
	}
	u.role, u.firms, u.company = c.Role, firms, c.Company
	v.indexUser(u)
	if c.SecretHash != "" {
		u.secretHash = c.SecretHash
	}
	v.emit(toOperators, &message.UserSet{Account: c.Account})
	return done
}

func (v *Venue) removeUser(c *message.RemoveUser) refusal {
	u := v.names.users[c.User]
	if u == nil || u.role == 0 {
		return refuseOf(cause.UnknownUser, c.User)
	}
	if v.isOnlyOperator(u) {
		return refuseOf(cause.LastOperator, c.User)
	}
	u.role, u.firms, u.secretHash = 0, nil, ""
	v.indexUser(u)
	v.emit(toOperators, &message.UserRemoved{RemoveUser: *c})
	return done
}

func (v *Venue) isOnlyOperator(u *user) bool {
	return u.role == message.Operator &&
		!slices.ContainsFunc(v.users, func(other *user) bool { return other != u && other.role == message.Operator })
}

// dismissCommissioned ends the authority of other companies' users to act for a firm.
func (v *Venue) dismissCommissioned(f *firm) {
	for _, u := range v.users {
		at := slices.Index(u.firms, f.id)
		if u.company == "" || at < 0 {
			continue
		}
		u.firms, u.since = slices.Delete(u.firms, at, at+1), v.seq
		v.indexUser(u)
		v.emit(toOperators, &message.UserSet{Account: v.accountOf(u)})
	}
}

func (v *Venue) accountOf(u *user) message.Account {
	account := message.Account{User: u.name, Role: u.role, Company: u.company}
	for _, id := range u.firms {
		account.Participants = append(account.Participants, v.firms[id-1].name)
	}
	return account
}
