package report

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

// unshelvedTrades keeps every trade in memory until its end.
func unshelvedTrades(scope Scope) *Report {
	b := &blotter{out: newTable(tradeColumns)}
	b.ledger = newLedger(scope, b.write)
	return &Report{b.known, scope, b}
}

func TestShelvingChangesNoRow(t *testing.T) {
	journals := []journal{eventfulDay().play(t), eventfulDay().at("2027-03-22T10:00").play(t)}
	for seed := range uint64(4) {
		journals = append(journals, randomWeeks(t, seed))
	}
	var replaced int
	for _, events := range journals {
		first := eventsOf[*message.Match](t, events)[0]
		for _, scope := range []Scope{{}, {Participant: first.Buyer}, {Market: first.Market}, inMonth(t, "2027-03", first.Seller)} {
			want, err := build(t, unshelvedTrades(scope), events)
			require.NoError(t, err)
			r := Trades(scope)
			got, err := build(t, r, events)
			require.NoError(t, err)
			require.Equal(t, rowsIn(t, want), rowsIn(t, got))
			replaced += int(r.view.(*shelvingBlotter).written) - len(rowsIn(t, got))
		}
	}
	require.Positive(t, replaced, "some trades came back from the shelf")
}
