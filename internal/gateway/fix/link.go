package fix

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

const (
	// maxLoad bounds the commands that wait for an answer, each counted once for every loadBytes of its
	// request. It is well within the client's window, so that Send, which runs under the lock, never waits.
	maxLoad      = 8192
	loadBytes    = 512
	clientWindow = 8 * maxLoad
	// catchUpTimeout is how long a Logon's answer waits for the events that were missed.
	catchUpTimeout = 2 * time.Second
)

var (
	errAway      = errors.New("the venue is away")
	didNotArrive = refusal{message.ReasonNotAvailable, "the request did not reach the venue, and will not be carried out"}
)

// link is the session's requests on their way to the venue. Each is in one of its three lists, in order.
type link struct {
	client *client.Client
	epoch  message.Epoch

	sent  []*request // the first may have been answered
	ready []*request // numbered, and waiting for a sync or for room
	held  []*request // without numbers, while the venue is away

	load     int    // of sent
	serial   uint64 // of the last request
	barrier  uint64 // the sync that every command must wait for
	isAway   bool
	isClosed bool
}

// submit takes a request that has its command.
func (t *turn) submit(r *request) {
	l := &t.link
	l.serial++
	r.serial, r.takenAt = l.serial, t.now
	t.create(r.key(), r)
	if l.isAway {
		t.hold(r)
		return
	}
	if !r.isTraceable {
		l.barrier = t.askForSync()
	}
	t.number(r)
	t.release()
}

func (c *connection) number(r *request) {
	c.progress.Numbered++
	r.Number, r.awaits = c.progress.Numbered, c.link.barrier
	c.link.ready = append(c.link.ready, r)
}

// release sends the commands that need wait no longer.
func (c *connection) release() {
	l := &c.link
	for len(l.ready) > 0 && l.ready[0].awaits <= c.output.synced && l.load < maxLoad && !l.isClosed && c.err == nil {
		r := l.ready[0]
		if _, err := l.client.Send(r.command); err != nil { // the link has ended
			c.end(err)
			l.isClosed = true
			return
		}
		l.sent, l.load = append(l.sent, r), l.load+r.load
		l.ready = dropFirst(l.ready)
	}
}

func dropFirst(list []*request) []*request {
	if list[0] = nil; len(list) == 1 {
		return list[:0]
	}
	return list[1:]
}

// answered forgets the requests before a command whose events have begun, and returns its own, if there is one.
func (t *turn) answered(number message.Number) *request {
	l := &t.link
	t.progress.Answered = number
	for len(l.sent) > 0 && l.sent[0].Number < number {
		t.remove(l.sent[0].key())
		l.load -= l.sent[0].load
		l.sent = dropFirst(l.sent)
	}
	t.release()
	if len(l.sent) > 0 && l.sent[0].Number == number {
		return l.sent[0]
	}
	return nil
}

// settle refuses the stored requests that the venue does not have, and notes any commands that the records do not.
func (t *turn) settle() {
	l, p, last := &t.link, &t.progress, t.link.client.Last()
	each(&t.shelf, tableRequests, func(k key, r *request) {
		r.serial, l.serial, p.Numbered = k.number(), k.number(), max(p.Numbered, r.Number)
		if r.Number != 0 && r.Number <= last {
			l.sent = append(l.sent, r)
		} else {
			t.drop(r, didNotArrive)
		}
	})
	if last > p.Numbered {
		p.Unknown, p.FirstSeqNum = last, t.logon.seqNum()
	}
	p.Numbered = last
}

func (t *turn) drop(r *request, why refusal) {
	t.refuse(r, why)
	t.remove(r.key())
}

// catchUp sends a command that changes nothing, whose answer follows all the events that were missed.
// If those tell of requests that the records lack, no request may be handled before them.
func (t *turn) catchUp() error {
	t.submit(&request{command: &message.GetUsage{Participant: t.firm, Market: checkLink}})
	p := &t.progress
	last := p.Numbered
	t.await(catchUpTimeout, t.life.Done(), func() bool { return p.Answered >= last && !t.link.isAway })
	if !t.await(dialTimeout, t.life.Done(), func() bool { return p.Unknown == 0 || p.Answered > p.Unknown }) {
		return cmp.Or(context.Cause(t.life), errors.New("the venue has not told what became of the session's last requests"))
	}
	return nil
}

// abandon is for a link that has ended. What was sent and not answered is settled at the next Logon.
func (t *turn) abandon() {
	for _, r := range slices.Concat(t.link.ready, t.link.held) {
		t.drop(r, didNotArrive)
	}
	t.link.ready, t.link.held = nil, nil
}

func (c *connection) onEvent(e client.Event) {
	c.lock()
	defer c.unlock()
	c.awaitRoom()
	if c.advance(client.After(e.Stamp)) {
		(&turn{connection: c, stamp: e.Stamp}).report(e)
	}
	if e.Number != 0 && (!c.machine.IsOpen() || c.isHeld) {
		c.moved.Broadcast()
	}
}

func (c *connection) awaitRoom() {
	for c.output.bytes > eventsPauseBytes && c.life.Err() == nil {
		c.moved.Wait()
		c.now = c.gateway.config.clock()
	}
}

// advance reports whether a position is new.
func (c *connection) advance(to client.Position) bool {
	from := c.progress.Position
	isNew := cmp.Or(cmp.Compare(to.Seq, from.Seq), cmp.Compare(to.Index, from.Index)) > 0
	if isNew {
		c.progress.Position = to
	}
	return isNew
}

func (c *connection) onConnection(err error) {
	c.log.Info("the link to the venue changed", "connected", err == nil, "cause", err)
	logout, _ := errors.AsType[*client.Logout](err)
	c.take(func(t *turn) {
		switch {
		case logout != nil && (logout.Code == client.CodeUserChanged || !logout.Retry):
			t.link.isClosed = true
			t.end(err) // after a change, the next Logon is checked against the user's new firms
		case err == nil:
			t.venueIsBack()
		case !t.link.isAway:
			t.venueIsAway()
		}
	})
}
