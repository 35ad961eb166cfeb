package session

import (
	"strconv"
	"time"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

// Writer puts a session's header on messages. Each frame is good until the next.
type Writer struct {
	Dictionary                           *tagvalue.Dictionary
	Sender, SenderSub, Target, TargetSub string

	content, frame []byte
}

// WriterFor returns the writer of the answers to a Logon.
func WriterFor(d *tagvalue.Dictionary, logon *tagvalue.Message) Writer {
	f := logon.Fields.Only(tag.SenderCompID, tag.SenderSubID, tag.TargetCompID, tag.TargetSubID)
	return Writer{Dictionary: d, Sender: f[tag.TargetCompID], SenderSub: f[tag.TargetSubID], Target: f[tag.SenderCompID], TargetSub: f[tag.SenderSubID]}
}

func (w Writer) another() Writer {
	w.content, w.frame = nil, nil
	return w
}

// Frame writes a message. more is further fields of the header.
func (w *Writer) Frame(seq SeqNum, b tagvalue.Body, more tagvalue.Fields, now time.Time) []byte {
	w.begin(b.Type, seq, more, now)
	return w.seal(w.Dictionary.AppendBody(w.content, b))
}

func (w *Writer) resent(seq SeqNum, old tagvalue.Written, now time.Time) []byte {
	old.Header[tag.PossDupFlag], old.Header[tag.OrigSendingTime] = "Y", old.Header[tag.SendingTime]
	w.begin(old.Type(), seq, old.Header, now)
	return w.seal(append(w.content, old.Body...))
}

func (w *Writer) repeated(seq SeqNum, old tagvalue.Written, now time.Time) []byte {
	old.Header[tag.PossResend] = "Y"
	w.begin(old.Type(), seq, old.Header, now)
	return w.seal(append(w.content, old.Body...))
}

var laterInHeader = []tag.Tag{
	tag.PossResend, tag.OnBehalfOfCompID, tag.OnBehalfOfSubID, tag.OrigSendingTime, tag.DeliverToCompID, tag.DeliverToSubID,
	tag.OnBehalfOfLocationID, tag.DeliverToLocationID,
}

func (w *Writer) begin(kind tagvalue.Type, seq SeqNum, more tagvalue.Fields, now time.Time) {
	b := tagvalue.AppendField(w.content[:0], tag.MsgType, string(kind))
	b = append(strconv.AppendUint(append(b, "34="...), uint64(seq), 10), tagvalue.SOH)
	b = tagvalue.AppendField(b, tag.PossDupFlag, more[tag.PossDupFlag])
	b = tagvalue.AppendField(b, tag.SenderCompID, w.Sender)
	b = tagvalue.AppendField(b, tag.SenderSubID, w.SenderSub)
	b = append(tagvalue.AppendTime(append(b, "52="...), now), tagvalue.SOH)
	b = tagvalue.AppendField(b, tag.TargetCompID, w.Target)
	b = tagvalue.AppendField(b, tag.TargetSubID, w.TargetSub)
	if len(more) != 0 {
		for _, t := range laterInHeader {
			b = tagvalue.AppendField(b, t, more[t])
		}
	}
	w.content = b
}

func (w *Writer) seal(content []byte) []byte {
	w.content, w.frame = content, tagvalue.Seal(w.frame[:0], content)
	return w.frame
}
