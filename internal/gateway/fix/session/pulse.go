package session

import (
	"time"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

const (
	// MaxHeartbeatSeconds is the longest HeartBtInt.
	MaxHeartbeatSeconds = 300

	silenceTest = "TEST"
	// receiptEvery bounds what a reset must repeat on a busy session.
	receiptEvery = 10_000
)

// pulse is when each end last spoke, and what each has asked of the other.
type pulse struct {
	interval    time.Duration
	heard, sent time.Time
	testedAt    time.Time // while a silent peer has yet to answer

	// A receipt is the Heartbeat for a TestRequest whose TestReqID is its own number.
	receipt   SeqNum    // that was last asked for
	keptSince time.Time // of the first kept message after that
	kept      int

	answeredTest, answer SeqNum // the peer's last TestRequest, and our Heartbeat for it
}

func (p *pulse) hear(now time.Time) { p.heard, p.testedAt = now, time.Time{} }

func (p *pulse) noteKept(now time.Time) {
	if p.kept++; p.kept == 1 {
		p.keptSince = now
	}
}

// patience allows for the time on the way.
func (p *pulse) patience() time.Duration { return p.interval + p.interval/5 }

// Tick lets time pass. It should come many times a second.
func (m *Machine) Tick(now time.Time) {
	if m.now = now; m.state != open {
		return
	}
	m.askAgain()
	switch p := &m.pulse; {
	case !p.testedAt.IsZero():
		if now.Sub(p.testedAt) >= p.patience() {
			m.state = over
			m.host.Ending(ErrSilent)
		}
	case now.Sub(p.heard) >= p.patience():
		p.testedAt = now
		m.sendAdmin(tagvalue.TestRequest, tagvalue.Fields{tag.TestReqID: silenceTest})
	case m.numbers.Confirmed < m.numbers.LastKept && (p.kept >= receiptEvery || p.kept > 0 && now.Sub(p.keptSince) >= p.patience()):
		m.AskForReceipt(now)
	case now.Sub(p.sent) >= p.interval:
		m.sendAdmin(tagvalue.Heartbeat, nil)
	}
}

// AskForReceipt sends a TestRequest, whose answer shows that the peer has all that came before it.
func (m *Machine) AskForReceipt(now time.Time) {
	m.now, m.pulse.receipt, m.pulse.kept = now, m.numbers.NextOut, 0
	m.sendAdmin(tagvalue.TestRequest, tagvalue.Fields{tag.TestReqID: m.pulse.receipt.String()})
}

func (m *Machine) noteAnswer(id string) {
	if seq := NumberIn(tagvalue.Fields{tag.TestReqID: id}, tag.TestReqID); seq != 0 && seq <= m.pulse.receipt {
		m.numbers.confirm(seq)
		m.peerIsWhole = true
	}
}

// Heard returns when the last message came.
func (m *Machine) Heard() time.Time { return m.pulse.heard }

// Excuse keeps the time in which the host did not read from counting as the peer's silence.
func (m *Machine) Excuse(now time.Time) { m.pulse.hear(now) }
