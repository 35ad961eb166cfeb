package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
)

// execute takes a record through its link's numbering, and carries out the usual order, amendment
// or cancellation in its flat form. If that fails it has changed nothing, and the plain path says why.
func (v *Venue) execute(record []byte) {
	e := v.ahead.find(v.k.Seq, record)
	if e == nil || e.Type == flat.None {
		e = v.read(record)
	}
	if !v.members.TakeTurn(e.Origin) {
		return
	}
	v.k.SetOrigin(e.Origin)
	f := v.members.OwnFirmOn(e.Origin.Link)
	if f == nil || !f.Encoded.IsParticipant(e.Participant) {
		f = v.authorised(&e.Command)
	}
	var isDone bool
	switch {
	case f == nil:
	case e.Type == flat.Amend:
		isDone = !v.orders.AmendFlat(f, &e.Command).Refused()
	case e.Type == flat.Order:
		isDone = v.orders.TryOrder(f, &e.Command, e.hint)
	case e.Type == flat.Cancel:
		isDone = v.orders.Cancel(f, &e.Command)
	}
	if !isDone {
		v.decodeAndPerform(record)
	}
}

// read gives any record its origin.
func (v *Venue) read(record []byte) *expected {
	e := &v.inHand
	if e.Read(record); e.Type == flat.None {
		e.Origin, _, _ = message.SplitOrigin(record) // if that fails, so does the decoding
		e.Participant = ""
	}
	return e
}

// authorised returns the firm that a command names, if its sender may trade for that.
func (v *Venue) authorised(c *flat.Command) *members.Firm {
	f, _ := v.members.Authorise("", v.routes.order.needs, c.Participant)
	return f
}

func (v *Venue) decodeAndPerform(record []byte) {
	_, encoded, _ := message.SplitOrigin(record)
	command, fault := v.decoder.Decode(encoded)
	if fault != nil {
		v.meetLaterRelease(fault)
		v.refuseSender(refuse.For(cause.Undecodable).Event(), kernel.ToSender)
	} else if f, r := v.perform(command); r.Refused() {
		v.reject(command, f, r)
	}
}

// perform authorises a command and hands it to its handler, and returns the firm for which it may act.
func (v *Venue) perform(command message.Command) (*members.Firm, refuse.Refusal) {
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
	if mayChangeReferenceData(command, route) {
		v.trades.VoidClearances()
	}
	return f, route.handle(f, command)
}

// mayChangeReferenceData leaves out prices, which each security counts for itself.
func mayChangeReferenceData(command message.Command, route *route) bool {
	switch command.(type) {
	case *message.SetPrice, *message.Tick:
		return false
	}
	return route.needs == members.ToOperate || route.needs == members.ToBeTheVenue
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
