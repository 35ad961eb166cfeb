package venue

import (
	"unsafe"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

// refusal is what a handler returns: a message.Refusal packed into four words.
// The compiler keeps a value of that size in registers, and an order passes
// through some twenty checks that each return one.
//
// A check changes nothing, so a handler may run several and pass them to first,
// which picks the one whose reason ranks first.
type refusal struct {
	why         why
	subject     *byte
	sent, limit int64
}

type why struct {
	cause        message.Cause
	subjectBytes uint32
}

// done is the refusal that is none.
var done refusal

func refused(r refusal) bool { return r.why.cause != 0 }

func (r refusal) unpacked() message.Refusal {
	return message.Refusal{Cause: r.why.cause, Subject: unsafe.String(r.subject, r.why.subjectBytes), Sent: r.sent, Limit: r.limit}
}

func refuse(code message.Cause) refusal { return refusal{why: why{cause: code}} }

// refuseOf refuses because of something with a name.
func refuseOf[Name ~string](code message.Cause, subject Name) refusal {
	return refuseValue(code, subject, 0, 0)
}

type number interface {
	~int | ~int32 | ~int64 | ~uint64
}

// refuseNumber refuses because of one value.
func refuseNumber[N number](code message.Cause, sent N) refusal {
	return refusal{why: why{cause: code}, sent: int64(sent)}
}

// refuseValue refuses a value that is on the wrong side of a limit.
func refuseValue[Name ~string, N number](code message.Cause, subject Name, sent, limit N) refusal {
	return refusal{why{code, uint32(len(subject))}, unsafe.StringData(string(subject)), int64(sent), int64(limit)}
}

func tooMany(things string, limit int) refusal {
	return refuseValue(cause.TooMany, things, limit, limit)
}

// reject tells the sender. f is nil unless the sender may act for it, so nobody
// can put refusals on another firm's record.
func (v *Venue) reject(request request, f *firm, r refusal) {
	to := toSender
	if f != nil && request.needs == toTrade {
		to.First = f.id
	}
	rejected := message.Rejected{Reason: r.why.cause.Reason(), Participant: request.participant, ID: request.id, Text: v.cites, Refusal: r.unpacked()}
	v.postRefusal(to, &rejected)
	if f != nil && request.isEntry {
		v.countRefusal(f)
	}
}

// first returns the refusal, of those that are one, whose reason ranks first.
func first(refusals ...refusal) (r refusal) {
	for _, each := range refusals {
		if refused(each) && (!refused(r) || each.why.cause.Reason() < r.why.cause.Reason()) {
			r = each
		}
	}
	return r
}
