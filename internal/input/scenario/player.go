package scenario

import (
	"cmp"
	"fmt"
	"io"

	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Player sends scenarios to a node, at the times that they give.
type Player struct {
	node   *node.Node
	sender *node.Sender
	times  node.GivenTimes
	now    unit.Time
}

// NewPlayer starts at the time of the journal's last command.
func NewPlayer(n *node.Node, times node.GivenTimes) *Player {
	return &Player{n, n.NewSender(), times, n.LastTime()}
}

// Play sends one scenario. If a line cannot be read, those before it are still sent.
func (p *Player) Play(name string, source io.Reader) error {
	err := read(name, source, new(message.Decoder).Parse, p.send, p.sender.Flush)
	if stopped := p.sender.Flush(); stopped != nil {
		return stopped // the venue's failure, which is no line's fault
	}
	return cmp.Or(p.hearOut(), err)
}

// hearOut sends the ticks that a live venue would, until a mass ending has given all its events.
func (p *Player) hearOut() error {
	for {
		var more bool
		err := cmp.Or(p.node.Drain(), p.node.Inspect(func(v *venue.Venue, _ message.Seq) { more = v.HasUntold() }))
		if err != nil || !more {
			return err
		}
		if err := cmp.Or(p.send(Line{Command: &message.Tick{}}), p.sender.Flush()); err != nil {
			return err
		}
	}
}

func (p *Player) send(line Line) error {
	at := line.Time.Or(p.now)
	if at < p.now {
		return fmt.Errorf("time runs backwards: %s is before %s, the time of the command before", at, p.now)
	}
	if err := p.times.Check(at); err != nil {
		return err
	}
	if err := p.node.Prepare(line.Command); err != nil {
		return err
	}
	p.now = at
	return p.sender.Add(at, message.Origin{}, line.Command)
}
