package members

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

// Right is what a user needs to send a command.
type Right uint8

// The rights.
const (
	ToBeTheVenue Right = iota // no user has it
	ToLogIn                   // any user
	ToRead                    // any user of the firm, or an operator
	ToProtect                 // a trader of the firm, or an operator: it concerns risk, and trades nothing
	ToTrade                   // a trader or operator who is registered for the firm
	ToOperate                 // an operator
)

// Has reports whether a user's role gives a right at all.
func (u *User) Has(needs Right) bool {
	switch u.Role {
	case message.Operator:
		return needs != ToBeTheVenue
	case message.Trader:
		return needs != ToBeTheVenue && needs != ToOperate
	case message.ReadOnly:
		return needs == ToLogIn || needs == ToRead
	}
	return false
}

// ActsFor reports whether a user may use a right for a firm, which may be nil.
func (u *User) ActsFor(f *Firm, needs Right) bool {
	if u.Role == message.Operator && needs != ToTrade {
		return true
	}
	return f != nil && slices.Contains(u.Firms, f.ID)
}

// Sender returns the user who sent the command in hand, or nil for the venue itself.
func (p *Part) Sender() *User {
	if p.sender == nil {
		return nil
	}
	return p.sender.User
}

// OwnFirmOn returns the firm of a link's user, if that is a trader who has just that one, and otherwise nil.
func (p *Part) OwnFirmOn(id message.LinkID) *Firm {
	if at := uint(id - 1); at < uint(len(p.ownFirms)) {
		return p.ownFirms[at]
	}
	return nil
}

// Authorise returns the firm that the command in hand names, if it names one and its sender may act for it.
func (p *Part) Authorise(commandType string, needs Right, name message.Participant) (*Firm, refuse.Refusal) {
	u := p.Sender()
	if u != nil && !u.Has(needs) {
		return nil, refuse.Name(cause.WrongRole, commandType)
	}
	if name == "" {
		return nil, refuse.None
	}
	f, r := p.FindFirm(name)
	// A firm's users get one answer for a stranger and for no firm at all.
	if u != nil && !u.ActsFor(f, needs) {
		return nil, refuse.Name(cause.WrongFirm, name)
	}
	return f, r
}

// isSentBy reports whether the command in hand is the firm's own doing, and not
// the operator's on its behalf.
func (p *Part) isSentBy(f *Firm) bool {
	return p.sender == nil || p.ownFirms[p.sender.ID-1] == f || p.sender.User.ActsFor(f, ToTrade)
}

// EndingAskedFor is the reason with which the command in hand ends something of a firm's.
func (p *Part) EndingAskedFor(f *Firm) message.Ending {
	if p.isSentBy(f) {
		return message.EndRequested
	}
	return message.EndOperator
}

// AuthorOf names the user where a command names no trader.
func (p *Part) AuthorOf(author message.Author) message.Author {
	if author.Trader == "" && p.sender != nil {
		author.Trader = message.Label(p.sender.Name.User)
	}
	return author
}

// EncodedAuthor is AuthorOf for the flat command in hand.
func (p *Part) EncodedAuthor(c *flat.Command) *flat.Name {
	if c.NamesAuthor() || p.sender == nil {
		return p.encodeAuthor(c)
	}
	return &p.sender.author
}

func (p *Part) encodeAuthor(c *flat.Command) *flat.Name {
	p.author.SetAuthor(p.AuthorOf(c.Author()))
	return &p.author
}

// Owner marks what the command in hand enters with its link.
func (p *Part) Owner() book.Owner {
	if p.sender == nil {
		return 0
	}
	return book.Owner(p.sender.ID)
}
