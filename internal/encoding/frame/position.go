package frame

import "github.com/tenor/tenor/message"

// Position is a place in the venue's events: the first one that a reader lacks.
// In a login, the zero Position asks for events from now on.
type Position struct {
	Seq   message.Seq
	Index uint32
}

// AfterEvent is the position of a reader that has an event and all before it.
func AfterEvent(stamp message.Stamp) Position { return Position{stamp.Seq, stamp.Index + 1} }

// AfterCommand is the position of a reader that has all events up to a command's last.
func AfterCommand(seq message.Seq) Position { return Position{Seq: seq + 1} }

// Passed reports whether an event lies before the position.
func (p Position) Passed(stamp message.Stamp) bool {
	return stamp.Seq < p.Seq || stamp.Seq == p.Seq && stamp.Index < p.Index
}

// Seen returns the last command of which the reader knows.
func (p Position) Seen() message.Seq {
	if p.Index == 0 && p.Seq > 0 {
		return p.Seq - 1
	}
	return p.Seq
}
