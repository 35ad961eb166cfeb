package fix

import (
	"cmp"
	"context"
	"errors"
	"net"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/zeebo/xxh3"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/fix/session"
	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
	"github.com/tenor/tenor/message"
)

const (
	checkLink       = "fix-logon"
	defaultSoftware = "tenor-fix"
	dialTimeout     = 15 * time.Second
	// defaultProbeWait is how long a connection has to show that it is alive, when a Logon would reset its session.
	defaultProbeWait = time.Second
)

var errLoggedOn = errors.New("the session is logged on from another connection")

// numberedRefusal is of a Logon that has the right to its session, so may be answered in the session's own numbers.
type numberedRefusal struct {
	error
	seq session.SeqNum
}

func (g *Gateway) serve(conn net.Conn) {
	log := g.config.Logger.With("peer", conn.RemoteAddr())
	_ = conn.SetDeadline(time.Now().Add(defaultPatience))
	keep := context.AfterFunc(g.life, func() { _ = conn.Close() })
	input := new(tagvalue.Scanner)
	l, err := g.readLogon(conn, input)
	if keep(); err != nil {
		log.Info("FIX connection ended without a Logon", "cause", err)
		return
	}
	if err := l.check(g.config.clock()); err != nil {
		g.metrics.refusedLogons.Inc()
		log.Warn("FIX Logon refused", "cause", err)
		g.refuse(conn, l, err.Error(), true)
		return
	}
	c := newConnection(g, l, conn, log.With("user", l.user, "firm", l.firm, "link", l.linkName()))
	defer c.end(nil)
	defer g.release(c)
	if err := c.admit(); err != nil {
		c.refuseLogon(err)
		return
	}
	_ = conn.SetDeadline(time.Time{})
	c.log.Info("FIX session logged on")
	c.log.Info("FIX session ended", "cause", c.run(input))
}

func (c *connection) refuseLogon(err error) {
	g := c.gateway
	g.metrics.refusedLogons.Inc()
	c.log.Warn("FIX Logon refused", "cause", err)
	if numbered, ok := errors.AsType[numberedRefusal](err); ok {
		g.sayLogout(c.conn, c.logon, numbered.Error(), numbered.seq)
	} else if logout, ok := errors.AsType[*client.Logout](err); ok {
		g.refuse(c.conn, c.logon, logout.Text, !logout.Retry)
	} else if errors.Is(err, errLoggedOn) {
		g.refuse(c.conn, c.logon, errLoggedOn.Error(), false)
	} else {
		g.refuse(c.conn, c.logon, "the gateway could not log in to the venue", false)
	}
}

// admit has the venue check the Logon, takes the session, and brings its link up. Until
// the Logon has passed every check it writes nothing, and disturbs no other connection.
// A user's Logons take turns, since they share one link for the checks.
func (c *connection) admit() error {
	g := c.gateway
	inTurn := &g.admitting[xxh3.HashString(string(c.user))%uint64(len(g.admitting))]
	inTurn.Lock()
	defer inTurn.Unlock()
	config := c.login()
	config.Link = checkLink
	check, err := c.dial(config)
	if err != nil {
		return err
	}
	defer func() { _ = check.Close() }() // its one command has been answered, or does not matter
	if err := c.checkFirm(check); err != nil {
		return err
	}
	if err := c.takeSession(); err != nil {
		return err
	}
	c.lock()
	defer c.unlock()
	t := &turn{connection: c}
	if err := t.openSession(); err != nil {
		return err
	}
	return t.connect(check)
}

func (c *connection) login() client.Config {
	return client.Config{
		Address: c.gateway.config.Venue, TLS: c.gateway.config.VenueTLS, User: c.user, Secret: c.logon.Fields[tag.Password],
		Software: message.Label(cmp.Or(c.logon.Fields[tag.ApplicationSystemName], defaultSoftware)),
	}
}

func (c *connection) dial(config client.Config) (*client.Client, error) {
	ctx, cancel := context.WithTimeout(c.life, dialTimeout)
	defer cancel()
	return client.Dial(ctx, config)
}

// checkFirm keeps a session's records from a user who has since left its firm. The
// protocol has no such question, but the venue checks the firm before the market, and
// tells only the sender of a refused query.
func (c *connection) checkFirm(check *client.Client) error {
	ctx, cancel := context.WithTimeout(c.life, dialTimeout)
	defer cancel()
	answers, err := check.Do(ctx, &message.GetUsage{Participant: c.firm, Market: checkLink})
	for _, answer := range answers {
		switch e := answer.Event.(type) {
		case *message.Usage:
			return nil
		case *message.Rejected:
			if e.Reason != message.ReasonNotEntitled && e.Reason != message.ReasonUnknownParticipant {
				return nil
			}
		}
	}
	return cmp.Or[error](err, &client.Logout{Code: client.CodeDenied, Text: "the SenderCompID (49) must be a firm for which the user is registered"})
}

