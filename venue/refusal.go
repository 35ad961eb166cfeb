package venue

import "github.com/tenor/tenor/message"

// refusal is what a handler returns. It is a value, so refusing allocates nothing.
type refusal = message.Refusal

// done is the refusal that is none.
var done refusal

func refused(r refusal) bool { return r.Cause != 0 }

func refuse(cause message.Cause) refusal { return refusal{Cause: cause} }

// refuseOf refuses because of something with a name.
func refuseOf[Name ~string](cause message.Cause, subject Name) refusal {
	return refusal{Cause: cause, Subject: string(subject)}
}

type number interface {
	~int | ~int32 | ~int64 | ~uint64
}

// refuseNumber refuses because of one value.
func refuseNumber[N number](cause message.Cause, sent N) refusal {
	return refusal{Cause: cause, Sent: int64(sent)}
}

// refuseValue refuses a value that is on the wrong side of a limit.
func refuseValue[Name ~string, N number](cause message.Cause, subject Name, sent, limit N) refusal {
	return refusal{Cause: cause, Subject: string(subject), Sent: int64(sent), Limit: int64(limit)}
}

func tooMany(things string, limit int) refusal {
	return refuseValue(message.CauseTooMany, things, limit, limit)
}

// reject tells the sender. f is nil unless the sender may act for it, so nobody
// can put refusals on another firm's record.
func (v *Venue) reject(request request, f *firm, r refusal) {
	to := toSender
	if f != nil && request.needs == toTrade {
		to.First = f.id
	}
	v.out.rejected = message.Rejected{Reason: r.Cause.Reason(), Participant: request.participant, ID: request.id, Text: v.cites, Refusal: r}
	v.emit(to, &v.out.rejected)
	if f != nil && request.entersOrder {
		v.countRefusal(f)
	}
}

// first returns the refusal, of those that are one, whose reason ranks first.
func first(refusals ...refusal) (r refusal) {
	for _, each := range refusals {
		if refused(each) && (!refused(r) || each.Cause.Reason() < r.Cause.Reason()) {
			r = each
		}
	}
	return r
}
