package native

import (
	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/view"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

// eventStream turns the venue's records into one connection's frames.
//
// It ignores a record that lies before its position, so its sources may overlap
// or offer a record twice. They need only leave none out.
type eventStream struct {
	viewer view.Viewer
	next   frame.Position
	number message.Number // the link's last command that has been met
	acked  message.Number
	staged []byte

	touched, overflowed bool // in the hub's current batch
}

func (s *eventStream) take(r *venue.Record) *frame.Logout {
	if s.next.Passed(r.Stamp) {
		return nil
	}
	s.next = frame.AfterEvent(r.Stamp)
	var number message.Number
	if r.Origin.Link == s.viewer.Link {
		number, s.number = r.Origin.Number, r.Origin.Number
	}
	if !s.viewer.Sees(r) {
		return nil
	}
	staged, err := s.viewer.Append(frame.BeginEvent(s.staged, frame.TypeEvent, r.Stamp, number), r)
	if err != nil {
		return frame.Logoutf(frame.CodeInternal, "the venue could not write event %d.%d: %s", r.Seq, r.Index, err)
	}
	s.staged = frame.Finish(staged, len(s.staged))
	return nil
}

// complete says that every record up to the last of a command has been offered,
// which is when the link's commands among them can be acknowledged.
func (s *eventStream) complete(last message.Seq) {
	if last >= s.next.Seq {
		s.next = frame.AfterCommand(last)
	}
	if s.number > s.acked {
		s.staged, s.acked = frame.Ack{Number: s.number, Seq: last}.Append(s.staged), s.number
	}
}

func (c *connection) sendStaged() {
	c.send(c.events.staged)
	c.events.staged = reuse(c.events.staged)
}

func (c *connection) sendStagedNow() {
	c.sendNow(c.events.staged)
	c.events.staged = reuse(c.events.staged)
}
