// Package session is the session layer of FIX 4.4, for an acceptor. It is a state machine
// with no I/O and no clock of its own: its Host stores, sends and waits.
//
// Always true:
//
//   - Each of the peer's numbers is counted once and in order, whether its message is delivered or rejected.
//   - Each message of ours has the next number, but for those of a resend.
//   - Confirmed passes a message only when the peer has shown that it has it.
package session

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

// SeqNum is a MsgSeqNum.
type SeqNum uint64

func (n SeqNum) String() string { return strconv.FormatUint(uint64(n), 10) }

// NumberIn returns a field that holds a SeqNum, or 0.
func NumberIn(f tagvalue.Fields, t tag.Tag) SeqNum {
	n, _ := f.Number(t)
	return SeqNum(n)
}

// Numbers is what outlives a connection. It must be stored before anything that it counts is sent.
type Numbers struct {
	NextIn, NextOut SeqNum
	LastKept        SeqNum // the last message that can be resent
	Confirmed       SeqNum // the peer has every message up to this
}

// First is the numbers of a session that has had no message.
func First() Numbers { return Numbers{NextIn: 1, NextOut: 1} }

func (n *Numbers) confirm(through SeqNum) { n.Confirmed = max(n.Confirmed, min(through, n.NextOut-1)) }

// Admit says why a Logon's numbers do not go on from these, if they do not.
func (n Numbers) Admit(logon *tagvalue.Message) error {
	seq, wanted := NumberIn(logon.Fields, tag.MsgSeqNum), NumberIn(logon.Fields, tag.NextExpectedMsgSeqNum)
	switch {
	case Resets(logon):
		return nil
	case seq < n.NextIn:
		return tooLow(n.NextIn, seq)
	case wanted > n.NextOut:
		return fmt.Errorf("NextExpectedMsgSeqNum too high, next is %d but received %d", n.NextOut, wanted)
	}
	return nil
}

func tooLow(expected, seq SeqNum) error {
	return fmt.Errorf("MsgSeqNum too low, expecting %d but received %d", expected, seq)
}

// Resets reports whether a message is a Logon that starts both series again.
func Resets(m *tagvalue.Message) bool {
	return m.Type == tagvalue.Logon && m.Fields.Is(tag.ResetSeqNumFlag) && NumberIn(m.Fields, tag.MsgSeqNum) == 1
}

// Host carries out what a Machine decides. It may call Send and Repeat from Deliver and Opened.
type Host interface {
	// Deliver gives the next application message, which is counted once it returns.
	Deliver(*tagvalue.Message)
	// Write gives the next frame, which is good only during the call. One that is kept may be asked for again.
	Write(frame []byte, seq SeqNum, kept bool)
	// Resend comes in turn with Write.
	Resend(*Resend)
	// Restart says that the numbers are about to start again. The host sets aside the kept
	// frames after Confirmed, and drops the rest and any Resend that has not been written.
	Restart()
	// Opened follows the answer to a Logon. It is the time to Repeat what was set aside.
	Opened()
	// Rejected tells of a message that got a Reject.
	Rejected(*tagvalue.Message, *tagvalue.Fault)
	// Ending says that no more will be delivered. Unless the machine IsOver, the host
	// sends its last reports and calls LogOut.
	Ending(cause error)
}

// These are causes of an ending.
var (
	ErrLoggedOut = errors.New("the peer logged out")
	ErrSilent    = errors.New("the peer did not answer a TestRequest")
)

type state uint8

const (
	connected  state = iota
	open             // both Logons have passed
	draining         // reports still go out, and nothing is taken
	loggingOut       // our Logout waits for its answer
	over
)

// Machine is one connection's session. It is for one goroutine at a time.
type Machine struct {
	host    Host
	numbers *Numbers
	writer  Writer
	state   state
	now     time.Time
	gap     gap
	pulse   pulse

	peerLoggedOut bool
	// peerIsWhole says that the peer lacks no report of an earlier connection.
	peerIsWhole bool
}

// New returns a machine that waits for Logon.
func New(host Host, numbers *Numbers, writer Writer) *Machine {
	return &Machine{host: host, numbers: numbers, writer: writer}
}

// IsOpen reports whether requests are taken.
func (m *Machine) IsOpen() bool { return m.state == open }

