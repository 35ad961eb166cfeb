package client

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

const (
	defaultAddress = "127.0.0.1:7400"
	defaultLink    = "default"
	defaultWindow  = 16384
)

// Config says where and how to log in. Only User and Secret are needed.
//
// The three callbacks may be nil. They run one at a time, in order, on the
// goroutine that reads from the venue, and may start before Dial returns. Nothing
// is acknowledged while one runs, so they must not call Wait, Do, Subscribe or
// Close, nor Send if the window could be full.
type Config struct {
	// Address is the venue's host and port, by default 127.0.0.1:7400. For a
	// cluster it lists every node's, with commas between.
	Address string
	User    message.User
	Secret  string
	// Link names the series in which the commands are numbered, by default
	// "default". A link has one client at a time: a new one displaces the old.
	Link message.Label
	// Software names the program. Some markets take commands only from one that
	// the operator has registered.
	Software message.Label
	// TLS is nil for plain TCP.
	TLS *tls.Config
	// Dial makes each connection, as through a proxy. It must return when its context
	// ends, and is called from many goroutines. By default it is a net.Dialer's.
	Dial func(ctx context.Context, network, address string) (net.Conn, error)
	// CancelOnDisconnect has the venue cancel the link's orders whenever a
	// connection ends, even if the client then reconnects. If the venue is what
	// went away, as in a failover, the client has a few seconds to come back.
	CancelOnDisconnect bool
	// NoResend is for a program that would rather decide again than have a command carried
	// out late. After a reconnection the client forgets the commands that the venue has not
	// had, and their numbers are used again: Last says where they begin. Such a program
	// uses Send and not Do, and sends nothing from when OnConnection gets a cause until it gets nil.
	NoResend bool
	// From is where events start. The zero Position is now.
	From Position
	// Window is how many commands may await acknowledgement, by default 16,384.
	Window int

	// OnEvent gets each event that the user may see, once.
	OnEvent func(Event)
	// OnMarketData gets what Subscribe asked for.
	OnMarketData func(MarketData)
	// OnConnection gets the cause when the connection is lost, about once a second
	// while attempts to regain it fail, and nil when it is back.
	OnConnection func(error)
}

func (c Config) withDefaults() Config {
	c.Address, c.Link, c.Window = cmp.Or(c.Address, defaultAddress), cmp.Or(c.Link, defaultLink), cmp.Or(c.Window, defaultWindow)
	return c
}

func (c Config) check() error {
	switch {
	case c.Secret == "":
		return errors.New("a secret is needed")
	case len(c.Secret) > message.MaxNoteBytes:
		return fmt.Errorf("a secret is at most %d bytes long", message.MaxNoteBytes)
	case c.Window < 0:
		return fmt.Errorf("a window cannot hold %d commands", c.Window)
	case c.From.Seq == 0 && c.From.Index != 0:
		return errors.New("a position with an index needs a seq")
	}
	return (&message.Connect{LinkName: message.LinkName{User: c.User, Link: c.Link}}).Check()
}

// Position is a place in the venue's events: the first that is wanted. It holds
// good across restarts, so a program can store one and resume from it.
type Position struct {
	Seq   message.Seq
	Index uint32
}

// Beginning is the position of the venue's first event.
func Beginning() Position { return Position{Seq: 1} }

// After returns the position that follows an event.
func After(stamp message.Stamp) Position { return Position(frame.AfterEvent(stamp)) }

// Event is the user's copy of an event.
type Event struct {
	message.Stamp
	// Number is that of the link's command that caused the event, or else 0.
	Number message.Number
	Event  message.Event
}
