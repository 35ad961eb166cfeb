package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/orders"
	"github.com/tenor/tenor/message"
)

// execute takes a record through decoding, its link's numbering and perform.
func (v *Venue) execute(record []byte) {
	e := v.ahead.find(v.k.Seq, record)
	if e == nil {
		e = &v.inHand
		e.decode(record)
	}
	if !v.members.TakeTurn(e.origin) {
		return
	}
	v.k.SetOrigin(e.origin)
	if e.fault != nil {
		v.meetLaterRelease(e.fault)
		v.refuseSender(refuse.For(cause.Undecodable).Event(), kernel.ToSender)
	} else if f, r := v.perform(e.command, e.hint); r.Refused() {
		v.reject(e.command, f, r)
	}
}

// decoded is a record that has been read. An order, an amendment or a cancellation lies in its decoder.
type decoded struct {
	origin  message.Origin
	command message.Command // nil if there is a fault
	fault   error
	hint    orders.Hint // for an order that was expected
	decoder message.Decoder
}

func (d *decoded) decode(record []byte) {
	var encoded []byte
	d.origin, encoded, _ = message.SplitOrigin(record) // if that fails, so does the next
	d.command, d.fault = d.decoder.Decode(encoded)
}

// perform authorises a command and hands it to its handler, and returns the firm
// for which it may act. A trader's orders for its own firm, the usual case, need no look-up.
func (v *Venue) perform(command message.Command, hint orders.Hint) (*members.Firm, refuse.Refusal) {
	if f := v.members.SendersOwnFirm(); f != nil {
		switch c := command.(type) {
		case *message.Amend:
			if c.Participant == f.Name {
				return f, v.orders.Amend(f, c)
			}
		case *message.Order:
			if c.Participant == f.Name {
				return f, v.orders.Order(f, c, hint)
			}
		case *message.Cancel:
			if c.Participant == f.Name {
				return f, v.cancel(f, c)
			}
		}
	}
	route, participant, _ := v.routes.of(command)
	if _, isNew := command.(*message.AddParticipant); isNew {
		participant = ""
	}
	f, r := v.members.Authorise(route.commandType, route.needs, participant)
	if !r.Refused() {
		r = v.checkInRules(command)
	}
	if r.Refused() {
		return f, r
	}
	if c, isOrder := command.(*message.Order); isOrder {
		return f, v.orders.Order(f, c, hint)
	}
	return f, route.handle(f, command)
}

// reject tells the sender. f is nil unless the sender may act for it, so nobody
// can put refusals on another firm's record.
func (v *Venue) reject(command message.Command, f *members.Firm, r refuse.Refusal) {
	to, rejected := kernel.ToSender, r.Event()
	route, participant, id := v.routes.of(command)
	rejected.Participant, rejected.ID = participant, id
	if f != nil && route.needs == members.ToTrade {
		to.First = f.ID
	}
	v.refuseSender(rejected, to)
	if f != nil && route.isEntry {
		v.members.CountRefusal(f)
	}
}

func (v *Venue) refuseSender(rejected message.Rejected, to kernel.Audience) {
	rejected.Text = v.k.Cited()
	v.k.PostRefusal(to, &rejected)
}

// unreadable answers a command that a gateway could not read.
func unreadable(c *message.Unreadable) refuse.Refusal { return refuse.Name(cause.Unreadable, c.Cause) }