// takeSession waits for any older connection to end, so that its records are at rest.
func (c *connection) takeSession() error {
	for older := c.gateway.claim(c); older != nil; older = c.gateway.claim(c) {
		if err := older.yieldTo(c.logon); err != nil {
			return errors.Join(errLoggedOn, err)
		}
		older.end(errDisplaced)
		older.hurry()
		<-older.released
	}
	return nil
}

// yieldTo says why a connection that is logged on should not give way. A Logon that goes on
// from its numbers is its successor. One that resets them may be a second engine, so the first is asked.
func (c *connection) yieldTo(l *logon) error {
	c.lock()
	defer c.unlock()
	switch resets := session.Resets(l.Message); {
	case c.link.client == nil || c.life.Err() != nil:
		return nil
	case !c.machine.IsOpen() && !resets && l.seqNum() <= c.logon.seqNum(): // its own Logon is yet to be counted
		return errors.New("its Logon is being answered")
	case !resets:
		return c.progress.Admit(l.Message)
	case !c.machine.IsOpen():
		return nil
	}
	asked := c.now
	c.machine.AskForReceipt(asked)
	if c.await(c.gateway.config.probeWait, c.life.Done(), func() bool { return c.machine.Heard().After(asked) }) && c.life.Err() == nil {
		return errors.New("it answers")
	}
	return nil
}

// openSession reads the session's records, and holds the Logon to its numbers.
func (t *turn) openSession() error {
	t.records, t.venue = openRecords(t.gateway.db, t.identity, t.now), newVenueState()
	t.machine = session.New(host{t.connection}, &t.progress.Numbers, session.WriterFor(dictionary(), t.logon.Message))
	if t.gateway.config.ResetAt.hasPassed(t.progress.Began, t.now) {
		t.restart(t.now)
		t.progress.FirstSeqNum, t.progress.MissedReset = t.logon.seqNum(), true // a peer that has not reset may resend old requests as new
	}
	if wanted := session.NumberIn(t.logon.Fields, tag.NextExpectedMsgSeqNum); t.isNew() && !session.Resets(t.logon.Message) {
		t.progress.NextOut = max(t.progress.NextOut, wanted)
	}
	if err := t.progress.Admit(t.logon.Message); err != nil && t.err == nil {
		t.progress.NextOut++
		t.apply(pebble.Sync)
		return cmp.Or[error](t.err, numberedRefusal{err, t.progress.NextOut - 1})
	}
	// A peer that goes back to lower numbers has given up the requests that had them.
	t.progress.FirstSeqNum = min(t.progress.FirstSeqNum, t.logon.seqNum())
	t.progress.MissedReset = t.progress.MissedReset && t.progress.FirstSeqNum > 1
	t.dialect = t.chooseDialect()
	t.loadOrders()
	t.loadNames()
	return t.err
}

func (r *records) isNew() bool { return r.progress.Position == client.Position{} }

// connect holds the lock throughout, so the link's first events wait until the records are ready for them.
func (t *turn) connect(check *client.Client) error {
	err := recap(t.life, check, client.Recap{Of: client.OfMarkets}, func(seq message.Seq, event message.Event) {
		t.venue.asOf = cmp.Or(t.venue.asOf, seq)
		t.venue.learn(event)
	})
	if logout, _ := errors.AsType[*client.Logout](err); err != nil && (logout == nil || logout.Code != client.CodeProtocol) {
		return err
	}
	t.venue.recaps = err == nil
	var s standing
	if t.isNew() && t.venue.recaps {
		if s, err = t.askStanding(check); err != nil {
			return err
		}
	}
	config := t.login()
	config.Link, config.From, config.Window = t.linkName(), cmp.Or(t.progress.Position, t.firstPosition()), clientWindow
	config.CancelOnDisconnect, config.NoResend = t.logon.Fields.Is(tag.CancelOnDisconnect), true
	config.OnEvent, config.OnMarketData, config.OnConnection = t.onEvent, t.onMarketData, t.onConnection
	if t.isNew() && check.Epoch() != 0 {
		if err := t.joinEpoch(); err != nil {
			return err
		}
	}
	if t.link.client, err = t.dial(config); err != nil {
		return t.explain(err)
	}
	if t.link.epoch = t.link.client.Epoch(); t.isNew() {
		t.begin(s)
	}
	t.settle()
	return nil
}

// joinEpoch logs a new session's link in once from now. Until then a venue whose history
// was cut short takes any position on the link, even a recap's, for one of the lost history.
func (c *connection) joinEpoch() error {
	config := c.login()
	config.Link = c.linkName()
	first, err := c.dial(config)
	if err != nil {
		return err
	}
	return first.Close()
}

// explain always tells a session that knows a lost history why, since it has no real message left to skip.
func (t *turn) explain(err error) error {
	logout, ok := errors.AsType[*client.Logout](err)
	if !ok || logout.Code != client.CodeVenueBehind {
		return err
	}
	refusal := numberedRefusal{errors.New("this session cannot go on, so reconcile and log on with a new SenderSubID (50): " + logout.Text), t.progress.NextOut}
	if session.Resets(t.logon.Message) {
		refusal.seq = 1
	}
	return refusal
}
