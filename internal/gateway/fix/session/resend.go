package session

import (
	"time"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

// serveResend reports whether a message is a ResendRequest that can be served.
func (m *Machine) serveResend(in *tagvalue.Message) bool {
	if in.Type != tagvalue.ResendRequest || in.Fault != nil {
		return false
	}
	from, through, last := NumberIn(in.Fields, tag.BeginSeqNo), NumberIn(in.Fields, tag.EndSeqNo), m.numbers.NextOut-1
	if through == 0 || through > last {
		through = last
	}
	if from < 1 || from > through {
		return false
	}
	m.peerIsWhole = m.peerIsWhole || through >= m.numbers.LastKept
	m.resend(from, through)
	return true
}

func (m *Machine) resend(from, through SeqNum) {
	m.pulse.sent = m.now
	m.host.Resend(&Resend{Next: from, Through: through, writer: m.writer.another()})
}

// Resend turns kept frames into the answer to a ResendRequest, as fast as the host
// gives them. It shares nothing with its Machine.
type Resend struct {
	Next, Through SeqNum
	writer        Writer
}

// IsDone reports whether all has been answered.
func (r *Resend) IsDone() bool { return r.Next > r.Through }

// Append takes the kept frames in order, and passes over those that were not asked for.
func (r *Resend) Append(b, kept []byte, now time.Time) ([]byte, error) {
	written, err := r.writer.Dictionary.Reopen(kept)
	seq := NumberIn(written.Header, tag.MsgSeqNum)
	if err != nil || seq < r.Next {
		return b, err
	}
	if b = r.skipTo(b, min(seq, r.Through+1), now); !r.IsDone() {
		b = append(b, r.writer.resent(seq, written, now)...)
		r.Next++
	}
	return b, nil
}

// Finish is for when there are no more kept frames.
func (r *Resend) Finish(b []byte, now time.Time) []byte { return r.skipTo(b, r.Through+1, now) }

func (r *Resend) skipTo(b []byte, seq SeqNum, now time.Time) []byte {
	if seq <= r.Next {
		return b
	}
	fill := tagvalue.NewBody(tagvalue.SequenceReset, tagvalue.Fields{tag.GapFillFlag: "Y", tag.NewSeqNo: seq.String()})
	b = append(b, r.writer.Frame(r.Next, fill, tagvalue.Fields{tag.PossDupFlag: "Y", tag.OrigSendingTime: tagvalue.TimeText(now)}, now)...)
	r.Next = seq
	return b
}
