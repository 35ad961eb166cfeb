package native

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tenor/tenor/internal/gateway/view"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

func codeOf(m message.Message) byte { return m.Append(nil)[0] }

var (
	codeUserSet         = codeOf(new(message.UserSet))
	codeUserRemoved     = codeOf(new(message.UserRemoved))
	codeSoftwareSet     = codeOf(new(message.SoftwareSet))
	codeMessageLimitSet = codeOf(new(message.MessageLimitSet))
)

// directConnections is how many sockets the hub writes to itself, one after another.
// A batch that concerns more is left to their writers, which work side by side.
const directConnections = 4

// hub is the server's one listener on the node. It hands each record to the live
// connections that might want it, and each batch to their outboxes in one piece.
// It never waits for a socket.
//
// Its indexes only save work: what a connection gets is for its viewer to say.
type hub struct {
	limits    limits
	shares    shares
	published atomic.Uint64 // the seq up to which every live connection has been served
	changed   wait.Bell     // rings after a batch with events, if there is any subscriber

	mutex    sync.Mutex
	advanced sync.Cond
	history  history
	byUser   map[message.User][]*connection // all that have given their secret
	live     recipients
	tapes    map[message.Market]*tape

	// These last for one batch.
	touched []*connection
	record  venue.Record
	trade   []byte
}

func newHub(historyBytes int) *hub {
	h := &hub{
		limits: limits{firms: map[message.Participant]*firmLimit{}}, changed: wait.NewBell(), history: history{ring: make([]byte, historyBytes)},
		byUser: map[message.User][]*connection{}, tapes: map[message.Market]*tape{},
	}
	h.advanced.L = &h.mutex
	return h
}

func (h *hub) listen(n *node.Node) (after message.Seq, stop func()) {
	n.OnWork(h.shares.charge)
	// Held so that the first batch waits until the hub knows where it starts.
	h.mutex.Lock()
	defer h.mutex.Unlock()
	after, stop = n.ListenWithPast(h.publish, func(after, last message.Seq, events []byte) {
		if h.history.isUnused() {
			h.history.start.seq = after
		}
		h.history.add(last, events)
	})
	if h.history.isUnused() {
		h.history.start.seq = after
	}
	h.published.Store(uint64(after))
	return after, stop
}

func (h *hub) lastPublished() message.Seq { return message.Seq(h.published.Load()) }

// awaitPublished waits for a batch that the venue has already applied.
func (h *hub) awaitPublished(ctx context.Context, seq message.Seq) error {
	if h.lastPublished() >= seq {
		return nil
	}
	defer context.AfterFunc(ctx, func() {
		h.mutex.Lock()
		defer h.mutex.Unlock()
		h.advanced.Broadcast()
	})()
	h.mutex.Lock()
	defer h.mutex.Unlock()
	for h.lastPublished() < seq && ctx.Err() == nil {
		h.advanced.Wait()
	}
	return ctx.Err()
}

func (h *hub) add(c *connection) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.byUser[c.login.User] = append(h.byUser[c.login.User], c)
}

func (h *hub) remove(c *connection) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if others := without(h.byUser[c.login.User], c); len(others) > 0 {
		h.byUser[c.login.User] = others
	} else {
		delete(h.byUser, c.login.User)
	}
	h.live.remove(c)
	h.leaveTapes(c)
	h.changed.Ring() // so that the depth service lets go of it
}

func without(list []*connection, c *connection) []*connection {
	return slices.DeleteFunc(list, func(other *connection) bool { return other == c })
}

// recallOrJoin makes a connection live if it lacks nothing. If it does, it
// returns what history.recall does.
func (h *hub) recallOrJoin(c *connection, b []byte) (events []byte, last message.Seq, joined bool) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if from := c.events.next.Seq; from <= h.lastPublished() {
		events, last = h.history.recall(b, from)
		return events, last, false
	}
	// The link's earlier commands need acknowledging even if their events were not asked for.
	c.events.number = max(c.events.number, c.link.Last)
	c.events.complete(h.lastPublished())
	c.sendStaged()
	h.live.add(c)
	c.joined.Ring()
	return b, 0, true
}

