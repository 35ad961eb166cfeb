package venue

import (
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/timer"
)

// Check looks through the whole state, and returns the first thing that is not as it
// must always be, as a *kernel.Broken. It costs a snapshot and a restore, and more.
func (v *Venue) Check() error {
	a := v.k.NewAudit()
	v.ref.Check(a)
	v.members.Check(a)
	v.trades.Check(a)
	v.orders.Check(a)
	v.negotiation.Check(a)
	if a.Err() != nil {
		return a.Err()
	}
	restored, err := Restore(v.Snapshot())
	if a.That(err == nil, "the state after command %d can be restored", uint64(v.k.Seq)) {
		v.checkTimers(a, restored.k.Timers())
	}
	return a.Err()
}

// checkTimers takes the timers that the state alone gives, which a restore sets. The
// venue has those, and others only because none is ever cancelled.
func (v *Venue) checkTimers(a *kernel.Audit, needed []timer.Timer) {
	isSet := map[timer.Timer]bool{}
	for _, t := range v.k.Timers() {
		isSet[t] = true
		a.That(t.Due > v.k.Now, "no timer of kind %d is left due", uint64(t.Kind))
		a.That(t.Subject <= v.lastSubject(t.Kind) && (t.Subject != 0 || t.Kind == kernel.ImportLapses || t.Kind == kernel.UntoldDue), "every timer of kind %d has its owner", uint64(t.Kind))
	}
	for _, t := range needed {
		a.That(isSet[t], "every deadline of kind %d has its timer", uint64(t.Kind))
	}
}
