package fix

import (
	"slices"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
)

// While the venue is away, requests are held in the gateway. There they can be refused
// for their age, or overtaken by a cancel, so that none is carried out against the peer's wish.

func (t *turn) venueIsAway() {
	l := &t.link
	l.isAway = true
	t.gateway.metrics.outages.Inc()
	t.tellVenue()
	for _, r := range l.sent {
		if r.Number > t.progress.Answered {
			t.tellPending(r)
		}
	}
	ready := l.ready
	l.ready = nil
	t.takeBack(ready)
}

// venueIsBack takes back what the venue turns out not to have had, and sends what is still wanted.
func (t *turn) venueIsBack() {
	l, last := &t.link, t.link.client.Last()
	arrived := len(l.sent)
	for arrived > 0 && l.sent[arrived-1].Number > last {
		arrived--
		l.load -= l.sent[arrived].load
	}
	waiting := slices.Concat(l.sent[arrived:], l.held)
	l.sent, l.held, t.progress.Numbered = l.sent[:arrived], nil, last
	t.takeBack(waiting)
	t.expire()
	l.isAway, l.barrier = false, t.askForSync()
	t.tellVenue()
	for _, r := range l.held {
		t.number(r)
		t.save(r.key(), r)
	}
	l.held = nil
}

func (t *turn) takeBack(requests []*request) {
	for _, r := range requests {
		r.Number = 0
		t.save(r.key(), r)
		t.hold(r)
	}
}

func (t *turn) hold(r *request) {
	switch {
	case t.overtake(r):
		t.remove(r.key())
	case len(t.link.held) >= maxLoad && !r.protects() || len(t.link.held) >= 4*maxLoad:
		t.drop(r, refusal{message.ReasonLimit, "the venue is away, and too many requests wait for it"})
	default:
		t.link.held = append(t.link.held, r)
		t.tellPending(r)
	}
}

// expire refuses what has waited too long. A cancel waits for as long as it takes.
func (t *turn) expire() {
	t.link.held = slices.DeleteFunc(t.link.held, func(r *request) bool {
		isStale := !r.protects() && t.now.Sub(r.takenAt) >= t.gateway.config.Hold
		if isStale {
			t.drop(r, refusal{message.ReasonNotAvailable, "the venue was away for over " + t.gateway.config.Hold.String() + ", so the request will not be carried out"})
		}
		return isStale
	})
	// A cancel whose order was refused just now has nothing left to do.
	t.link.held = slices.DeleteFunc(t.link.held, func(r *request) bool {
		isSpent := r.changesOrder() && t.live[r.ID] == nil
		if isSpent {
			t.drop(r, orderHasEnded)
		}
		return isSpent
	})
}

// overtake withdraws the held requests that a cancel is against, and reports whether that has done all its work.
func (t *turn) overtake(cancel *request) (isDone bool) {
	all, isMass := cancel.command.(*message.CancelAll)
	if !isMass && cancel.Type != msgOrderCancelRequest {
		return false
	}
	isAgainst := func(id message.ID) bool {
		o := t.live[id]
		return o != nil && (!isMass && id == cancel.ID || isMass && o.mayBeIn(all.Scope))
	}
	t.link.held = slices.DeleteFunc(t.link.held, func(r *request) bool {
		switch {
		case r.protects() || !isAgainst(r.ID) && !isAgainst(r.Twin):
			return false
		case r.changesOrder():
			t.drop(r, refusal{message.ReasonTooLate, "a cancel overtook the request while the venue was away"})
			return true
		}
		t.withdraw(r, cancel)
		isDone = !isMass
		return true
	})
	return isDone
}

// withdraw cancels an order that has not left the gateway, or both sides of such a quote.
func (t *turn) withdraw(entry, cancel *request) {
	for _, id := range []message.ID{entry.ID, entry.Twin} {
		if o := t.live[id]; o != nil {
			more := fields{tag.Text: message.EndRequested.String()}
			if id == cancel.ID {
				more.With(o.rename(cancel.Name))
			}
			o.Status = statusCancelled
			t.keep(o)
			t.tellOf(o, execType(statusCancelled), more)
		}
	}
	t.remove(entry.key())
}

var pendingStatus = map[msgType]ordStatus{
	msgNewOrderSingle: statusPending, msgQuote: statusPending, msgOrderCancelRequest: statusPendingCancel, msgOrderCancelReplaceRequest: statusPendingReplace,
}

func (t *turn) tellPending(r *request) {
	status := pendingStatus[r.Type]
	for _, id := range []message.ID{r.ID, r.Twin} {
		if o := t.live[id]; o != nil && status != "" && !r.isToldPending {
			more := fields{tag.OrdStatus: string(status), tag.ClOrdID: r.Name, tag.OrigClOrdID: r.Original, tag.Text: errAway.Error()}
			t.tellOf(o, execType(status), more) // the two share their values here
		}
	}
	r.isToldPending = true
}
