package fix

import (
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/tenor/tenor/internal/gateway/fix/session"
	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
	"github.com/tenor/tenor/message"
)

const (
	// CompID is the gateway's name on a session that trades.
	CompID         = "TENOR"
	dropCopyCompID = "TENOR-COPY"

	// The id of an order is some bits of its session's hash, and then a count.
	sessionBits, entryBits = 20, 32
)

// identity names a session. With the user in it, nobody can take another's name.
type identity struct {
	user   message.User
	firm   message.Participant
	desk   string
	compID string
}

const identityForm = "%q%q%q%q"

func (i identity) String() string { return fmt.Sprintf(identityForm, i.user, i.firm, i.desk, i.compID) }

func (i identity) hash() uint64 { return xxh3.HashString(i.String()) }

func (i identity) linkName() message.Label { return message.Label(fmt.Sprintf("fix-%016x", i.hash())) }

func (i identity) idBase() message.ID {
	return message.ID(i.hash()%(1<<sessionBits)|1<<sessionBits) << entryBits
}

func (i identity) isDropCopy() bool { return i.compID == dropCopyCompID }

// logon is a connection's first message.
type logon struct {
	identity
	*tagvalue.Message
}

func (l *logon) seqNum() session.SeqNum { return session.NumberIn(l.Fields, tag.MsgSeqNum) }

func (g *Gateway) readLogon(conn net.Conn, input *tagvalue.Scanner) (*logon, error) {
	frame := input.Next()
	for ; frame == nil; frame = input.Next() {
		if err := input.Fill(conn); err != nil {
			return nil, err
		}
	}
	m, err := dictionary().Parse(frame)
	if err != nil {
		return nil, err
	} else if m.Type != tagvalue.Logon || m.BeginString != tagvalue.BeginString {
		return nil, errors.New("the first message is not a Logon of FIX.4.4")
	}
	f := m.Fields
	l := &logon{identity{message.User(f[tag.Username]), message.Participant(f[tag.SenderCompID]), f[tag.SenderSubID], f[tag.TargetCompID]}, m}
	if m.Size <= tagvalue.MaxBodyBytes {
		g.messages.addOne(l.identity, incoming, frame)
	}
	return l, nil
}

func (l *logon) check(now time.Time) error {
	heartbeat, _ := l.Fields.Number(tag.HeartBtInt)
	sent, _ := l.Fields.Time(tag.SendingTime)
	isName := func(s string) bool { return len(s) <= message.MaxNameBytes && string(message.NoteOf(s)) == s }
	switch {
	case l.Fault != nil:
		return l.Fault
	case l.compID != CompID && !l.isDropCopy():
		return fmt.Errorf("the TargetCompID (56) is %s or %s", CompID, dropCopyCompID)
	case l.user == "" || l.Fields[tag.Password] == "":
		return errors.New("a Logon needs a Username (553) and a Password (554)")
	case !isName(string(l.firm)) || !isName(l.desk) || !isName(string(l.user)) || !isName(l.Fields[tag.TargetSubID]):
		return fmt.Errorf("the SenderCompID (49), SenderSubID (50), TargetSubID (57) and Username (553) are at most %d bytes of printable text", message.MaxNameBytes)
	case heartbeat < 1 || heartbeat > session.MaxHeartbeatSeconds:
		return fmt.Errorf("the HeartBtInt (108) must be from 1 to %d", session.MaxHeartbeatSeconds)
	case now.Sub(sent).Abs() >= session.MaxAge:
		return errors.New("the SendingTime (52) must be in UTC, and within two minutes of the gateway's clock")
	case l.Fields.Is(tag.ResetSeqNumFlag) && l.seqNum() != 1:
		return errors.New("a Logon with ResetSeqNumFlag (141) has MsgSeqNum (34) 1")
	case l.Fields.Is(tag.TestMessageIndicator):
		return errors.New("every session trades, so TestMessageIndicator (464) cannot be Y")
	}
	return nil
}

// refuse says why, unless that could do harm. The Logout is outside the session's
// numbers, and a peer that counted it would skip a real message.
func (g *Gateway) refuse(conn net.Conn, l *logon, why string, lasting bool) {
	if l.Fields.Is(tag.ResetSeqNumFlag) || l.seqNum() == 1 && lasting {
		g.sayLogout(conn, l, why, 1)
	}
}

func (g *Gateway) sayLogout(conn net.Conn, l *logon, why string, seq session.SeqNum) {
	writer := session.WriterFor(dictionary(), l.Message)
	logout := writer.Frame(seq, newBody(tagvalue.Logout, fields{tag.Text: why}), nil, g.config.clock())
	_ = conn.SetWriteDeadline(time.Now().Add(defaultPatience))
	_, _ = conn.Write(logout) // the connection ends either way
	g.messages.addOne(l.identity, outgoing, logout)
}
