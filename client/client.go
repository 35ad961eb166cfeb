// Package client connects a Go program to a Tenor venue, over the native
// protocol of docs/protocol.md.
//
// Each command is applied exactly once, and each event is delivered once and in
// order, through lost connections, restarts of the venue and changes of leader.
//
// [Dial] logs in. [Client.Do] sends a command and returns its events, and [Client.Send]
// sends without waiting. [Config].OnEvent gets every event, such as the fill of a
// resting order. A [Client] reconnects by itself. To miss nothing while the program
// is not running, store [Client.Position] and give it to the next Dial as [Config].From.
// Commands do not outlive the program: [Client.Last] tells the next how many were applied.
//
// A venue may be of a later release. The client then skips the events and fields that
// it does not know, and gives a value of a choice that it does not know as a number.
package client

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

// closeTimeout is how long Close waits for the venue's last answers.
const closeTimeout = 2 * time.Second

// Client is a user's link to a venue. It is safe for use by many goroutines.
//
// It outlives its connections. One goroutine reads from the current connection
// and, when that breaks, makes the next, resends what the venue lacks and asks for
// the events after the last it had. It gives up only on Close, or on a Logout
// that does not allow a retry.
type Client struct {
	config Config
	token  uint64
	life   context.Context
	end    context.CancelCauseFunc
	done   chan struct{}

	// These belong to the reading goroutine.
	next  frame.Position
	nodes nodes

	// collecting is len(answers), for the reading goroutine to see without the lock.
	collecting atomic.Int64

	mutex         sync.Mutex
	connection    *connection // nil between connections
	window        window
	acknowledged  message.Number
	position      frame.Position
	epoch         message.Epoch
	progress      chan struct{} // closed at the next acknowledgement; nil if nobody waits
	answers       map[message.Number][]Event
	subscriptions map[frame.Topic]*subscription
	recaps        []chan recapAnswer // that the connection has yet to answer, in order
	closing       bool
}

// Dial logs in. It tries each address once, but keeps on for up to ten seconds if
// it finds a cluster that is choosing a leader. ctx bounds that, and has no effect
// on the client that it returns.
func Dial(ctx context.Context, config Config) (*Client, error) {
	config = config.withDefaults()
	if err := config.check(); err != nil {
		return nil, err
	}
	nodes, err := parseNodes(config.Address, config.TLS != nil)
	if err != nil {
		return nil, err
	}
	c := &Client{
		config: config, nodes: nodes, token: newToken(), done: make(chan struct{}), next: frame.Position(config.From),
		answers: map[message.Number][]Event{}, subscriptions: map[frame.Topic]*subscription{},
	}
	first, err := c.connect(ctx, false)
	if err != nil {
		return nil, err
	}
	c.life, c.end = context.WithCancelCause(context.Background())
	go c.run(first)
	return c, nil
}

func newToken() uint64 {
	var token [8]byte
	_, _ = rand.Read(token[:]) // it never fails
	return binary.LittleEndian.Uint64(token[:])
}

// Send checks a command, queues it and returns its number, without waiting for
// the venue. It blocks while the window is full, and keeps nothing of command.
func (c *Client) Send(command message.Command) (message.Number, error) {
	return c.send(context.Background(), command, false)
}

func (c *Client) send(ctx context.Context, command message.Command, collect bool) (message.Number, error) {
	if err := check(command); err != nil {
		return 0, err
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for c.window.full(c.config.Window) {
		if err := c.awaitProgress(ctx); err != nil {
			return 0, err
		}
	}
	if err := c.refusesWork(); err != nil {
		return 0, err
	}
	number, err := c.window.add(command)
	if err != nil {
		return 0, err
	}
	if collect {
		c.answers[number] = nil
		c.collecting.Add(1)
	}
	c.transmit()
	return number, nil
}

func (c *Client) refusesWork() error {
	if c.life.Err() != nil {
		return context.Cause(c.life)
	}
	if c.closing {
		return ErrClosed
	}
	return nil
}

// Wait returns nil once command n is acknowledged: it is durable, and its events
// have been delivered. After an error the command may or may not be applied.
func (c *Client) Wait(ctx context.Context, n message.Number) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if n > c.window.last {
		return fmt.Errorf("command %d has not been sent: the last is %d", n, c.window.last)
	}
	for c.acknowledged < n {
		if err := c.awaitProgress(ctx); err != nil && c.acknowledged < n {
			return err
		}
	}
	return nil
}

// awaitProgress lets go of the lock until the next acknowledgement.
func (c *Client) awaitProgress(ctx context.Context) error {
	if c.progress == nil {
		c.progress = make(chan struct{})
	}
	progress := c.progress
	c.mutex.Unlock()
	defer c.mutex.Lock()
	return c.await(ctx, progress)
}

func (c *Client) await(ctx context.Context, signal <-chan struct{}) error {
	select {
	case <-signal:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-c.done:
		return c.Err()
	}
}

// Do sends a command, waits for it, and returns the events that it caused, which
// OnEvent gets too. A refusal is a *message.Rejected among them, not an error. If
// ctx ends first, the command may still be applied.
func (c *Client) Do(ctx context.Context, command message.Command) ([]Event, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	} else if c.config.NoResend {
		return nil, errors.New("with NoResend a command's number may pass to another, so use Send")
	}
	number, err := c.send(ctx, command, true)
	if err != nil {
		return nil, err
	}
	err = c.Wait(ctx, number)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	events := c.answers[number]
	delete(c.answers, number)
	c.collecting.Add(-1)
	if err != nil {
		return nil, err
	}
	return events, nil
}

// Last returns the number of the link's last command. Straight after Dial, that
// is the last that the venue applied for any earlier client.
func (c *Client) Last() message.Number {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.window.last
}

// Position returns a position before which every event has been delivered. It
// advances with heartbeats too, and is exact once Done is closed.
func (c *Client) Position() Position {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return Position(c.position)
}

// Epoch returns the venue's, which is zero unless its history has been cut short. Sequence
// numbers are used again then, so a stored Position is good only in the epoch that gave it.
func (c *Client) Epoch() message.Epoch {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.epoch
}

// Close logs out, giving the venue two seconds to answer what has been sent. It
// returns an error if that leaves the fate of some commands unknown.
func (c *Client) Close() error {
	c.mutex.Lock()
	c.closing = true
	if c.connection == nil {
		c.end(ErrClosed)
	} else {
		c.connection.queue(frame.AppendEmpty(nil, frame.TypeGoodbye))
	}
	c.mutex.Unlock()
	timeout := time.AfterFunc(closeTimeout, func() { c.end(ErrClosed) })
	defer timeout.Stop()
	<-c.done
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if w := &c.window; w.count() > 0 {
		return fmt.Errorf("commands %d to %d were not acknowledged, and may or may not be applied: %w", w.applied+1, w.last, c.Err())
	}
	return nil
}

// Done is closed once the client has stopped for good, and its last callback has returned.
func (c *Client) Done() <-chan struct{} { return c.done }

// Err returns why the client stopped, which is ErrClosed or a *Logout. It is nil until then.
func (c *Client) Err() error { return context.Cause(c.life) }
