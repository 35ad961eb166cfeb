package fix

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/tenor/tenor/internal/gateway/fix/session"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/message"
)

const (
	tickEvery = 50 * time.Millisecond
	// logoutWait is how long each step of an ending may wait for the peer or the disk.
	logoutWait = 2 * time.Second
)

var (
	errStopping  = errors.New("the gateway is stopping")
	errDisplaced = errors.New("the session has logged on from another connection")
	errScheduled = errors.New("the session is reset on schedule: log on again with MsgSeqNum (34) 1")
)

// connection joins one FIX connection to one link of the venue.
//
// One lock covers its session, its records and its link, and is never held while waiting. Three
// rules keep the peer and the venue in step through a crash at any point:
//
//   - No message goes to the peer before its number, and the records that it speaks of, are synced.
//   - No command goes to the venue before its request is synced, unless its events will name the request.
//   - An event's reports are written with the position after it. If they are lost, the venue sends it again.
type connection struct {
	identity
	gateway *Gateway
	logon   *logon
	log     *slog.Logger
	conn    net.Conn
	dialect dialect
	idBase  message.ID

	life     context.Context
	end      context.CancelCauseFunc
	hurried  chan struct{} // closed when another connection waits for the session
	hurry    func()
	released chan struct{}
	due      wait.Bell // for the writer
	errands  chan func()

	mutex sync.Mutex
	// moved is signalled whenever something that is waited for may have happened.
	moved sync.Cond
	*records
	machine *session.Machine
	now     time.Time
	output  output
	link    link
	venue   venueState
	feed    feed
	books   knownBooks
	live    map[message.ID]*order
	idOf    map[message.OrderNumber]message.ID // of live orders
	names   nameFilter
	taker   taker
	scratch fields
	isHeld  bool // the reader waits for room, so the peer's silence means nothing
}

func newConnection(g *Gateway, l *logon, conn net.Conn, log *slog.Logger) *connection {
	c := &connection{
		identity: l.identity, gateway: g, logon: l, log: log, conn: conn, idBase: l.idBase(),
		hurried: make(chan struct{}), released: make(chan struct{}), due: wait.NewBell(), errands: make(chan func(), maxWatches),
		feed: newFeed(), scratch: make(fields, usualReportFields), live: map[message.ID]*order{}, idOf: map[message.OrderNumber]message.ID{},
	}
	c.moved.L = &c.mutex
	c.life, c.end = context.WithCancelCause(g.life)
	c.hurry = sync.OnceFunc(func() {
		close(c.hurried)
		time.AfterFunc(logoutWait/2, func() { _ = conn.Close() })
	})
	return c
}

// turn is the handling of one request, event or tick, under the connection's lock.
type turn struct {
	*connection
	stamp   message.Stamp // zero unless there is an event
	request *request      // the one in hand, or the one that caused the event
	silent  bool          // it only rebuilds records
}

func (c *connection) lock() {
	c.mutex.Lock()
	c.now = c.gateway.config.clock()
}

func (c *connection) unlock() {
	if c.records != nil && c.err != nil {
		c.end(fmt.Errorf("the gateway cannot keep its records: %w", c.err))
	}
	c.mutex.Unlock()
}

func (c *connection) take(work func(*turn)) {
	c.lock()
	defer c.unlock()
	work(&turn{connection: c})
}

// await lets go of the lock until a condition holds, or a channel is closed, or some time has passed.
func (c *connection) await(limit time.Duration, unless <-chan struct{}, holds func() bool) bool {
	for deadline := time.Now().Add(limit); !holds() && time.Now().Before(deadline); c.moved.Wait() {
		select {
		case <-unless:
			return false
		default:
		}
	}
	return holds()
}

// send numbers a report, or keeps it for the next Logon.
func (t *turn) send(b body) {
	if t.silent {
		return
	}
	t.progress.Reports++
	switch {
	case t.machine.CanSend():
		t.transmit(b)
	case !isPassing(b.Type):
		t.create(numbered(tableOutbox, t.progress.Reports), &waitingReport{b})
	}
}

func (c *connection) transmit(b body) {
	if b, hasForm := c.dialect.form(b); hasForm {
		c.machine.Send(b, !isPassing(b.Type), c.now)
	}
}

// run serves a connection whose link is up, and returns why it ended.
func (c *connection) run(input *tagvalue.Scanner) error {
	var helpers, writer sync.WaitGroup
	ticking, stopTicking := context.WithCancel(context.Background())
	helpers.Go(func() { c.keepTime(ticking) })
	helpers.Go(c.runErrands)
	writer.Go(c.write)
	read := make(chan error, 1)
	c.take((*turn).open)
	helpers.Go(func() { read <- c.read(input) })
	select {
	case <-c.life.Done():
	case <-c.link.client.Done():
		c.end(c.link.client.Err())
	}
	c.logOut()
	c.due.Ring()
	// A peer that reads slowly must not keep the gateway from stopping. It gets the rest by resend.
	spare := context.AfterFunc(c.gateway.life, func() {
		time.AfterFunc(c.gateway.config.writePatience, func() { _ = c.conn.Close() })
	})
	writer.Wait()
	spare()
	delivered := c.linger(read)
	_ = c.conn.Close()
	stopTicking()
	helpers.Wait()
	c.take(func(t *turn) {
		if delivered {
			t.machine.Delivered()
		}
		t.apply(pebble.Sync)
	})
	return context.Cause(c.life)
}

// open answers the Logon, once the session has heard of what it missed.
func (t *turn) open() {
	if err := t.catchUp(); err != nil {
		t.end(err)
		t.machine.Disconnected()
		return
	}
	t.now = t.gateway.config.clock()
	t.machine.Logon(t.logon.Message, t.now)
	t.tellHalts()
}

// logOut lets the link go first, so that its last reports come before the Logout.
func (c *connection) logOut() {
	c.take(func(t *turn) {
		t.machine.Drain()
		t.await(logoutWait, nil, func() bool { return len(t.link.ready) == 0 })
		t.link.isClosed = true
	})
	if err := c.link.client.Close(); err != nil {
		c.log.Warn("the next Logon will settle the session's last requests", "cause", err)
	}
	c.take(func(t *turn) {
		t.advance(t.link.client.Position())
		t.abandon()
		t.machine.LogOut(context.Cause(t.life).Error(), t.now)
		t.await(logoutWait, t.hurried, t.machine.IsOver)
		t.output.isClosed = true
	})
}

func (c *connection) keepTime(ctx context.Context) {
	ticker := time.NewTicker(tickEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			c.take((*turn).tick)
		}
	}
}

func (t *turn) tick() {
	t.moved.Broadcast()
	if !t.machine.IsOpen() {
		return
	}
	if t.isHeld {
		t.machine.Excuse(t.now)
	}
	t.machine.Tick(t.now)
	t.expire()
	t.advance(t.link.client.Position())
	if t.gateway.config.ResetAt.hasPassed(t.progress.Began, t.now) {
		t.end(errScheduled)
	}
	if t.sweep(); len(t.changed) > 0 {
		t.flush()
	}
}
