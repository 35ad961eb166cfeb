package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/internal/timer"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Timers that are due together fire in this order. None is ever cancelled, so
// each checks that its subject is still there and that its time has not moved.
const (
	graceEnds timer.Kind = iota + 1
	unwindEnds
	allocationDue
	approvalDue
	autoReleaseBegins
	novationDue
	marketCloses
	marketOpens
	offerExpires
	rfqExpires
	suspensionEnds
	loanExtends
	tradeEnds
	reviewLapses
	tradeLeaves
	importLapses
)

func (v *Venue) setTimer(due unit.Time, kind timer.Kind, subject uint64) {
	if due != 0 {
		v.timers.Add(timer.Timer{Due: due, Kind: kind, Subject: subject})
	}
}

// NextTimer returns the earliest time at which a Tick could cause anything.
func (v *Venue) NextTimer() unit.Time { return v.timers.Next().Due }

// tick has nothing left to do, since Apply has fired the timers.
func (v *Venue) tick(*message.Tick) refusal { return done }

// acceptClock only answers. It is the node that stops waiting when it sees the answer.
func (v *Venue) acceptClock(*message.AcceptClock) refusal {
	v.emit(toOperators, &message.ClockAccepted{})
	return done
}

// advance moves the time on, firing timers as it passes them.
func (v *Venue) advance(target unit.Time) {
	for v.timers.HasDue(target) {
		due := v.timers.Pop()
		v.now = max(v.now, due.Due)
		v.fire(due, target)
	}
	v.now = target
}

func (v *Venue) fire(due timer.Timer, target unit.Time) {
	switch due.Kind {
	case graceEnds:
		if l := v.links[due.Subject-1]; l.graceEnds == due.Due {
			v.cancelOrdersOf(l)
		}
	case marketOpens:
		if m := v.marketIfDue(due); m != nil {
			v.openIfDue(m, target)
		}
	case marketCloses:
		v.fireCloses(due)
	case offerExpires:
		if o := v.offers.ledger[message.OrderNumber(due.Subject)]; o != nil {
			v.endOffer(o, message.EndExpired)
		}
	case rfqExpires:
		if q := v.rfqs[message.RFQNumber(due.Subject)]; q != nil {
			v.endRFQ(q, message.EndExpired)
		}
	case suspensionEnds:
		v.liftSuspensions(v.firms[due.Subject-1], func(s suspension) bool { return s.until != 0 && s.until <= v.now })
	case reviewLapses:
		if r := v.reviews[message.TradeNumber(due.Subject)]; r != nil && r.lapses <= v.now {
			v.forgetReview(r)
		}
	case importLapses:
		if v.staged.lapses == due.Due {
			v.staged = stagedImport{}
		}
	default:
		if t := v.trades.find(message.TradeNumber(due.Subject)); t != nil {
			v.fireForTrade(due.Kind, t)
		}
	}
}

func (v *Venue) marketIfDue(due timer.Timer) *market {
	if m := v.markets[due.Subject-1]; m.nextPhase == due.Due && phaseChanges(m) == due.Kind {
		return m
	}
	return nil
}

// fireCloses takes the markets that close at one instant together, so that their
// orders go as one mass cancellation.
func (v *Venue) fireCloses(due timer.Timer) {
	var closing []*market
	for {
		if m := v.marketIfDue(due); m != nil && !slices.Contains(closing, m) {
			closing = append(closing, m)
		}
		if next := v.timers.Next(); next.Due != due.Due || next.Kind != marketCloses {
			break
		}
		due = v.timers.Pop()
	}
	if len(closing) != 0 {
		v.closeMarkets(closing...)
	}
}

func (v *Venue) fireForTrade(kind timer.Kind, t *trade) {
	switch kind {
	case unwindEnds:
		v.confirmIfReady(t)
	case allocationDue:
		if t.collateral == nil {
			v.emit(v.toParties(t, 0), &message.AllocationOverdue{Trade: t.number, Market: v.marketOf(t).name})
		}
	case approvalDue:
		if t.more.approver != 0 {
			v.void(v.legsOf(t), message.EndNotApproved)
		}
	case autoReleaseBegins:
		v.releaseFunded(v.firms[t.more.investor-1], v.marketOf(t))
	case novationDue:
		if t.more.status == message.StatusAwaitingNovation {
			v.void(v.legsOf(t), message.EndNotNovated)
		}
	case loanExtends:
		v.extendIfDue(t)
	case tradeEnds:
		v.endIfDue(t)
	case tradeLeaves:
		v.retireIfDone(t)
	}
}
