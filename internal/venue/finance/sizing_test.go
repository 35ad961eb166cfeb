package finance_test

import (
	"math"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/unit"
)

func TestTheMoneyFilledSpreadInTheRulebook(t *testing.T) {
	cash := must(unit.ParseCash("11060958.90"))
	assert.Equal(t, unit.Nominal(12_569_271), given(finance.NominalFor(cash, price("88"), 0)))
	assert.Equal(t, "11061000.00", finance.NearestThousand(cash).String())
}

func TestNearestThousand(t *testing.T) {
	for cash, want := range map[unit.Cash]unit.Cash{
		499_99: 0, 500_00: 1000_00, 2499_99: 2000_00, 2500_00: 3000_00, math.MaxInt64: 9_223_372_036_854_700_000,
	} {
		assert.Equal(t, want, finance.NearestThousand(cash))
		assert.Equal(t, -want, finance.NearestThousand(-cash))
	}
}

func requireNominal(t *rapid.T, numerator, denominator decimal.Decimal, got unit.Nominal, ok bool) {
	if denominator.IsZero() {
		require.False(t, ok)
		return
	}
	want := numerator.DivRound(denominator, 0)
	require.Equal(t, want.IsPositive() && want.LessThanOrEqual(decimal.NewFromInt(int64(unit.MaxNominal))), ok)
	if ok {
		require.Equal(t, want.String(), got.String())
	}
}

func TestWeightedEqualsDecimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nominal := between(t, "nominal", 0, unit.MaxNominal)
		dv01, reference := between(t, "dv01", 0, unit.MaxPrice), between(t, "reference", 0, unit.MaxPrice)
		got, ok := finance.Weighted(nominal, dv01, reference)
		requireNominal(t, decimal.NewFromInt(int64(nominal)).Mul(exact(dv01)), exact(reference), got, ok)
	})
	assert.Equal(t, unit.Nominal(3), given(finance.Weighted(5, 1, 2)))
}

func TestNominalForEqualsDecimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cash := between(t, "cash", 0, rapid.SampledFrom([]unit.Cash{1e13, math.MaxInt64}).Draw(t, "most"))
		dirty, haircut := between(t, "dirty", 0, unit.MaxPrice), between(t, "haircut", rate("-100"), rate("100"))
		got, ok := finance.NominalFor(cash, dirty, haircut)
		requireNominal(t, money(cash).Shift(4), exact(dirty).Mul(hundred.Sub(exact(haircut))), got, ok)
	})
}

func TestIndexedEqualsDecimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		dirty, ratio := between(t, "dirty", -unit.MaxPrice, unit.MaxPrice), between(t, "ratio", 1, unit.MaxFactor)
		want := exact(dirty).Mul(decimal.New(int64(ratio), -10)).Round(10)
		got, ok := finance.Indexed(dirty, ratio)
		require.Equal(t, want.Abs().LessThanOrEqual(exact(unit.MaxPrice)), ok)
		if ok {
			require.Equal(t, want.String(), got.String())
		}
	})
	assert.Equal(t, price("99"), given(finance.Indexed(price("99"), 0)))
}

func TestAnIndexRatioMultipliesCouponsBeforeRounding(t *testing.T) {
	b := bund()
	b.IndexRatio = must(unit.ParseFactor("1.23456789"))
	// 40,000.04 × 1.23456789 = 49,382.76498, and ten days at 3.6% add 49.38.
	assert.Equal(t, "49432.14", currency("EUR").CouponsDue(b, 1_000_001, rate("3.6"), date("2026-12-01"), date("2027-01-14"), target).String())
}

func TestAnIndexedCouponStaysWithinWhatRepoFitsAllows(t *testing.T) {
	b := &finance.Bond{Coupon: rate("0.1"), Frequency: 1, DayCount: finance.ActActICMA,
		Issue: date("1900-01-02"), FirstCoupon: date("1901-12-31"), Maturity: unit.MaxDate, IndexRatio: unit.MaxFactor}
	require.Equal(t, finance.NoFault, b.Fault())
	plain := *b
	plain.Coupon, plain.IndexRatio = rate("100"), 0
	r := highestRate(unit.MaxNominal, int(b.Maturity-b.Issue))
	want := modelCurrency("EUR").couponsDue(modelOf(&plain), unit.MaxNominal, r, b.Issue, b.Maturity)
	assert.Equal(t, want.StringFixed(2), currency("EUR").CouponsDue(b, unit.MaxNominal, r, b.Issue, b.Maturity, target).String())

	b.Coupon++
	assert.Equal(t, finance.BadIndexRatio, b.Fault())
	for _, ratio := range []unit.Factor{-1, unit.MaxFactor + 1} {
		b.Coupon, b.IndexRatio = 0, ratio
		assert.Equal(t, finance.BadIndexRatio, b.Fault())
	}
}
