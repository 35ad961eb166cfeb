package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

// right is what a user needs to send a command.
type right uint8

const (
	toBeTheVenue right = iota // no user has it
	toLogIn                   // any user
	toRead                    // any user of the firm, or an operator
	toProtect                 // a trader of the firm, or an operator: it concerns risk, and trades nothing
	toTrade                   // a trader or operator who is registered for the firm
	toOperate                 // an operator
)

// authorise returns the firm that a command names, if its sender may act for it.
func (v *Venue) authorise(command message.Command, r request) (*firm, refusal) {
	if v.sender != nil && !v.sender.user.has(r.needs) {
		return nil, refuseOf(cause.WrongRole, command.Type())
	}
	if _, isNew := command.(*message.AddParticipant); isNew || r.participant == "" {
		return nil, done
	}
	f := v.names.firms[r.participant]
	// A firm's users get one answer for a stranger and for no firm at all.
	if v.sender != nil && !v.sender.user.actsFor(f, r.needs) {
		return nil, refuseOf(cause.WrongFirm, r.participant)
	}
	if f == nil {
		return nil, refuseOf(cause.UnknownParticipant, r.participant)
	}
	return f, done
}

func (u *user) has(needs right) bool {
	switch u.role {
	case message.Operator:
		return needs != toBeTheVenue
	case message.Trader:
		return needs != toBeTheVenue && needs != toOperate
	case message.ReadOnly:
		return needs == toLogIn || needs == toRead
	}
	return false
}

func (u *user) actsFor(f *firm, needs right) bool {
	if u.role == message.Operator && needs != toTrade {
		return true
	}
	return f != nil && slices.Contains(u.firms, f.id)
}

// sentBy reports whether the command in hand is the firm's own doing, and not
// the operator's on its behalf.
func (v *Venue) sentBy(f *firm) bool {
	return v.sender == nil || v.sender.user.soleFirm == f || v.sender.user.actsFor(f, toTrade)
}

// authorOf names the user where a command names no trader.
func (v *Venue) authorOf(author message.Author) message.Author {
	if author.Trader == "" && v.sender != nil {
		author.Trader = message.Label(v.sender.user.name)
	}
	return author
}
