package venue_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/audit"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// A gateway sends a book again only if Depths gives it, so what it withholds must not have changed.
func TestDepthIsGivenAgainWheneverItChanges(t *testing.T) {
	type screen struct {
		market message.Market
		firm   message.Participant
	}
	v, shown, withheld := venue.New(), map[screen]map[message.Book]*message.Depth{}, 0
	for i, step := range trade(t, 4, 3000, audit.New(), map[string]int{}) {
		v.Apply(nil, message.Seq(i+1), step.Time, step.Record)
		for _, s := range []screen{{"BILATERAL", ""}, {"BILATERAL", "P"}, {"BILATERAL", "Q"}, {"TRIPARTY", "P"}, {"SPECIAL", "Q"}} {
			now := map[message.Book]*message.Depth{}
			v.Depths(s.market, s.firm, 10, 0, func(name message.Book, depth *message.Depth) { now[name] = depth })
			v.Depths(s.market, s.firm, 10, message.Seq(i), func(name message.Book, depth *message.Depth) {
				if depth == nil {
					withheld++
					require.True(t, reflect.DeepEqual(shown[s][name], now[name]), "step %d: %v", i+1, s)
				}
			})
			shown[s] = now
		}
	}
	assert.Greater(t, withheld, 1000)
}

func TestDepthIsGivenAgainWhenCreditIsReleased(t *testing.T) {
	for name, release := range map[string]func(*harness){
		"the trade is void": func(h *harness) { h.send(&message.VoidTrade{Trade: 1}) },
		"the trade shrinks": func(h *harness) { h.send(&message.Override{Trade: 1, Change: message.Change{Quantity: 2_000_000}}) },
	} {
		h := newHarness(t)
		h.send(&message.SetCredit{Participant: "P", Counterparty: "Q", Market: "B", Limit: message.Some(unit.Nominal(5_000_000))})
		h.send(repoOrder("P", 1, "B", message.Offer, message.Store))
		h.send(repoOrder("Q", 1, "B", message.Bid, message.FillAndKill))
		h.send(repoOrder("P", 2, "B", message.Offer, message.Store))
		h.now = h.now.Add(5 * time.Minute)
		h.send(&message.Tick{})
		offersSince := func(since int) (offers []int) {
			h.venue.Depths("B", "Q", 10, message.Seq(since), func(_ message.Book, depth *message.Depth) {
				if depth != nil {
					offers = append(offers, len(depth.Offers))
				}
			})
			return offers
		}
		require.Equal(t, []int{0}, offersSince(0), "the line is used up, so Q does not see P's offer")
		before := len(h.steps)
		release(h)
		assert.Equal(t, []int{1}, offersSince(before), name)
	}
}
