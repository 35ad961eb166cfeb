package risk

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/unit"
)

func TestARatioReachesItsLimitExactlyAtIt(t *testing.T) {
	const minimum = 10
	limits := RatioLimits{Count: 500, Volume: 5000}
	for name, c := range map[string]struct {
		entries, trades uint64
		entered, traded unit.Nominal
		percent         uint64
		want            bool
	}{
		"nothing entered":         {percent: 80},
		"count below":             {entries: 999, trades: 2, traded: 20, percent: 100},
		"count at":                {entries: 1000, trades: 2, traded: 20, percent: 100, want: true},
		"count below the warning": {entries: 399, percent: 80},
		"count at the warning":    {entries: 400, percent: 80, want: true},
		"volume below":            {trades: 1, entered: 149_999, traded: 30, percent: 100},
		"volume at":               {trades: 1, entered: 150_000, traded: 30, percent: 100, want: true},
		"volume below, no trades": {entered: 49_999, percent: 100},
		"volume at, no trades":    {entered: 50_000, percent: 100, want: true},
	} {
		u := Usage{Entries: c.entries, Trades: c.trades, EnteredVolume: unit.VolumeOf(c.entered), TradedVolume: unit.VolumeOf(c.traded)}
		assert.Equal(t, c.want, u.Reaches(limits, c.percent, minimum), name)
		assert.False(t, u.Reaches(RatioLimits{}, c.percent, minimum), "%s, without limits", name)
	}
}

func TestReachesAgreesWithFractionsBeyond64Bits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		limit := rapid.Uint32Range(1, math.MaxUint32).Draw(t, "limit")
		traded := rapid.Int64Range(1, math.MaxInt64).Draw(t, "traded")
		entered := new(big.Int).Mul(big.NewInt(traded), big.NewInt(int64(limit)))
		over := rapid.Int64Range(-1, 1).Draw(t, "over")
		entered.Add(entered, big.NewInt(over))
		high, low := new(big.Int).QuoRem(entered, new(big.Int).Lsh(big.NewInt(1), 64), new(big.Int))
		u := Usage{Trades: 1, EnteredVolume: unit.Volume{High: high.Uint64(), Low: low.Uint64()}, TradedVolume: unit.Volume{Low: uint64(traded)}}
		assert.Equal(t, over >= 0, u.Reaches(RatioLimits{Volume: limit}, 100, 1))
	})
}

func TestASegmentIncludesOnlyTheSameDay(t *testing.T) {
	var euros, pounds, stale Usage
	euros.On(7).Enter(100)
	euros.Amend(60)
	euros.Trade(40)
	pounds.On(7).Enter(5)
	pounds.Cancel()
	stale.On(6).Enter(1000)

	sum := Usage{Day: 7}
	for _, each := range []*Usage{&euros, &pounds, &stale} {
		sum.Include(each)
	}
	assert.Equal(t, Usage{Day: 7, Entries: 5, Trades: 1, Amendments: 1, EnteredVolume: unit.VolumeOf(165), TradedVolume: unit.VolumeOf(40)}, sum)
	assert.EqualValues(t, 4, sum.Messages(), "an amendment is one message")
}
