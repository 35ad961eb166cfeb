package venue

import (
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
)

// The handlers in this file change a firm or a link, and then all that it has live.

// endWhatIsBarred ends the orders, quotes, offers, requests and unconcluded matches that some firms could
// not now enter. It follows whatever can stop a firm, so that whatever rests may trade.
func (v *Venue) endWhatIsBarred(reason message.Ending, firms []*members.Firm) {
	v.orders.CancelBarred(firms, reason)
	v.negotiation.EndBarred(reason)
	v.trades.VoidUnconcluded()
}

func (v *Venue) setParticipant(f *members.Firm, c *message.SetParticipant) refuse.Refusal {
	r := v.members.SetParticipant(f, c)
	if !r.Refused() {
		v.endWhatIsBarred(message.EndNotEntitled, v.members.WithClients(f))
	}
	return r
}

func (v *Venue) suspend(f *members.Firm, c *message.Suspend) refuse.Refusal {
	if r := v.members.Suspend(f, c); r.Refused() {
		return r
	}
	v.endWhatIsBarred(message.EndSuspended, v.members.WithClients(f))
	v.trades.VoidForSuspension()
	if c.Segment == 0 {
		v.members.DismissCommissioned(f)
	}
	return refuse.None
}

func (v *Venue) endMembership(f *members.Firm, c *message.EndMembership) refuse.Refusal {
	r := v.members.EndMembership(f, c)
	if !r.Refused() {
		v.endWhatIsBarred(message.EndNotEntitled, v.members.WithClients(f))
	}
	return r
}

func (v *Venue) killSwitch(f *members.Firm, _ *message.KillSwitch) refuse.Refusal {
	v.members.Kill(f)
	v.endWhatIsBarred(message.EndKillSwitch, []*members.Firm{f})
	return refuse.None
}

func (v *Venue) connect(c *message.Connect) refuse.Refusal {
	return v.members.Connect(c, v.endEnteredOn)
}

func (v *Venue) disconnect(c *message.Disconnect) refuse.Refusal {
	v.members.Disconnect(c, v.endEnteredOn)
	return refuse.None
}

func (v *Venue) endEnteredOn(l *members.Link) {
	v.orders.CancelEnteredOn(l)
	v.negotiation.EndEnteredOn(l)
}
