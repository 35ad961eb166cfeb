package fix

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/quickfixgo/quickfix"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// catchUpTimeout is how long a Logon's answer waits for the events that were missed.
const catchUpTimeout = 2 * time.Second

// session joins one FIX connection to one link.
//
// Three writes, each atomic, keep the two in step through a crash at any point:
//
//   - A request is synced, with its MsgSeqNum and the number that its command will
//     have on the link, before the command is sent. The next login tells which
//     numbers the venue has had, and requests beyond them are refused.
//   - An event's reports go into the outbox with the records that it changes and the
//     position after it. If that write is lost, the venue sends the event again.
//   - A report leaves the outbox in the write that gives it a MsgSeqNum, which is
//     synced before the peer is sent it. From then on the peer can have it resent.
type session struct {
	identity
	gateway     *Gateway
	logon       *logon
	log         *slog.Logger
	shelf       shelf
	venue       *client.Client
	dialledFrom client.Position
	store       *messageStore
	engine      *engine
	waiting     *backlog
	answered    bool           // the peer has been sent something
	numbered    message.Number // the link's last command, counting any that could not be sent

	life     context.Context
	end      context.CancelCauseFunc
	opened   chan struct{} // closed once events can be reported
	released chan struct{}
	helpers  sync.WaitGroup
	sending  atomic.Pointer[outgoing]
	listing  atomic.Bool
	stalled  atomic.Bool // an event went unrecorded, so no later one may be recorded

	mutex    sync.Mutex // held from the start of a turn until its reports have their numbers
	progress progress
	feed     feed
}

// progress is how far a session has come.
type progress struct {
	Position client.Position
	Answered message.Number // requests before it have been forgotten
	Entries  uint64         // how many ids have been given to orders
	Reports  uint64         // how many have entered the outbox
	// FirstSeqNum is that of the Logon with which the records begin, until a reset.
	FirstSeqNum int
	Today       unit.Date `json:",omitempty"` // of the last event
}

type outgoing struct {
	key     key
	message *quickfix.Message
}

func newSession(g *Gateway, l *logon, log *slog.Logger) *session {
	s := &session{
		identity: l.identity, gateway: g, logon: l, log: log, shelf: shelf{g.db, l.String()},
		opened: make(chan struct{}), released: make(chan struct{}), feed: newFeed(), waiting: newBacklog(),
	}
	s.life, s.end = context.WithCancelCause(g.life)
	return s
}

// run returns why the session ended.
func (s *session) run(conn net.Conn, peer *bufio.Reader) error {
	err := s.restore()
	if err == nil {
		s.engine, err = startEngine(s)
	}
	if err != nil {
		s.end(err)
		return errors.Join(err, s.venue.Close())
	}
	// What was missed takes its numbers before the Logon's answer, and is had by resend.
	// A reset would wipe it, so then it waits for the answer. So it does if the Logon's
	// number is too low, since the peer's next step is likely to be a reset.
	if !s.logon.resets() && s.logon.seqNum() >= s.store.NextTargetMsgSeqNum() {
		s.open()
		ctx, cancel := context.WithTimeout(s.life, catchUpTimeout)
		_ = s.venue.Wait(ctx, s.venue.Last()) // the rest follows the answer
		cancel()
	}
	s.relay(conn, peer)
	s.helpers.Wait()
	return errors.Join(context.Cause(s.life), quickfix.UnregisterSession(s.engine.id))
}

func (s *session) restore() (err error) {
	if s.store, err = openMessageStore(s.shelf, func() error { return s.waiting.awaitRoom(s.life) }); err != nil {
		return err
	}
	t := &turn{change: s.shelf.begin(), session: s}
	s.progress = loadOr(t.change, tableProgress.key(), progress{})
	switch start := (client.Position{}); {
	case s.progress.Position == start:
		// If earlier records were lost, this steers clear of the ids that they gave.
		s.progress.Position, s.progress.Entries = s.venue.Position(), uint64(s.venue.Position().Seq)
		s.progress.Answered, s.progress.FirstSeqNum = s.venue.Last(), s.logon.seqNum()
	case s.dialledFrom == start:
		t.note(errors.New("another connection began the session at the same moment"))
	}
	s.numbered = s.venue.Last()
	each(t.change, tableRequests, numbered(tableRequests, s.numbered+1), func(k key, r *request) {
		t.refuse(r, refusal{message.ReasonNotAvailable, "the request did not reach the venue, and will not be carried out"})
		t.remove(k)
	})
	if s.logon.resets() {
		s.progress.FirstSeqNum = 0
		t.forgetFinishedOrders()
		t.forgetOldTrades()
	}
	save(t.change, tableProgress.key(), s.progress)
	return t.commit(pebble.Sync)
}

// open sends what the outbox holds, and lets events through.
func (s *session) open() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	c := s.shelf.begin()
	each(c, tableOutbox, tableOutbox.key(), func(k key, b *body) { c.note(s.transmit(k, *b)) })
	s.fail(c.commit(pebble.NoSync))
	close(s.opened)
}

func (s *session) fail(err error) {
	if err != nil {
		s.stalled.Store(true)
		s.end(fmt.Errorf("the gateway cannot keep its records: %w", err))
	}
}

func (s *session) transmit(from key, b body) error {
	out := &outgoing{from, b.build()}
	s.sending.Store(out)
	return quickfix.SendToTarget(out.message, s.engine.id)
}

// turn is the handling of one request or one event.
type turn struct {
	*change
	session *session
	event   client.Event // zero for a request
	request *request     // the one that caused the event, if any did
	reports []body
}

func (t *turn) send(b body) {
	t.session.progress.Reports++
	if !b.Type.isPassing() {
		save(t.change, numbered(tableOutbox, t.session.progress.Reports), b)
	}
	t.reports = append(t.reports, b)
}

// take makes one turn, and reports whether it is recorded.
func (s *session) take(options *pebble.WriteOptions, work func(*turn)) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.stalled.Load() {
		return false
	}
	t, before := &turn{change: s.shelf.begin(), session: s}, s.progress.Reports
	work(t)
	save(t.change, tableProgress.key(), s.progress)
	err := t.commit(options)
	for at := 0; at < len(t.reports) && err == nil; at++ {
		err = s.transmit(numbered(tableOutbox, before+uint64(at)+1), t.reports[at])
	}
	s.fail(err)
	return err == nil
}

func (s *session) isOpen() bool {
	select {
	case <-s.opened:
		return true
	default:
		return false
	}
}

func comparePositions(a, b client.Position) int {
	return cmp.Or(cmp.Compare(a.Seq, b.Seq), cmp.Compare(a.Index, b.Index))
}

// advance reports whether a position is new. After a takeover, the older connection may have passed it.
func (s *session) advance(to client.Position) bool {
	isNew := comparePositions(to, s.progress.Position) > 0
	if isNew {
		s.progress.Position = to
	}
	return isNew
}

func (s *session) onEvent(e client.Event) {
	select {
	case <-s.opened:
	case <-s.life.Done():
	}
	if !s.isOpen() {
		s.stalled.Store(true)
		return
	}
	s.take(pebble.NoSync, func(t *turn) {
		if s.advance(client.After(e.Stamp)) {
			t.report(e)
		}
	})
}

func (s *session) closeLink() {
	if err := s.venue.Close(); err != nil {
		s.log.Warn("the next Logon will settle the session's last requests", "cause", err)
	}
	s.take(pebble.Sync, func(*turn) { s.advance(s.venue.Position()) })
}
