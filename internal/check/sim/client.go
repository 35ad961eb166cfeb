package sim

import (
	"fmt"
	"slices"
	"time"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
)

const (
	clientCount    = 3
	clientWindow   = 24
	clientPatience = 250 * time.Millisecond
	user           = "desk"
	software       = "simulator"
)

// client sends numbered commands on a link, and remembers what it is told.
//
// It resends all that is unanswered, even where its welcome shows that there is no
// need, and the network doubles and reorders commands too. So nothing but the
// venue's own check of the numbers stands between a resend and a second trade.
type client struct {
	*world
	name    message.LinkName
	connect []byte
	link    message.LinkID // zero before its first welcome
	server  *server        // nil while it looks for the leader
	heardAt time.Duration

	applied message.Number // it has been told that all up to this one were
	pending [][]byte       // the commands after that
	answers map[message.Number]answer
}

type answer struct {
	seq    sequencer.Seq
	events []byte
}

func newClient(w *world, number int) *client {
	c := &client{world: w, name: message.LinkName{User: user, Link: message.Label(fmt.Sprint("client-", number))}, answers: map[message.Number]answer{}}
	c.connect = (&message.Connect{LinkName: c.name, Token: 1, Software: software, CancelOnDisconnect: number == 0}).Append(nil)
	c.act()
	return c
}

func (c *client) act() {
	c.after(c.between(20*time.Millisecond, 120*time.Millisecond), c.act)
	switch {
	case c.server == nil:
		c.logIn()
	case len(c.pending) != 0 && c.now-c.heardAt > clientPatience:
		c.server = nil
	case !c.calm && c.oneIn(150):
		c.hangUp()
	case !c.calm:
		c.sendBurst()
	}
}

// reach has a node's gateway do something, if it leads when the message arrives.
func (c *client) reach(s *server, do func(*leadership)) {
	c.network.carry(func() {
		s.step(func() {
			if s.lead != nil {
				do(s.lead)
			}
		})
	})
}

func (c *client) logIn() {
	s := pick(c.world, c.servers...)
	if s.process != nil && s.replica != nil && s.replica.Status().Leader != 0 {
		s = c.servers[s.replica.Status().Leader-1] // it is redirected
	}
	c.reach(s, func(l *leadership) {
		if link, known := l.logins[c]; known && link == 0 {
			return // its last login is still on its way
		}
		l.logins[c] = 0
		l.add(message.Origin{}, c.connect)
		if c.link != 0 && c.server == nil {
			c.resend(s)
		}
	})
}

func (c *client) hangUp() {
	c.reach(c.server, func(l *leadership) {
		delete(l.logins, c)
		l.add(message.Origin{}, (&message.Disconnect{LinkName: c.name}).Append(nil))
	})
	c.server = nil
}

func (c *client) sendBurst() {
	if len(c.pending) == 0 {
		c.heardAt = c.now
	}
	from := len(c.pending)
	for range min(1+c.random.IntN(10), clientWindow-from) {
		c.pending = append(c.pending, c.nextCommand())
	}
	// With all that went before, since one that overtook them would be ignored.
	if len(c.pending) > from && c.oneIn(2) {
		from = 0
	}
	c.send(c.server, from)
}

func (c *client) nextCommand() []byte {
	if c.oneIn(200) {
		return (&message.Unreadable{Cause: "garbled"}).Append(nil)
	}
	command := c.history.traffic.Next(max(c.calendar.now(), c.history.venueTime()))
	return c.operator.permit(command).Append(nil)
}

func (c *client) resend(s *server) {
	if len(c.pending) != 0 {
		c.Happened["commands resent"]++
		c.send(s, 0)
	}
}

func (c *client) send(s *server, from int) {
	first, commands := c.applied+1+message.Number(from), slices.Clone(c.pending[from:])
	c.reach(s, func(l *leadership) {
		for i, command := range commands {
			if _, loggedIn := l.logins[c]; loggedIn {
				l.add(message.Origin{Link: c.link, Number: first + message.Number(i)}, command)
			}
		}
	})
}

func (c *client) hearWelcome(s *server, link message.LinkID, last message.Number) {
	c.note("%s is welcomed by node %d after command %d", c.name.Link, s.id, last)
	c.server, c.link = s, link
	c.learn(last)
	c.resend(s)
}

func (c *client) hearAnswer(number message.Number, a answer) {
	c.note("%s is told that command %d is seq %d", c.name.Link, number, a.seq)
	if earlier, told := c.answers[number]; told && earlier.seq != a.seq {
		fail(checkOnce, "%s is told that command %d is both seq %d and seq %d", c.name.Link, number, earlier.seq, a.seq)
	}
	c.answers[number] = a
	c.learn(number)
}

func (c *client) learn(applied message.Number) {
	if sent := c.applied + message.Number(len(c.pending)); applied > sent {
		fail(checkOnce, "%s has sent %d commands, and is told that %d were applied", c.name.Link, sent, applied)
	}
	if c.heardAt = c.now; applied > c.applied {
		c.pending, c.applied = c.pending[applied-c.applied:], applied
	}
}
