package session

import (
	"errors"
	"strconv"
	"time"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

// MaxAge is how far a SendingTime may be from our clock.
const MaxAge = 2 * time.Minute

// Receive takes a whole message. A garbled one is simply not given to it.
func (m *Machine) Receive(in *tagvalue.Message, now time.Time) {
	if m.now = now; m.state == over {
		return
	}
	m.pulse.hear(now)
	number, numbered := in.Fields.Number(tag.MsgSeqNum)
	seq := SeqNum(number)
	switch fault := m.strangeness(in); {
	case m.state != open:
		m.receiveLate(in, seq)
	case in.BeginString != tagvalue.BeginString:
		m.count(seq)
		m.expel(errors.New("the peer changed its BeginString"), "Incorrect BeginString")
	case !numbered:
		m.cutOff(errors.New("MsgSeqNum (34) is missing or is not a number"))
	case fault != nil:
		m.reject(in, fault)
		m.count(seq)
		m.expel(fault, "")
	case in.Fault == nil && Resets(in):
		m.resetLive(in)
	case in.Fault == nil && in.Type == tagvalue.Logout && (seq >= m.numbers.NextIn || !in.Fields.Is(tag.PossDupFlag)):
		m.count(seq)
		m.state, m.peerLoggedOut = draining, true
		m.host.Ending(ErrLoggedOut)
	case in.Type == tagvalue.SequenceReset && !in.Fields.Is(tag.GapFillFlag):
		m.skipTo(in, m.numbers.NextIn)
		m.fillGap()
	default:
		m.receiveInOrder(in, seq)
	}
}

// strangeness finds a message that is not of this session, or not of this time.
func (m *Machine) strangeness(in *tagvalue.Message) *tagvalue.Fault {
	differs := func(t tag.Tag, want string) bool { return in.Fields[t] != "" && in.Fields[t] != want }
	if differs(tag.SenderCompID, m.writer.Target) || differs(tag.TargetCompID, m.writer.Sender) {
		return tagvalue.FaultOf(tagvalue.WrongCompID)
	}
	sent, dated := in.Fields.Time(tag.SendingTime)
	first, repeated := in.Fields.Time(tag.OrigSendingTime)
	if dated && (m.now.Sub(sent).Abs() >= MaxAge || repeated && in.Fields.Is(tag.PossDupFlag) && first.After(sent)) {
		return tagvalue.FaultOf(tagvalue.WrongTime)
	}
	return nil
}

func (m *Machine) count(seq SeqNum) {
	if seq == m.numbers.NextIn {
		m.numbers.NextIn++
	}
}

// expel logs out, and waits for the answer.
func (m *Machine) expel(cause error, text string) {
	m.LogOut(text, m.now)
	m.host.Ending(cause)
}

// cutOff logs out a peer whose numbers cannot be followed, so its answer could not be either.
func (m *Machine) cutOff(cause error) {
	m.LogOut(cause.Error(), m.now)
	m.state = over
	m.host.Ending(cause)
}

// receiveLate is for a session that is ending.
func (m *Machine) receiveLate(in *tagvalue.Message, seq SeqNum) {
	switch {
	case in.Type == tagvalue.Logout:
		m.count(seq)
		if m.peerLoggedOut = true; m.state == loggingOut {
			m.state = over
		}
	case m.serveResend(in):
		m.count(seq)
	}
}

// resetLive confirms what was sent before a Heartbeat that the peer has just asked for, as FIX has it do first.
func (m *Machine) resetLive(logon *tagvalue.Message) {
	if m.pulse.answeredTest+1 == m.numbers.NextIn && m.peerIsWhole {
		m.numbers.confirm(m.pulse.answer)
	}
	if seconds, _ := logon.Fields.Number(tag.HeartBtInt); seconds < 1 || seconds > MaxHeartbeatSeconds {
		logon.Fields[tag.HeartBtInt] = strconv.Itoa(int(m.pulse.interval / time.Second))
	}
	m.Logon(logon, m.now)
}

func (m *Machine) receiveInOrder(in *tagvalue.Message, seq SeqNum) {
	isRepeat, isOld := in.Fields.Is(tag.PossDupFlag), seq < m.numbers.NextIn
	if isRepeat && in.Fault == nil && in.Fields[tag.OrigSendingTime] == "" && in.Type != tagvalue.SequenceReset {
		in.Fault = tagvalue.FaultIn(tag.OrigSendingTime, tagvalue.MissingTag)
		if isOld {
			m.reject(in, in.Fault)
		}
	}
	if isOld && isRepeat {
		return
	}
	if !isRepeat {
		m.numbers.confirm(NumberIn(in.Fields, tag.LastMsgSeqNumProcessed))
	}
	// A ResendRequest is served whatever its number, or two ends with gaps would wait for each other.
	served := m.serveResend(in)
	switch {
	case isOld && served:
	case isOld:
		m.cutOff(tooLow(m.numbers.NextIn, seq))
	case served:
		m.gap.hold(seq, nil)
		m.fillGap()
	case seq > m.numbers.NextIn:
		m.gap.hold(seq, in)
		m.askForGap()
	default:
		m.handle(in)
		m.fillGap()
	}
}

// handle takes the message whose turn it is, and counts it.
func (m *Machine) handle(in *tagvalue.Message) {
	n := m.numbers
	next := n.NextIn + 1
	switch {
	case in.Type == tagvalue.SequenceReset:
		m.skipTo(in, next)
	case in.Fault != nil:
		m.reject(in, in.Fault)
	case in.Type == tagvalue.Heartbeat:
		m.noteAnswer(in.Fields[tag.TestReqID])
	case in.Type == tagvalue.TestRequest:
		m.pulse.answeredTest, m.pulse.answer = n.NextIn, n.NextOut
		m.sendAdmin(tagvalue.Heartbeat, tagvalue.Fields{tag.TestReqID: in.Fields[tag.TestReqID]})
	case in.Type == tagvalue.ResendRequest:
		m.reject(in, tagvalue.FaultIn(tag.BeginSeqNo, tagvalue.WrongValue))
	case in.Type == tagvalue.Logon && !in.Fields.Is(tag.PossDupFlag):
		m.reject(in, &tagvalue.Fault{Reason: tagvalue.OtherReason, Text: "the session is logged on: to reset it, give ResetSeqNumFlag (141) and MsgSeqNum (34) 1"})
	case !in.Type.IsAdmin():
		m.host.Deliver(in)
	}
	n.NextIn = max(n.NextIn, next)
}

// skipTo follows a SequenceReset, which may not go below some number.
func (m *Machine) skipTo(in *tagvalue.Message, lowest SeqNum) {
	switch to := NumberIn(in.Fields, tag.NewSeqNo); {
	case in.Fault != nil:
		m.reject(in, in.Fault)
	case to < lowest:
		m.reject(in, tagvalue.FaultOf(tagvalue.WrongValue))
	default:
		m.numbers.NextIn = to
	}
}

// reversed gives each routing field of a message its place in the answer.
var reversed = map[tag.Tag]tag.Tag{
	tag.OnBehalfOfCompID: tag.DeliverToCompID, tag.OnBehalfOfSubID: tag.DeliverToSubID, tag.OnBehalfOfLocationID: tag.DeliverToLocationID,
	tag.DeliverToCompID: tag.OnBehalfOfCompID, tag.DeliverToSubID: tag.OnBehalfOfSubID, tag.DeliverToLocationID: tag.OnBehalfOfLocationID,
}

// routeBack returns the header fields that take an answer to whoever a message was sent for.
func routeBack(from tagvalue.Fields) tagvalue.Fields {
	route := tagvalue.Fields{}
	for t, back := range reversed {
		route[back] = from[t]
	}
	return route
}

// reject keeps the Reject, since it may be an order's only answer.
func (m *Machine) reject(in *tagvalue.Message, fault *tagvalue.Fault) {
	reject := tagvalue.NewBody(tagvalue.Reject, tagvalue.Fields{
		tag.RefSeqNum: NumberIn(in.Fields, tag.MsgSeqNum).String(), tag.RefMsgType: string(in.Type), tag.RefTagID: fault.Tag,
		tag.SessionRejectReason: strconv.Itoa(int(fault.Reason)), tag.Text: fault.Text,
	})
	m.write(m.writer.Frame(m.numbers.NextOut, reject, routeBack(in.Fields), m.now), true)
	m.host.Rejected(in, fault)
}
