package venue

import (
	"slices"

	"github.com/tenor/tenor/message"
)

// The methods in this file let a gateway look at the venue between commands.
// None changes what the venue will do, and none returns memory that it will change.

// Account is what a gateway needs to know of a user.
type Account struct {
	Role       message.Role
	Firms      []Firm
	SecretHash message.Note
	Since      message.Seq // when the role or the firms last changed
}

// Firm is a participant that a user acts for.
type Firm struct {
	ID                FirmID
	Name              message.Participant
	MessagesPerSecond uint32 // zero for no limit
}

// Account looks up a user.
func (v *Venue) Account(name message.User) (Account, bool) {
	u := v.names.users[name]
	if u == nil || u.role == 0 {
		return Account{}, false
	}
	account := Account{Role: u.role, SecretHash: u.secretHash, Since: u.since}
	for _, id := range u.firms {
		f := v.firms[id-1]
		account.Firms = append(account.Firms, Firm{f.id, f.name, f.messagesPerSecond})
	}
	return account, true
}

// HasOperator reports whether anyone can log in to run the venue.
func (v *Venue) HasOperator() bool {
	return slices.ContainsFunc(v.users, func(u *user) bool { return u.role == message.Operator })
}

// Link is the state of a link.
type Link struct {
	ID        message.LinkID
	Last      message.Number
	Token     uint64
	Connected bool
}

// Link looks up a link.
func (v *Venue) Link(name message.LinkName) (Link, bool) {
	if l := v.names.links[name]; l != nil {
		return Link{l.id, l.last, l.token, l.connected}, true
	}
	return Link{}, false
}

// ConnectedLinks returns the links whose last connection has not been ended.
func (v *Venue) ConnectedLinks() (connected []message.LinkName) {
	for _, l := range v.links {
		if l.connected {
			connected = append(connected, l.name)
		}
	}
	return connected
}

// MaySee reports whether a user may have a market's depth and trades, screened
// for a participant if one is named.
func (v *Venue) MaySee(name message.User, market message.Market, participant message.Participant) bool {
	u, m, f := v.names.users[name], v.names.markets[market], v.names.firms[participant]
	if u == nil || m == nil || !v.maySee(u, m) {
		return false
	}
	return participant == "" || f != nil && u.actsFor(f, toRead) && f.seatIn(m) != nil
}

// Depths calls visit for each book of a market that has orders. The depth is nil
// if it cannot have changed after the command numbered since. With a
// participant, it leaves out the firms with which that participant has no credit.
func (v *Venue) Depths(market message.Market, participant message.Participant, levels int, since message.Seq, visit func(message.Book, *message.Depth)) {
	m, viewer := v.names.markets[market], v.names.firms[participant]
	for _, b := range v.books.byTag {
		switch {
		case b == nil || b.market != m || b.orders.Empty():
		case b.changed > since || viewer != nil && m.bilateral && v.books.creditChanged > since:
			visit(b.name, v.depthOf(b, viewer, levels))
		default:
			visit(b.name, nil)
		}
	}
}
