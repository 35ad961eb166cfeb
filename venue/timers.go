package venue

import (
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
	"github.com/tenor/tenor/venue/internal/timer"
)

// Timers that are due together fire in this order. None is ever cancelled: one
// whose subject has gone or changed does nothing.
const (
	unwindEnds timer.Kind = iota + 1
	marketCloses
	marketOpens
	tradeEnds
)

func (v *Venue) setTimer(due unit.Time, kind timer.Kind, subject uint64) {
	v.timers.Add(timer.Timer{Due: due, Kind: kind, Subject: subject})
}

// NextTimer returns the earliest time at which a Tick could cause anything.
func (v *Venue) NextTimer() unit.Time { return v.timers.Next().Due }

// advance moves the time on, firing timers as it passes them.
func (v *Venue) advance(target unit.Time) {
	for v.timers.Next().Due <= target {
		due := v.timers.Pop()
		v.now = max(v.now, due.Due)
		v.fire(due, target)
	}
	v.now = target
}

func (v *Venue) fire(due timer.Timer, target unit.Time) {
	switch due.Kind {
	case unwindEnds:
		v.endUnwind(message.TradeNumber(due.Subject))
	case tradeEnds:
		v.endTrade(message.TradeNumber(due.Subject))
	case marketOpens:
		v.openIfDue(v.markets[due.Subject-1], target)
	case marketCloses:
		closing := []*market{v.markets[due.Subject-1]}
		for next := v.timers.Next(); next.Due == due.Due && next.Kind == marketCloses; next = v.timers.Next() {
			closing = append(closing, v.markets[v.timers.Pop().Subject-1])
		}
		v.closeMarkets(closing)
	}
}

// restoreMarketTimer sets the timer that a market had when it was stored.
func (v *Venue) restoreMarketTimer(m *market) {
	if opens, closes := m.hoursAfter(v.now); m.open {
		v.setTimer(closes, marketCloses, uint64(m.id))
	} else {
		v.setTimer(opens, marketOpens, uint64(m.id))
	}
}
