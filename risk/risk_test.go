package risk

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/unit"
)

const (
	alpha, beta, gamma Firm  = 1, 2, 7
	euro               Scope = 100
)

var germany, france, sweden = Cover{1, euro}, Cover{2, euro}, Cover{3, 101}

func limit(n unit.Nominal) Setting { return Setting{Limited: true, Limit: n} }

func TestTheLowerSettingHolds(t *testing.T) {
	var c Credit
	assert.Equal(t, Unlimited, c.Left(alpha, gamma, germany))
	c.Set(alpha, gamma, germany.Market, limit(10))
	c.Set(gamma, alpha, germany.Market, limit(6))
	assert.EqualValues(t, 6, c.Left(alpha, gamma, germany))
	c.Set(gamma, alpha, germany.Market, Setting{})
	assert.EqualValues(t, 10, c.Left(gamma, alpha, germany))
	assert.Equal(t, Unlimited, c.Left(beta, gamma, germany))
	assert.Equal(t, Unlimited, c.Left(alpha, gamma, france))
}

func TestALaterLimitCountsEarlierTrades(t *testing.T) {
	var c Credit
	c.Use(alpha, beta, germany, 7)
	c.Set(beta, alpha, germany.Market, limit(5))
	assert.Zero(t, c.Left(alpha, beta, germany))
	c.Release(beta, alpha, germany, 4)
	assert.EqualValues(t, 2, c.Left(alpha, beta, germany))
}

func TestWiderScopes(t *testing.T) {
	var c Credit
	c.Set(alpha, beta, euro, limit(10))
	c.Use(alpha, beta, germany, 3)
	c.Use(alpha, beta, sweden, 5)
	assert.EqualValues(t, 7, c.Left(alpha, beta, france))
	assert.Equal(t, Unlimited, c.Left(alpha, beta, sweden))
	c.Set(beta, alpha, Everywhere, Setting{Blocked: true})
	assert.Zero(t, c.Left(alpha, beta, sweden))

	var restored Credit
	for _, line := range c.Lines() {
		restored.Restore(line)
	}
	restored.Set(beta, alpha, Everywhere, Setting{})
	assert.EqualValues(t, 7, restored.Left(alpha, beta, france))
}

func TestLimitsTakeTheTighterOfEach(t *testing.T) {
	firm, market := NoLimits(), NoLimits()
	firm.MaxSize, firm.MinRate = 5, 1
	market.MaxSize, market.MaxRate, market.PriceCollar = 9, 3, 2
	both := firm.And(market)
	assert.EqualValues(t, 5, both.MaxSize)
	assert.Equal(t, Collar{1, 3}, both.RateCollar())
	assert.Equal(t, Collar{98, 102}, both.CollarAround(100))
	assert.False(t, both.HasMaxValue())
}

func TestRatios(t *testing.T) {
	var u Usage
	u.On(1).Enter(10)
	u.Amend(8)
	u.Cancel()
	byCount, byVolume := u.Ratios(2)
	assert.Equal(t, []string{"4/1", "9/1"}, []string{byCount.String(), byVolume.String()}, "no trades")
	u.Trade(3)
	u.Trade(3)
	u.Trade(6)
	byCount, byVolume = u.Ratios(2)
	assert.Equal(t, []string{"4/3", "3/2", "1/3"}, []string{byCount.String(), byVolume.String(), MiFIDRatio(byCount).String()})
	assert.Equal(t, Usage{Day: 2}, *u.On(2))
}

func TestUseBeyond64BitsLeavesNothing(t *testing.T) {
	var c Credit
	c.Restore(Line{Low: alpha, High: beta, Scope: euro, ByLow: limit(10), Used: unit.Volume{Low: 3, High: 1}})
	assert.Zero(t, c.Left(alpha, beta, germany))
}
