package book_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

func storedTen(id book.ID, side book.Side, limit unit.Level) *book.Order {
	return &book.Order{ID: id, Firm: firmA, Side: side, Kind: store, Limit: limit, Open: 10}
}

func TestZeroRulesMakeNoEmptyFill(t *testing.T) {
	p := book.NewPool()
	b := p.NewBook(&book.Rules{}, 0)
	p.Submit(b, storedTen(1, book.Offer, tick), book.AllowSelfMatch)
	p.Submit(b, storedTen(2, book.Offer, tick), book.AllowSelfMatch)
	bid := storedTen(3, book.Bid, tick)
	bid.Kind = book.FillAndKill
	effects, _ := p.Submit(b, bid, book.AllowSelfMatch)
	assert.Equal(t, []book.Effect{{Outcome: book.Fill, Firm: firmA, ID: 1, Level: tick, Quantity: 10}}, effects)
}

func TestOrdersRestThroughEachOtherOnlyWhereTheyMayCross(t *testing.T) {
	for _, mayCross := range []bool{false, true} {
		p := book.NewPool()
		b := p.NewBook(&book.Rules{Minimum: 1, Lot: 1, MayCross: mayCross}, 0)
		p.Submit(b, storedTen(1, book.Offer, 2*tick), book.AllowSelfMatch)
		p.Submit(b, storedTen(2, book.Bid, 3*tick), book.AllowSelfMatch)

		effects, ok := p.Submit(b, storedTen(3, book.Bid, tick), book.AllowSelfMatch)
		assert.Empty(t, effects)
		assert.Equal(t, mayCross, ok)
		assert.Equal(t, mayCross, p.Find(firmA, 3) != 0)

		effects, ok = p.Amend(p.Find(firmA, 2), tick, 10, book.AllowSelfMatch)
		assert.Empty(t, effects)
		assert.Equal(t, mayCross, ok)
		assert.Equal(t, mayCross, p.Order(p.Find(firmA, 2)).Limit == tick)

		assert.EqualValues(t, 10, p.Order(p.Find(firmA, 1)).Open)
		require.NoError(t, p.Check(b))
	}
}

func TestATakeFillsPartOfAnOrderInItsPlace(t *testing.T) {
	p := book.NewPool()
	b := p.NewBook(&book.Rules{Minimum: 1, Lot: 1, MayCross: true}, 0)
	for id := range book.ID(3) {
		p.Submit(b, storedTen(id+1, book.Bid, tick), book.AllowSelfMatch)
	}
	queue := p.AppendBook(nil, b)

	p.Take(queue[1], 3)
	p.Take(queue[1], 6)

	_, _, open, filled := p.Terms(queue[1])
	assert.Equal(t, [2]unit.Nominal{1, 9}, [2]unit.Nominal{open, filled})
	assert.Equal(t, queue, p.AppendBook(nil, b))
	depth := p.AppendDepth(nil, b, book.Bid, 0, 10)
	require.Len(t, depth, 1)
	assert.Equal(t, unit.VolumeOf(21), depth[0].Shown)
	require.NoError(t, p.Check(b))
}
