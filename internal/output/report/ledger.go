package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// ledger follows each trade in a scope from its match to its end.
//
// It asks for a trade's rows only when the trade can change no more, or when the
// table is wanted. So it holds the live trades, and the rows of those that have ended.
type ledger struct {
	known  *directory
	scope  Scope
	rowsOf func(*trade) []row
	swept  unit.Date
	live   map[message.TradeNumber]*trade
	ended  map[message.TradeNumber][]row
}

func newLedger(scope Scope, rowsOf func(*trade) []row) *ledger {
	return &ledger{
		known: newDirectory(), scope: scope, rowsOf: rowsOf,
		live: map[message.TradeNumber]*trade{}, ended: map[message.TradeNumber][]row{},
	}
}

// noRows is for a report that writes its rows as the events come.
func noRows(*trade) []row { return nil }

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
func (l *ledger) about(event message.Event) *trade {
	switch e := event.(type) {
	case *message.PrimaryConfirmation:
		return l.live[e.Trade]
	case *message.Allocated:
		return l.live[e.Trade]
	case *message.Confirmation:
		return l.live[e.Trade]
	case *message.ClearingStatus:
		return l.live[e.Trade]
	case *message.TradeChanged:
		return l.live[e.Trade]
	case *message.InterestDue:
		return l.live[e.Trade]
	case *message.Review:
		return l.live[e.Trade]
	case *message.Reversed:
		return l.live[e.Trade]
	case *message.Void:
		return l.live[e.Trade]
	}
	return nil
}

func (l *ledger) sweep(today unit.Date) {
	if today == l.swept {
		return
	}
	l.swept = today
	for number, t := range l.live {
		if !t.isOver(today) {
			continue
		}
		if rows := l.rowsOf(t); len(rows) != 0 {
			l.ended[number] = rows
		}
		delete(l.live, number)
	}
}

// rows lists every trade's rows, by trade number.
func (l *ledger) rows() (rows []row) {
	all := maps.Clone(l.ended)
	for number, t := range l.live {
		all[number] = l.rowsOf(t)
	}
	for _, number := range slices.Sorted(maps.Keys(all)) {
		rows = append(rows, all[number]...)
	}
	return rows
}

// sortedBy orders rows by their text in some columns, and otherwise leaves them be.
func sortedBy(rows []row, names ...string) []row {
	slices.SortStableFunc(rows, func(a, b row) (order int) {
		for _, name := range names {
			order = cmp.Or(order, cmp.Compare(a[name], b[name]))
		}
		return order
	})
	return rows
}
