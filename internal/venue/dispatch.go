package venue

import (
	"fmt"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/format"
	"github.com/tenor/tenor/message"
)

// execute takes a record through its link's numbering, decoding and perform.
func (v *Venue) execute(record []byte) {
	origin, encoded, err := message.SplitOrigin(record)
	if err == nil && !v.takeTurn(origin) {
		return
	}
	v.out.origin, v.cites = origin, 0
	var command message.Command
	if e := v.expected.find(v.seq, record); e != nil {
		command, v.named = e.command, e.book
	} else if command, err = v.decoder.Decode(encoded); err == nil {
		v.named = nil
	} else {
		if v.unknown == nil {
			v.unknown = format.Newer(fmt.Sprintf("command %d", v.seq), err)
		}
		v.reject(request{}, nil, refuse(cause.Undecodable))
		return
	}
	if f, r := v.perform(command); refused(r) {
		v.reject(requestOf(command), f, r)
	}
}

// perform authorises a command and hands it to its handler, and returns the firm
// for which it may act. A trader's orders for its own firm, the usual case, need no look-up.
func (v *Venue) perform(command message.Command) (*firm, refusal) {
	if v.sender != nil && v.sender.user.soleFirm != nil {
		f := v.sender.user.soleFirm
		switch c := command.(type) {
		case *message.Amend:
			if c.Participant == f.name {
				return f, v.amend(f, c)
			}
		case *message.Order:
			if c.Participant == f.name {
				return f, v.order(f, c)
			}
		case *message.Cancel:
			if c.Participant == f.name {
				return f, v.cancel(f, c)
			}
		}
	}
	request := requestOf(command)
	if request.route == nil {
		return nil, refuse(cause.Undecodable)
	}
	f, r := v.authorise(command, request)
	if refused(r) {
		return f, r
	}
	return f, request.handle(v, f, command)
}

// request is a command's route, and who it is for.
type request struct {
	*route
	participant message.Participant
	id          message.ID
}

var orderRoute, amendRoute, cancelRoute = routes["order"], routes["amend"], routes["cancel"]

func requestOf(command message.Command) request {
	switch c := command.(type) { // spares the order path the look-ups below
	case *message.Order:
		return request{orderRoute, c.Participant, c.ID}
	case *message.Amend:
		return request{amendRoute, c.Participant, c.ID}
	case *message.Cancel:
		return request{cancelRoute, c.Participant, c.ID}
	}
	return request{routes[command.Type()], message.ParticipantOf(command), message.IDOf(command)}
}

// unreadable answers a command that a gateway could not read.
func (v *Venue) unreadable(c *message.Unreadable) refusal {
	return refuseOf(cause.Unreadable, c.Cause)
}
