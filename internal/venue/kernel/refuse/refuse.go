// Package refuse is how a check says no.
package refuse

import (
	"unsafe"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

// Refusal is what a check or a handler returns: a message.Refusal packed into four
// words. The compiler keeps a value of that size in registers, and an order passes
// through some twenty checks that each return one.
//
// A check changes nothing, so a handler may run several and pass them to First.
type Refusal struct {
	why         why
	subject     *byte
	sent, limit int64
}

type why struct {
	cause        message.Cause
	subjectBytes uint32
}

// None is the refusal that is none.
var None Refusal

// Refused is false for None.
func (r Refusal) Refused() bool { return r.why.cause != 0 }

// Cause returns the rule that was broken.
func (r Refusal) Cause() message.Cause { return r.why.cause }

// Event returns the refusal as an event that names no command.
func (r Refusal) Event() message.Rejected {
	return message.Rejected{
		Reason:  r.why.cause.Reason(),
		Refusal: message.Refusal{Cause: r.why.cause, Subject: unsafe.String(r.subject, r.why.subjectBytes), Sent: r.sent, Limit: r.limit},
	}
}

// For refuses for a cause that says it all.
func For(code message.Cause) Refusal { return Refusal{why: why{cause: code}} }

// Name refuses because of something with a name.
func Name[S ~string](code message.Cause, subject S) Refusal { return Value(code, subject, 0, 0) }

type number interface {
	~int | ~int32 | ~int64 | ~uint16 | ~uint64
}

// Number refuses because of one value.
func Number[N number](code message.Cause, sent N) Refusal {
	return Refusal{why: why{cause: code}, sent: int64(sent)}
}

// Value refuses a value that is on the wrong side of a limit.
func Value[S ~string, N number](code message.Cause, subject S, sent, limit N) Refusal {
	return Refusal{why{code, uint32(len(subject))}, unsafe.StringData(string(subject)), int64(sent), int64(limit)}
}

// TooMany refuses one more of something that is at its bound.
func TooMany(things string, limit int) Refusal { return Value(cause.TooMany, things, limit, limit) }

// First returns the refusal, of those that are one, whose reason ranks first.
func First(refusals ...Refusal) (r Refusal) {
	for _, each := range refusals {
		r = r.Or(each)
	}
	return r
}

// Or is First for two, and costs next to nothing when the second is None.
func (r Refusal) Or(other Refusal) Refusal {
	if other.why.cause != 0 && ranksBefore(other.why.cause, r.why.cause) {
		return other
	}
	return r
}

//go:noinline
func ranksBefore(a, b message.Cause) bool { return b == 0 || a.Reason() < b.Reason() }
