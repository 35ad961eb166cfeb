package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/kernel/timer"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// NextTimer returns the earliest time at which a Tick could cause anything.
func (v *Venue) NextTimer() unit.Time {
	if v.orders.HasUntold() {
		return v.k.Now
	}
	return v.k.NextTimer().Due
}

// tick has little left to do, since Apply has fired the timers.
func (v *Venue) tick(*message.Tick) refuse.Refusal {
	v.orders.TellSome()
	return refuse.None
}

// acceptClock only answers. It is the node that stops waiting when it sees the answer.
func (v *Venue) acceptClock(*message.AcceptClock) refuse.Refusal {
	v.k.Emit(kernel.ToOperators, &message.ClockAccepted{})
	return refuse.None
}

// fireTimers moves the time on towards a target, and hands each timer that it passes to its owner.
func (v *Venue) fireTimers(target unit.Time) {
	for v.k.HasDue(target) {
		switch due := v.k.PopTimer(); due.Kind {
		case kernel.GraceEnds:
			v.members.EndGrace(due, v.endEnteredOn)
		case kernel.SuspensionEnds:
			v.members.LiftDueSuspensions(v.members.Firm(kernel.FirmID(due.Subject)))
		case kernel.MarketOpens:
			if m := v.ref.MarketIfDue(due); m != nil {
				v.openIfDue(m, target)
			}
		case kernel.MarketCloses:
			v.fireCloses(due)
		case kernel.CutOffPasses:
			v.emptyBooks(message.EndCutOff, v.ref.IsPastCutOff)
		case kernel.OfferExpires, kernel.RFQExpires:
			v.negotiation.Expire(due)
		case kernel.ImportLapses:
			if v.staged.lapses == due.Due {
				v.staged = stagedImport{}
			}
		case kernel.UntoldDue:
			v.orders.TellOverdue()
		default:
			v.trades.Fire(due)
		}
	}
}

// fireCloses takes the markets that close at one instant together, so that their
// orders go as one mass cancellation.
func (v *Venue) fireCloses(due timer.Timer) {
	var closing []*reference.Market
	for {
		if m := v.ref.MarketIfDue(due); m != nil && !slices.Contains(closing, m) {
			closing = append(closing, m)
		}
		if next := v.k.NextTimer(); next.Due != due.Due || next.Kind != kernel.MarketCloses {
			break
		}
		due = v.k.PopTimer()
	}
	if len(closing) != 0 {
		v.closeMarkets(closing...)
	}
}

// lastSubject returns the highest number that the owner of a kind of timer has given out.
func (v *Venue) lastSubject(kind timer.Kind) uint64 {
	switch kind {
	case kernel.GraceEnds:
		return uint64(len(v.members.Links))
	case kernel.SuspensionEnds:
		return uint64(len(v.members.Firms))
	case kernel.MarketOpens, kernel.MarketCloses, kernel.CutOffPasses:
		return uint64(len(v.ref.Markets))
	case kernel.OfferExpires:
		return uint64(v.orders.Last())
	case kernel.RFQExpires:
		return uint64(v.negotiation.LastRFQ())
	case kernel.ImportLapses, kernel.UntoldDue:
		return 0
	}
	return uint64(v.trades.Last())
}
