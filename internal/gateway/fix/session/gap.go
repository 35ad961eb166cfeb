package session

import (
	"time"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

const (
	// maxHeldBytes bounds what waits beyond a gap. Messages over it are asked for again later.
	maxHeldBytes = 16 << 20
	// heldOverhead stands for the memory of a message beyond its text.
	heldOverhead = 256
)

// gap is the peer's messages that have come before their turn.
type gap struct {
	held         map[SeqNum]*tagvalue.Message // nil for one that needs only counting
	bytes        int
	highest      SeqNum
	askedThrough SeqNum // the ResendRequest that is being answered covers this much
	reached      SeqNum
	movedAt      time.Time
}

func weightOf(in *tagvalue.Message) int {
	if in == nil {
		return heldOverhead
	}
	return heldOverhead + in.Size
}

func (g *gap) hold(seq SeqNum, in *tagvalue.Message) {
	g.highest = max(g.highest, seq)
	if _, known := g.held[seq]; known || g.bytes+weightOf(in) > maxHeldBytes && in != nil || g.bytes > 2*maxHeldBytes {
		return
	}
	if g.held == nil {
		g.held = map[SeqNum]*tagvalue.Message{}
	}
	if in != nil {
		in.Keep()
	}
	g.held[seq] = in
	g.bytes += weightOf(in)
}

func (g *gap) take(seq SeqNum) (in *tagvalue.Message, found bool) {
	if in, found = g.held[seq]; found {
		delete(g.held, seq)
		g.bytes -= weightOf(in)
	}
	return in, found
}

// fillGap handles the held messages whose turn has come.
func (m *Machine) fillGap() {
	g, n := &m.gap, m.numbers
	if g.highest == 0 {
		return
	}
	for in, found := g.take(n.NextIn); found && m.state == open; in, found = g.take(n.NextIn) {
		if in == nil {
			n.NextIn++
		} else {
			m.handle(in)
		}
	}
	if n.NextIn > g.highest {
		*g = gap{}
		return
	}
	if n.NextIn > g.reached {
		g.reached, g.movedAt = n.NextIn, m.now
	}
	m.askForGap()
}

// askForGap asks for everything from the first missing message on, unless that is being answered.
func (m *Machine) askForGap() {
	if g := &m.gap; g.askedThrough < m.numbers.NextIn {
		g.askedThrough, g.movedAt = g.highest, m.now
		m.sendAdmin(tagvalue.ResendRequest, tagvalue.Fields{tag.BeginSeqNo: m.numbers.NextIn.String(), tag.EndSeqNo: "0"})
	}
}

// askAgain is for an answer that has stopped short, as when one of its messages was garbled.
func (m *Machine) askAgain() {
	if g := &m.gap; g.highest != 0 && m.now.Sub(g.movedAt) >= m.pulse.interval {
		g.askedThrough = 0
		m.askForGap()
	}
}
