package risk_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

func TestTheTighterOfTwoCapsHoldsAndZeroIsNone(t *testing.T) {
	none, loose, tight := risk.NoLimits(), risk.NoLimits(), risk.NoLimits()
	loose.MaxDailyValue, loose.MaxRateMove = 200, 20
	tight.MaxDailyValue, tight.MaxRateMove = 100, 10
	all := none.And(loose).And(tight).And(none)

	assert.Zero(t, none.CheckDay(math.MaxInt64, 1))
	assert.Zero(t, all.CheckDay(60, 40))
	assert.Equal(t, risk.Breach{Bound: risk.MaxDailyValue, Value: 41, Limit: 40}, all.CheckDay(60, 41))
	assert.Equal(t, risk.Breach{Bound: risk.MaxDailyValue, Value: 1, Limit: 0}, all.CheckDay(150, 1))

	assert.Zero(t, none.CheckMove(1000, 0))
	assert.Zero(t, all.CheckMove(-15, -5))
	assert.Equal(t, risk.Breach{Bound: risk.Floor, Value: -16, Limit: -15}, all.CheckMove(-16, -5))
	assert.Equal(t, risk.Breach{Bound: risk.Ceiling, Value: 6, Limit: 5}, all.CheckMove(6, -5))
}

func TestGrossDoesNotOverflow(t *testing.T) {
	assert.Equal(t, unit.Cash(5), risk.Gross(2, 3))
	assert.Equal(t, unit.Cash(math.MaxInt64), risk.Gross(math.MaxInt64-1, math.MaxInt64))
}
