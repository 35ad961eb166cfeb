package fix

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/zeebo/xxh3"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

const (
	// CompID is the gateway's name on a session that trades.
	CompID         = "TENOR"
	dropCopyCompID = "TENOR-COPY"

	checkLink           = "fix-logon"
	defaultSoftware     = "tenor-fix"
	maxHeartbeatSeconds = 300
	dialTimeout         = 15 * time.Second
	maxAge              = 2 * time.Minute // as the engine allows a SendingTime
)

// identity names a session. With the user in it, nobody can take another's name.
type identity struct {
	user   message.User
	firm   message.Participant
	desk   string
	compID string
}

func (i identity) String() string { return fmt.Sprintf("%q%q%q%q", i.user, i.firm, i.desk, i.compID) }

func (i identity) hash() uint64 { return xxh3.HashString(i.String()) }

func (i identity) link() message.Label { return message.Label(fmt.Sprintf("fix-%016x", i.hash())) }

func (i identity) isDropCopy() bool { return i.compID == dropCopyCompID }

// logon is a connection's first message.
type logon struct {
	identity
	fields fields
	frame  []byte
}

func (l *logon) resets() bool { return l.fields[tagResetSeqNumFlag] == "Y" }

func (l *logon) seqNum() int {
	seq, _ := strconv.Atoi(l.fields[tagMsgSeqNum])
	return seq
}

func readLogon(r *bufio.Reader) (*logon, error) {
	frame, err := readFrame(r, maxBodyBytes)
	if err != nil {
		return nil, err
	}
	b := bodyOf(frame)
	if b.Type != msgLogon {
		return nil, errors.New("the first message is not a Logon")
	}
	f := b.Fields
	return &logon{identity{message.User(f[tagUsername]), message.Participant(f[tagSenderCompID]), f[tagSenderSubID], f[tagTargetCompID]}, f, frame}, nil
}

func (l *logon) check() error {
	heartbeat, _ := strconv.Atoi(l.fields[tagHeartBtInt])
	age, _ := ageOf(l.fields[tagSendingTime])
	isName := func(s string) bool { return len(s) <= message.MaxNameBytes && string(message.NoteOf(s)) == s }
	switch err := validate(l.frame); {
	case err != nil:
		return err
	case l.compID != CompID && !l.isDropCopy() || l.fields[tagTargetSubID] != "":
		return fmt.Errorf("the TargetCompID (56) is %s or %s, with no TargetSubID (57)", CompID, dropCopyCompID)
	case l.user == "" || l.fields[tagPassword] == "":
		return errors.New("a Logon needs a Username (553) and a Password (554)")
	case !isName(string(l.firm)) || !isName(l.desk) || !isName(string(l.user)):
		return fmt.Errorf("the SenderCompID (49), SenderSubID (50) and Username (553) are at most %d bytes of printable text", message.MaxNameBytes)
	case heartbeat < 1 || heartbeat > maxHeartbeatSeconds:
		return fmt.Errorf("the HeartBtInt (108) must be from 1 to %d", maxHeartbeatSeconds)
	case age.Abs() >= maxAge: // the engine would reset the session first, and then hang up
		return errors.New("the SendingTime (52) must be in UTC, and within two minutes of the gateway's clock")
	case l.resets() && l.seqNum() != 1: // the engine would ask for the old messages, as new ones
		return errors.New("a Logon with ResetSeqNumFlag (141) has MsgSeqNum (34) 1")
	}
	return nil
}

// refuse says why, unless that could do harm. The Logout is outside the session's
// numbers, and a peer that counted it would skip a real message.
func (l *logon) refuse(conn net.Conn, why string, lasting bool) {
	if isFirst := l.fields[tagMsgSeqNum] == "1"; !l.resets() && (!isFirst || !lasting) {
		return
	}
	l.logOut(conn, why, 1)
}

func (l *logon) logOut(conn net.Conn, why string, seqNum int64) {
	logout := newBody(msgLogout, fields{tagText: why}).frame(fields{
		tagSenderCompID: l.compID, tagTargetCompID: string(l.firm), tagTargetSubID: l.desk,
		tagMsgSeqNum: strconv.FormatInt(seqNum, 10), tagSendingTime: time.Now().UTC().Format(timeLayout),
	})
	_ = conn.SetWriteDeadline(time.Now().Add(defaultPatience))
	_, _ = conn.Write(logout) // the connection ends either way
}

