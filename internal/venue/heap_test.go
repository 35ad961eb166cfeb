package venue_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func TestTheOrderPathAllocatesNothing(t *testing.T) {
	h := newHarness(t)
	var records [][]byte
	for _, market := range []message.Market{"C", "B"} {
		for _, command := range []message.Command{
			repoOrder("P", 1, market, message.Offer, message.FillAndStore),
			&message.Amend{Participant: "P", ID: 1, Quantity: message.Some(unit.Nominal(9_000_000))},
			repoOrder("P", 1, market, message.Offer, message.FillAndStore), // refused
			repoOrder("Q", 1, market, message.Bid, message.FillAndKill),
			&message.Cancel{Participant: "P", ID: 1},
		} {
			records = append(records, command.Append(message.Origin{}.Append(nil)))
		}
	}
	var types []string
	for _, record := range records[:5] {
		types = append(types, outcome(h.apply(record))...)
	}
	require.Equal(t, []string{"accepted", "amended", "rejected duplicate_id", "accepted", "match", "confirmation", "cancelled"}, types)
	events := make([]byte, 0, 4096)
	// The tables of live trades grow now and then, which rounds to nothing.
	assert.Zero(t, testing.AllocsPerRun(2000, func() {
		for _, record := range records {
			events = h.venue.Apply(events[:0], 1, h.now, record)
		}
	}))
}
