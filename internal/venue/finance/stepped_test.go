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

func TestSteppedInterestEqualsTheSumOfEachDay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, model := drawCurrency(t)
		most := rapid.SampledFrom([]unit.Cash{1e11, math.MaxInt64}).Draw(t, "most cash")
		cash := make([]finance.CashStep, rapid.IntRange(1, 5).Draw(t, "cash steps"))
		rates := make([]finance.RateStep, rapid.IntRange(1, 5).Draw(t, "rate steps"))
		var cashFrom, rateFrom unit.Date
		for i := range cash {
			cashFrom += drawDate(t, "cash gap", 0, 9)
			cash[i] = finance.CashStep{From: cashFrom, Cash: between(t, "cash", 0, most)}
		}
		for i := range rates {
			rateFrom += drawDate(t, "rate gap", 0, 9)
			rates[i] = finance.RateStep{From: rateFrom, Rate: between(t, "rate", -unit.MaxRate, unit.MaxRate)}
		}
		from := drawDate(t, "from", 1, 20)
		to := from + drawDate(t, "days", 0, 30)

		sum := decimal.Zero
		for day := from; day < to; day++ {
			principal, r := cash[0].Cash, rates[0].Rate
			for _, step := range cash {
				if step.From <= day {
					principal = step.Cash
				}
			}
			for _, step := range rates {
				if step.From <= day {
					r = step.Rate
				}
			}
			sum = sum.Add(money(principal).Mul(exact(r)))
		}
		want := model.round(sum, decimal.NewFromInt(100*model.basis()))
		got, ok := c.SteppedInterest(cash, rates, from, to)
		require.Equal(t, fitsCash(want), ok)
		if ok {
			require.Equal(t, want.StringFixed(2), got.String())
		}
	})
}

func TestSteppedInterestNeedsStepsAndDatesInOrder(t *testing.T) {
	eur, cash, rates := currency("EUR"), []finance.CashStep{{}}, []finance.RateStep{{}}
	assert.True(t, refused(eur.SteppedInterest(nil, rates, 1, 2)))
	assert.True(t, refused(eur.SteppedInterest(cash, nil, 1, 2)))
	assert.True(t, refused(eur.SteppedInterest(cash, rates, 2, 1)))
}

func TestYearlyPayments(t *testing.T) {
	for _, c := range []struct {
		start, end string
		want       []unit.Date
	}{
		{"2027-01-14", "2028-01-14", nil},
		{"2027-02-28", "2028-02-29", nil},
		{"2027-01-13", "2028-01-14", []unit.Date{date("2027-01-14")}},
		{"2027-01-14", "2029-01-14", []unit.Date{date("2028-01-14")}},
		// Good Friday 2027 moves past Easter Monday, and 26 March 2028 is a Sunday.
		{"2027-01-14", "2029-03-26", []unit.Date{date("2027-03-30"), date("2028-03-27")}},
		// Each date is counted from the end, so 29 February comes back.
		{"2028-01-14", "2032-02-29", []unit.Date{date("2028-02-29"), date("2029-02-28"), date("2030-02-28"), date("2031-02-28")}},
	} {
		assert.Equal(t, c.want, finance.YearlyPayments(date(c.start), date(c.end), target), "%s to %s", c.start, c.end)
	}
	assert.Len(t, finance.YearlyPayments(unit.MinDate, unit.MaxDate, target), 299)
}

func TestAddMonths(t *testing.T) {
	assert.Equal(t, date("2028-02-29"), finance.AddMonths(date("2027-12-31"), 2))
	assert.Equal(t, date("2026-02-28"), finance.AddMonths(date("2027-03-30"), -13))
	assert.Equal(t, date("2027-03-28"), finance.AddMonths(date("2027-02-28"), 1))
	assert.Error(t, finance.AddMonths(unit.MinDate, math.MaxInt).Check())
	assert.Error(t, finance.AddMonths(unit.MaxDate, math.MinInt).Check())
}
