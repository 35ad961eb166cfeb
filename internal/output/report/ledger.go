package report

import (
	"maps"
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// ledger follows each trade in a scope from its match to its end.
//
// It hands a trade over only when the trade can change no more, or when the
// report ends. So it holds the live trades alone.
type ledger struct {
	known *directory
	scope Scope
	final func(*trade)
	swept unit.Date
	live  map[message.TradeNumber]*trade
}

func newLedger(scope Scope, final func(*trade)) *ledger {
	return &ledger{known: newDirectory(), scope: scope, final: final, live: map[message.TradeNumber]*trade{}}
}

// noRows is for a report that writes its rows as the events come.
func noRows(*trade) {}

func (*ledger) followsOnlyTrades() {}

func (l *ledger) observe(stamp message.Stamp, event message.Event) {
	l.sweep(stamp.Time.Date())
	if e, ok := event.(*message.Match); ok && l.scope.coversTrade(e.Market, e.Parties) {
		l.live[e.Trade] = newTrade(e, stamp.Time, l.known.markets[e.Market], l.scope)
	} else if t := l.about(event); t != nil {
		t.follow(stamp, event)
		if original := l.live[t.Reverses]; original != nil && original.opposite == t.Trade && t.void {
			original.opposite, original.undoneFor = 0, "" // it stands again
		}
	}
}

// about returns the live trade that an event follows up, if any.
func (l *ledger) about(event message.Event) *trade { return l.live[followedUp(event)] }

// followedUp returns 0 for an event that follows up no trade.
func followedUp(event message.Event) message.TradeNumber {
	switch e := event.(type) {
	case *message.PrimaryConfirmation:
		return e.Trade
	case *message.Allocated:
		return e.Trade
	case *message.Confirmation:
		return e.Trade
	case *message.ClearingStatus:
		return e.Trade
	case *message.TradeChanged:
		return e.Trade
	case *message.InterestDue:
		return e.Trade
	case *message.Review:
		return e.Trade
	case *message.Reversed:
		return e.Trade
	case *message.Void:
		return e.Trade
	}
	return 0
}

func (l *ledger) sweep(today unit.Date) {
	if today == l.swept {
		return
	}
	l.swept = today
	for number, t := range l.live {
		if t.isOver(today) {
			l.final(t)
			delete(l.live, number)
		}
	}
}

// end hands over the trades that are still live.
func (l *ledger) end() {
	for _, number := range slices.Sorted(maps.Keys(l.live)) {
		l.final(l.live[number])
	}
	clear(l.live)
}