// publish returns an error, which stops the node, only for an event that the venue
// wrote and cannot be read.
func (h *hub) publish(last message.Seq, events []byte) error {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.history.add(last, events)
	for h.record = range venue.Records(events) {
		if err := h.route(&h.record); err != nil {
			return err
		}
	}
	for _, c := range h.touched {
		h.endBatch(c, last)
	}
	clear(h.touched)
	h.touched, h.record = h.touched[:0], venue.Record{}
	if len(h.tapes) > 0 && len(events) > 0 {
		h.sendTapes()
		h.changed.Ring()
	}
	h.published.Store(uint64(last))
	h.advanced.Broadcast()
	return nil
}

func (h *hub) route(r *venue.Record) error {
	if r.Audience.Flags&venue.Public != 0 {
		h.offer(h.live.all, r)
	} else {
		h.offer(h.live.operators, r)
		h.offer(h.live.byFirm.at(int(r.Audience.First)), r)
		h.offer(h.live.byFirm.at(int(r.Audience.Second)), r)
		h.offer(h.live.byLink.at(int(r.Origin.Link)), r)
	}
	switch code := r.Event[0]; {
	case r.Audience.Flags&venue.Tape != 0 && len(h.tapes) > 0:
		trade, market, err := view.AppendTape(h.trade[:0], r)
		h.trade = trade
		h.tapes[market].stage(r.Stamp, trade)
		return err
	case code == codeUserSet || code == codeUserRemoved || code == codeMessageLimitSet || code == codeSoftwareSet:
		return h.obey(r)
	}
	return nil
}

func (h *hub) offer(connections []*connection, r *venue.Record) {
	for _, c := range connections {
		s := &c.events
		if !s.touched {
			s.touched, h.touched = true, append(h.touched, c)
		}
		if s.overflowed = s.overflowed || c.outbox.isTooMuch(len(s.staged)); s.overflowed {
			continue
		}
		if err := s.take(r); err != nil {
			c.cutOff(err)
		}
	}
}

// endBatch sends a connection its share of a batch. If that is too much for an
// outbox, the reader is not at fault: it goes back to catching up, at its own pace.
func (h *hub) endBatch(c *connection, last message.Seq) {
	s := &c.events
	overflowed := s.overflowed
	s.touched, s.overflowed = false, false
	if !overflowed {
		s.complete(last)
	}
	if len(h.touched) <= directConnections {
		c.sendStagedNow()
	} else {
		c.sendStaged()
	}
	if overflowed {
		h.live.remove(c)
		c.fellBehind.Ring()
	}
}

// obey acts on the events that concern the gateway itself.
func (h *hub) obey(r *venue.Record) error {
	event, err := message.DecodeEvent(r.Event)
	switch e := event.(type) {
	case *message.UserSet:
		h.dismiss(e.User, r.Seq)
	case *message.UserRemoved:
		h.dismiss(e.User, r.Seq)
	case *message.SoftwareSet:
		if e.Blocked {
			h.block(e.Software)
		}
	case *message.MessageLimitSet:
		h.limits.set(e.Participant, e.PerSecond, r.Seq)
	}
	return err
}

func (h *hub) block(software message.Label) {
	for _, connections := range h.byUser {
		for _, c := range connections {
			if c.login.Software == software {
				c.cutOff(errSoftwareBlocked)
			}
		}
	}
}

// dismiss ends a user's connections at the command that changed its rights.
func (h *hub) dismiss(user message.User, at message.Seq) {
	for _, c := range h.byUser[user] {
		if c.live.Load() && !c.events.overflowed {
			c.events.complete(at)
			c.sendStaged()
		}
		c.cutOff(errUserChanged)
	}
}