// CanSend reports whether application messages can go out.
func (m *Machine) CanSend() bool { return m.state == open || m.state == draining }

// IsOver reports whether the connection is to close, once what is written has gone.
func (m *Machine) IsOver() bool { return m.state == over }

// Logon answers a connection's first message, which must have passed Admit.
func (m *Machine) Logon(logon *tagvalue.Message, now time.Time) {
	m.now, m.state = now, open
	seconds, _ := logon.Fields.Number(tag.HeartBtInt)
	m.pulse = pulse{interval: time.Duration(seconds) * time.Second, heard: now}
	n, seq := m.numbers, NumberIn(logon.Fields, tag.MsgSeqNum)
	answer := tagvalue.Fields{tag.EncryptMethod: "0", tag.HeartBtInt: strconv.FormatUint(seconds, 10)}
	wanted := NumberIn(logon.Fields, tag.NextExpectedMsgSeqNum)
	if Resets(logon) {
		m.host.Restart()
		*n, m.gap, wanted = First(), gap{}, min(wanted, 1)
		answer[tag.ResetSeqNumFlag] = "Y"
	}
	if seq == n.NextIn {
		n.NextIn++
	}
	if wanted != 0 {
		n.confirm(wanted - 1)
		answer[tag.NextExpectedMsgSeqNum] = n.NextIn.String()
	}
	m.peerIsWhole = n.Confirmed >= n.LastKept || wanted != 0
	own := n.NextOut
	m.sendAdmin(tagvalue.Logon, answer)
	if wanted != 0 && wanted < own {
		m.resend(wanted, own)
	}
	if seq >= n.NextIn {
		m.gap.hold(seq, nil)
		if wanted != 0 { // the peer resends unasked
			m.gap.askedThrough, m.gap.movedAt = seq, now
		}
		m.askForGap()
	}
	m.host.Opened()
}

// Send numbers an application message. Only a kept one is resent.
func (m *Machine) Send(b tagvalue.Body, kept bool, now time.Time) {
	m.now = now
	m.write(m.writer.Frame(m.numbers.NextOut, b, nil, now), kept)
}

// Repeat sends a kept frame of an earlier series again, under a new number and with PossResend.
func (m *Machine) Repeat(frame []byte, now time.Time) error {
	written, err := m.writer.Dictionary.Reopen(frame)
	if m.now = now; err == nil && written.Type() != tagvalue.Reject { // which speaks of a number that is gone
		m.write(m.writer.repeated(m.numbers.NextOut, written, now), true)
	}
	return err
}

func (m *Machine) sendAdmin(kind tagvalue.Type, f tagvalue.Fields) {
	m.Send(tagvalue.NewBody(kind, f), false, m.now)
}

func (m *Machine) write(frame []byte, kept bool) {
	n := m.numbers
	if kept {
		m.pulse.noteKept(m.now)
		n.LastKept = n.NextOut
	}
	n.NextOut++
	m.pulse.sent = m.now
	m.host.Write(frame, n.NextOut-1, kept)
}

// Drain stops taking requests. Those that come later are not counted, so the next Logon asks for them.
func (m *Machine) Drain() {
	if m.state == open {
		m.state = draining
	}
}

// LogOut answers the peer's Logout, or sends one that says why and waits for its answer.
func (m *Machine) LogOut(why string, now time.Time) {
	if m.now = now; !m.CanSend() {
		return
	}
	if m.peerLoggedOut {
		m.sendAdmin(tagvalue.Logout, nil)
		m.state = over
		return
	}
	m.sendAdmin(tagvalue.Logout, tagvalue.Fields{tag.Text: why})
	m.state = loggingOut
}

// Disconnected says that nothing more can be read. A peer that has logged out may still be reading.
func (m *Machine) Disconnected() {
	if !m.peerLoggedOut {
		m.state = over
	}
}

// Delivered says that all that was written has reached the peer, which did not close with any of it unread.
// That confirms it only if the peer logged out, since a peer that crashes may lose what it has read.
func (m *Machine) Delivered() {
	if m.peerLoggedOut && m.peerIsWhole {
		m.numbers.confirm(m.numbers.NextOut)
	}
}

// PeerLoggedOut reports whether the peer has sent a Logout, first or in answer.
func (m *Machine) PeerLoggedOut() bool { return m.peerLoggedOut }
