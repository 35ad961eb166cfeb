package report

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/traffic"
	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// randomWeeks returns the events of some weeks of commands of every type.
func randomWeeks(t *testing.T, seed uint64) (events journal) {
	v, source, random := venue.New(), traffic.New(seed), rand.New(rand.NewPCG(seed, 1))
	now := unit.DateOf(2027, time.March, 22).Midnight().Add(9 * time.Hour)
	send := func(command message.Command) {
		for _, event := range eventsOf[message.Event](t, events.apply(v, now, scenariotest.Record(t, message.Origin{}, command))) {
			source.Observe(event)
		}
	}
	for _, command := range traffic.SetUp() {
		send(command)
	}
	for range 3000 {
		if now = now.Add(10 * time.Second); random.IntN(150) == 0 {
			now = (now.Date() + 1).Midnight().Add(9 * time.Hour)
		}
		send(source.Next(now))
	}
	return events
}

// owed follows what a fixed-rate repo's seller pays in all, less what it gets, by the events' own totals.
type owed map[message.TradeNumber]unit.Cash

func (o owed) observe(event message.Event) {
	paidOnTheWay := func(payments []message.Payment) (sum unit.Cash) {
		for _, p := range payments {
			sum += p.Cash
		}
		return sum
	}
	switch e := event.(type) {
	case *message.Confirmation:
		if e.EndCash.Set {
			o[e.Trade] += e.EndCash.Value + paidOnTheWay(e.Payments) - e.StartCash.Value
		}
	case *message.TradeChanged:
		if e.EndCash.Set {
			o[e.Trade] = e.EndCash.Value + paidOnTheWay(e.Payments) - e.Cash
		}
	case *message.Allocated: // its confirmations follow, in place of any before
		delete(o, e.Trade)
	case *message.Void:
		delete(o, e.Trade)
	}
}

func TestRandomTrafficAddsUp(t *testing.T) {
	for seed := range uint64(3) {
		events, want := randomWeeks(t, seed), owed{}
		for _, event := range eventsOf[message.Event](t, events) {
			want.observe(event)
		}
		require.NotEmpty(t, want)
		paid := owed{}
		settled := newLedger(Scope{}, func(trade *trade) {
			if _, fixed := want[trade.Trade]; fixed {
				for _, move := range trade.movements() {
					paid[trade.Trade] -= move.cash.Value
				}
			}
		})
		_, err := build(t, &Report{settled.known, Scope{}, &blotter{ledger: settled, out: newTable(nil)}}, events)
		require.NoError(t, err)
		require.Equal(t, want, paid, "seed %d", seed)

		for _, remaining := range rowsOf(t, Orders(Scope{}), events, "event remaining_quantity") {
			require.NotRegexp(t, ` -\d|^FILL [^0]`, remaining, "seed %d", seed)
		}
		for _, r := range []*Report{Clearing(Scope{}), SFTR(Scope{}), Rates(Scope{}), Ratios(Scope{}), Dealers(Scope{}, false)} {
			require.NotEmpty(t, rowsOf(t, r, events, "market"))
		}
	}
}