func (g *Gateway) serve(conn net.Conn) {
	log := g.config.Logger.With("peer", conn.RemoteAddr())
	_ = conn.SetDeadline(time.Now().Add(defaultPatience))
	keep := context.AfterFunc(g.life, func() { _ = conn.Close() })
	peer := bufio.NewReader(conn)
	l, err := readLogon(peer)
	if keep(); err != nil {
		log.Info("FIX connection ended without a Logon", "cause", err)
		return
	}
	if err := l.check(); err != nil {
		log.Warn("FIX Logon refused", "cause", err)
		l.refuse(conn, err.Error(), true)
		return
	}
	s := newSession(g, l, log.With("user", l.user, "firm", l.firm, "link", l.link()))
	defer s.end(nil)
	older, err := g.admit(s)
	if err != nil {
		s.log.Warn("FIX Logon refused", "cause", err)
		if logout, ok := errors.AsType[*client.Logout](err); ok && logout.Code == client.CodeVenueBehind {
			s.refuseForGood(conn, logout.Text)
		} else if ok {
			l.refuse(conn, logout.Text, !logout.Retry)
		} else {
			l.refuse(conn, "the gateway could not log in to the venue", false)
		}
		return
	}
	_ = conn.SetDeadline(time.Time{})
	defer g.release(s)
	if older != nil {
		older.end(errors.New("the session has logged on from another connection"))
		<-older.released // its records are then at rest
	}
	s.log.Info("FIX session logged on")
	s.log.Info("FIX session ended", "cause", s.run(conn, peer))
}

// refuseForGood always says why: a session that knows a lost history has no real message left to skip.
func (s *session) refuseForGood(conn net.Conn, why string) {
	c, seqNum := s.shelf.begin(), int64(1)
	if !s.logon.resets() {
		seqNum = loadOr(c, tableNextSender.key(), seqNum)
	}
	_ = c.commit(pebble.NoSync) // it has written nothing
	s.logon.logOut(conn, "this session cannot go on, so reconcile and log on with a new SenderSubID (50): "+why, seqNum)
}

func (s *session) login() client.Config {
	return client.Config{
		Address: s.gateway.config.Venue, TLS: s.gateway.config.VenueTLS, User: s.user, Secret: s.logon.fields[tagPassword],
		Software: message.Label(cmp.Or(s.logon.fields[tagApplicationSystemName], defaultSoftware)),
	}
}

// checkFirm keeps a session's records from a user who has since left its firm. The
// protocol has no such question, but the venue checks the firm before the market, and
// tells only the sender of a refused query.
func (s *session) checkFirm(ctx context.Context) error {
	config := s.login()
	config.Link = checkLink
	link, err := client.Dial(ctx, config)
	if err != nil {
		return err
	}
	answers, err := link.Do(ctx, &message.GetUsage{Participant: s.firm, Market: checkLink})
	err = cmp.Or(err, link.Close())
	for _, answer := range answers {
		switch e := answer.Event.(type) {
		case *message.Usage:
			return err
		case *message.Rejected:
			if e.Reason != message.ReasonNotEntitled && e.Reason != message.ReasonUnknownParticipant {
				return err
			}
		}
	}
	return cmp.Or[error](err, &client.Logout{Code: client.CodeDenied, Text: "the SenderCompID (49) must be a firm for which the user is registered"})
}

func (s *session) onConnection(err error) {
	s.log.Info("the link to the venue changed", "connected", err == nil, "cause", err)
	if logout, ok := errors.AsType[*client.Logout](err); ok && logout.Code == client.CodeUserChanged {
		s.end(err) // the next Logon is checked against the user's new firms
	}
}

// dial has the venue check the Logon. It writes nothing, so a stranger leaves no trace.
func (s *session) dial() (err error) {
	ctx, cancel := context.WithTimeout(s.life, dialTimeout)
	defer cancel()
	if err := s.checkFirm(ctx); err != nil {
		return err
	}
	c := s.shelf.begin()
	s.dialledFrom = loadOr(c, tableProgress.key(), progress{}).Position
	if err := c.commit(pebble.NoSync); err != nil {
		return err
	}
	config := s.login()
	config.Link, config.From = s.link(), s.dialledFrom
	config.CancelOnDisconnect = s.logon.fields[tagCancelOnDisconnect] == "Y"
	config.OnEvent, config.OnMarketData = s.onEvent, s.onMarketData
	config.OnConnection = s.onConnection
	s.venue, err = client.Dial(ctx, config)
	return err
}
