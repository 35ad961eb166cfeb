package book_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

// verdicts gives the verdict on a fill with each resting firm.
type verdicts map[book.Firm]book.Verdict

func (v verdicts) Admit(_, resting book.Firm, _ unit.Level, _ unit.Nominal) book.Verdict {
	return v[resting]
}

func TestAGateEndsTheOrderThatItBars(t *testing.T) {
	for kind, want := range map[book.Kind]struct {
		effects []book.Effect
		resting int
	}{
		book.FillAndStore: {[]book.Effect{
			{Outcome: book.Barred, Firm: 1, ID: 1, Quantity: 10},
			{Outcome: book.Fill, Firm: 2, ID: 1, Quantity: 10},
			{Outcome: book.Barred, Firm: 9, ID: 1, Quantity: 15},
		}, 2},
		book.FillOrKill: {[]book.Effect{{Outcome: book.Unfilled, Firm: 9, ID: 1, Quantity: 25}}, 4},
	} {
		pool := book.NewPool()
		b := pool.NewBook(&book.Rules{Gate: verdicts{1: book.BarResting, 3: book.BarIncoming}}, 0)
		for firm := range book.Firm(4) {
			pool.Submit(b, &book.Order{ID: 1, Firm: firm + 1, Side: book.Offer, Kind: book.Store, Open: 10}, book.CancelIncoming)
		}
		effects, _ := pool.Submit(b, &book.Order{ID: 1, Firm: 9, Side: book.Bid, Kind: kind, Open: 25}, book.CancelIncoming)
		assert.Equal(t, want.effects, effects)
		assert.Equal(t, want.resting, pool.Len())
	}
}

func TestOnlyAFirmsOwnOrdersCountTowardsTheBoundOnAWalk(t *testing.T) {
	pool := book.NewPool()
	b := pool.NewBook(&book.Rules{MostSelfMatches: 2}, 0)
	for id, firm := range []book.Firm{1, 1, 9, 1, 9, 9} {
		pool.Submit(b, &book.Order{ID: book.ID(id + 1), Firm: firm, Side: book.Offer, Kind: book.Store, Open: 10}, book.CancelResting)
	}
	effects, _ := pool.Submit(b, &book.Order{ID: 7, Firm: 9, Side: book.Bid, Kind: book.FillAndKill, Open: 45}, book.CancelResting)
	assert.Equal(t, []book.Effect{
		{Outcome: book.Fill, Firm: 1, ID: 1, Quantity: 10},
		{Outcome: book.Fill, Firm: 1, ID: 2, Quantity: 10},
		{Outcome: book.SelfMatched, Firm: 9, ID: 3, Quantity: 10},
		{Outcome: book.Fill, Firm: 1, ID: 4, Quantity: 10},
		{Outcome: book.SelfMatched, Firm: 9, ID: 5, Quantity: 10},
		{Outcome: book.Barred, Firm: 9, ID: 7, Quantity: 15},
	}, effects)
}
