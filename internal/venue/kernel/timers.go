package kernel

import (
	"github.com/tenor/tenor/internal/venue/kernel/timer"
	"github.com/tenor/tenor/unit"
)

// Timers that are due together fire in this order. None is ever cancelled, so
// each checks that its subject is still there and that its time has not moved.
const (
	GraceEnds timer.Kind = iota + 1
	UnwindEnds
	AllocationDue
	ApprovalDue
	AutoReleaseBegins
	NovationDue
	MarketCloses
	MarketOpens
	CutOffPasses
	OfferExpires
	RFQExpires
	SuspensionEnds
	LoanExtends
	TradeEnds
	ReviewLapses
	ProposalLapses
	TradeLeaves
	ImportLapses
	UntoldDue
)

// SetTimer does nothing for a time of zero.
func (k *Kernel) SetTimer(due unit.Time, kind timer.Kind, subject uint64) {
	if due != 0 {
		k.timers.Add(timer.Timer{Due: due, Kind: kind, Subject: subject})
	}
}

// NextTimer returns the earliest timer.
func (k *Kernel) NextTimer() timer.Timer { return k.timers.Next() }

// Timers returns every timer, in no promised order.
func (k *Kernel) Timers() []timer.Timer { return k.timers.All() }

// HasDue reports whether a timer is due by a time.
func (k *Kernel) HasDue(by unit.Time) bool { return k.timers.HasDue(by) }

// PopTimer takes the earliest timer, and moves the time on to it.
func (k *Kernel) PopTimer() timer.Timer {
	due := k.timers.Pop()
	k.MoveTo(due.Due)
	return due
}

// MoveTo moves the time on, or leaves it if it is later already.
func (k *Kernel) MoveTo(at unit.Time) { k.Now = max(k.Now, at) }

// DropFiredTimers follows a restore, in which the parts set every timer that their state ever had.
func (k *Kernel) DropFiredTimers() {
	for k.HasDue(k.Now) {
		k.timers.Pop()
	}
}
