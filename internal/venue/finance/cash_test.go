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

const (
	maxDays    = int(unit.MaxDate - unit.MinDate)
	maxHaircut = unit.Rate(100*unit.Scale - 1)
	maxDirty   = unit.MaxPrice + 204*unit.Scale
)

func fitsCash(amount decimal.Decimal) bool { return amount.Abs().LessThanOrEqual(money(math.MaxInt64)) }

func TestWorkedRepos(t *testing.T) {
	zero := &finance.Bond{Frequency: 1, DayCount: finance.ActActICMA, Issue: date("2022-02-15"), Maturity: date("2032-02-15")}
	for name, c := range map[string]struct {
		currency                         string
		bond                             *finance.Bond
		nominal                          unit.Nominal
		clean, haircut, rate, start, end string
		startCash, endCash               string
	}{
		"a week":        {"EUR", bund(), 10e6, "110.5", "0", "2", "2027-01-14", "2027-01-21", "11060958.90", "11065260.38"},
		"haircut":       {"EUR", bund(), 10e6, "110.5", "2", "-0.5", "2027-01-14", "2027-01-21", "10839739.73", "10838685.87"},
		"largest":       {"EUR", bund(), 1e12, "110.5", "0", "2", "2027-01-14", "2027-01-21", "1106095890411.00", "1106526038812.83"},
		"no coupon":     {"EUR", zero, 40e6, "88", "0", "2", "2027-01-14", "2027-01-21", "35200000.00", "35213688.89"},
		"buy/sell-back": {"EUR", bund(), 10e6, "110.5", "0", "1.8", "2026-12-17", "2027-01-14", "11430273.97", "11046076.35"},
		"ex-dividend":   {"GBP", gilt(), 10e6, "102", "0", "3.65", "2027-06-01", "2027-06-02", "10192170.33", "10193189.55"},
	} {
		cur, start, end := currency(c.currency), date(c.start), date(c.end)
		cash := cur.Value(c.nominal, price(c.clean)+c.bond.Accrued(start), rate(c.haircut))
		assert.Equal(t, c.startCash, cash.String(), name)
		cash += cur.Interest(cash, rate(c.rate), int(end-start)) - cur.CouponsDue(c.bond, c.nominal, rate(c.rate), start, end, target)
		assert.Equal(t, c.endCash, cash.String(), name)
	}
}

func TestWorkedBondTrade(t *testing.T) {
	settlement := calendar("EUREX").AddBusinessDays(date("2027-01-14"), 2)
	assert.Equal(t, "2027-01-18", settlement.String())
	assert.Equal(t, "5533171.23", currency("EUR").Value(5e6, price("110.51")+bund().Accrued(settlement), 0).String())
}

func TestHalvesRoundAwayFromZero(t *testing.T) {
	eur, jpy := currency("EUR"), currency("JPY")
	for _, sign := range []int64{1, -1} {
		cash, p, r := unit.Cash(sign), unit.Price(sign), unit.Rate(sign)
		assert.Equal(t, cash*101, eur.Value(1, p*price("100.5"), 0))
		assert.Equal(t, cash*100, eur.Value(1, p*price("100.4999999999"), 0))
		assert.Equal(t, cash*51, eur.Value(1, p*price("101"), rate("50")))
		assert.Equal(t, cash*50, eur.Value(1, p*price("101"), rate("50.0000000001")))
		assert.Equal(t, cash*50, eur.Value(1, p*price("100.6"), rate("50")), "rounding before the haircut would give 51")
		assert.Equal(t, cash*200, jpy.Value(1, p*price("150"), 0))
		assert.Equal(t, cash*100, jpy.Value(1, p*price("149.6"), 0), "rounding to hundredths first would give 200")
		assert.Equal(t, cash*3, eur.Interest(900_00, r*rate("1"), 1))
		assert.Equal(t, cash*2, eur.Interest(899_99, r*rate("1"), 1))
		assert.Equal(t, cash*100, jpy.Interest(18_250_00, r*rate("1"), 1))
		assert.Zero(t, jpy.Interest(18_249_00, r*rate("1"), 1))
	}
}

func TestValueEqualsDecimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, model := drawCurrency(t)
		nominal, dirty := between(t, "nominal", 0, unit.MaxNominal), between(t, "dirty", -maxDirty, maxDirty)
		for _, haircut := range []unit.Rate{0, rate("50"), between(t, "haircut", -maxHaircut, maxHaircut)} {
			require.Equal(t, model.value(nominal, dirty, haircut).StringFixed(2), c.Value(nominal, dirty, haircut).String())
		}
	})
}

func TestInterestEqualsDecimalOrStopsAtTheLimit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, model := drawCurrency(t)
		cash := unit.Cash(rapid.Int64Min(-math.MaxInt64).Draw(t, "cash"))
		r, days := between(t, "rate", -unit.MaxRate, unit.MaxRate), between(t, "days", 0, maxDays)
		want := model.interest(money(cash), r, days)
		if !fitsCash(want) {
			want = money(unit.Cash(want.Sign()) * math.MaxInt64)
			if model == "JPY" {
				want = want.Truncate(0)
			}
		}
		require.Equal(t, want.StringFixed(2), c.Interest(cash, r, days).String())
	})
}

func TestInterestOnExactHalvesEqualsDecimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, model := drawCurrency(t)
		// An odd amount at 50% for one year, either way, always ends in a half.
		cash := 2*between[unit.Cash](t, "cash", 0, 1e16) + 1
		if model == "JPY" {
			cash *= unit.CashScale
		}
		r, days := rapid.SampledFrom([]unit.Rate{rate("50"), rate("-50")}).Draw(t, "rate"), int(model.basis())
		require.Equal(t, model.interest(money(cash), r, days).StringFixed(2), c.Interest(cash, r, days).String())
	})
}

func TestCouponsDueOnAGilt(t *testing.T) {
	// The coupon of 7 June 2027 is 237,500 and goes ex-dividend after 26 May.
	// A day's interest on it at 3.65% is 23.75.
	for name, c := range map[string]struct{ issue, first, start, end, want string }{
		"ends on the ex-dividend date":   {"2007-12-07", "2008-06-07", "2027-05-20", "2027-05-26", "0.00"},
		"ends before the payment":        {"2007-12-07", "2008-06-07", "2027-05-20", "2027-05-27", "237500.00"},
		"starts on the ex-dividend date": {"2007-12-07", "2008-06-07", "2027-05-26", "2027-06-09", "237547.50"},
		"starts ex-dividend":             {"2007-12-07", "2008-06-07", "2027-05-27", "2027-06-09", "0.00"},
		"a Sunday's coupon, paid Monday": {"2007-12-07", "2008-06-07", "2026-05-20", "2026-06-09", "237523.75"},
		"two coupons, 184 days and 1":    {"2007-12-07", "2008-06-07", "2027-05-20", "2027-12-08", "479393.75"},
		"the last coupon":                {"2007-12-07", "2008-06-07", "2030-11-01", "2030-12-06", "237500.00"},
		"short first, 91/182":            {"2027-03-08", "2027-06-07", "2027-05-20", "2027-06-07", "118750.00"},
		"long first, 1 + 91/182":         {"2027-03-08", "2027-12-07", "2027-05-20", "2027-12-07", "356250.00"},
		"within a long first period":     {"2027-03-08", "2027-12-07", "2027-05-20", "2027-06-09", "0.00"},
	} {
		b := gilt()
		b.Issue, b.FirstCoupon = date(c.issue), date(c.first)
		due := currency("GBP").CouponsDue(b, 10e6, rate("3.65"), date(c.start), date(c.end), london)
		assert.Equal(t, c.want, due.String(), name)
	}
}

// highestRate returns the highest rate at which RepoFits holds.
func highestRate(nominal unit.Nominal, days int) unit.Rate {
	least, most := unit.Rate(0), unit.MaxRate
	for least < most {
		if middle := (least + most + 1) / 2; finance.RepoFits(nominal, middle, days) {
			least = middle
		} else {
			most = middle - 1
		}
	}
	return least
}

func TestCouponsDueEqualsDecimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, model := drawCurrency(t)
		b, nominal := drawBond(t), between(t, "nominal", 0, unit.MaxNominal)
		one, other := drawSettlement(t, "one end", b), drawSettlement(t, "other end", b)
		start, end := min(one, other), max(one, other)
		most := highestRate(nominal, int(end-start))
		r := between(t, "rate", -most, most)
		require.Equal(t, model.couponsDue(b, nominal, r, start, end).StringFixed(2),
			c.CouponsDue(b.Bond, nominal, r, start, end, target).String())
	})
}

func TestEveryAmountFitsAtTheEdgeOfRepoFits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, model := drawCurrency(t)
		b, nominal := drawBond(t), between(t, "nominal", 1, unit.MaxNominal)
		b.Coupon = rate("100")
		start, end := drawSettlement(t, "start", b), b.Maturity-1
		days := int(end - start)
		r := highestRate(nominal, days) * rapid.SampledFrom([]unit.Rate{1, -1}).Draw(t, "sign")
		require.True(t, finance.RepoFits(nominal, r, days))

		due := model.couponsDue(b, nominal, r, start, end)
		cash := model.value(nominal, maxDirty, -maxHaircut)
		interest := model.interest(cash, r, days)
		require.True(t, fitsCash(cash.Add(interest.Abs()).Add(due.Abs())))

		got := c.Value(nominal, maxDirty, -maxHaircut)
		got += c.Interest(got, r, days) - c.CouponsDue(b.Bond, nominal, r, start, end, target)
		require.Equal(t, cash.Add(interest).Sub(due).StringFixed(2), got.String())
	})
}

func TestRepoFits(t *testing.T) {
	assert.True(t, finance.RepoFits(unit.MaxNominal, rate("20"), 50*366))
	assert.True(t, finance.RepoFits(unit.MaxNominal, rate("-20"), 50*366))
	assert.True(t, finance.RepoFits(100e6, unit.MaxRate, 366))
	assert.False(t, finance.RepoFits(unit.MaxNominal, unit.MaxRate, 366))
	assert.False(t, finance.RepoFits(unit.MaxNominal, -unit.MaxRate, maxDays))
	assert.False(t, finance.RepoFits(unit.MaxNominal+1, 0, 1))
	assert.False(t, finance.RepoFits(-1, 0, 1))
	assert.False(t, finance.RepoFits(1, 0, -1))
}

func TestCurrencies(t *testing.T) {
	assert.IsIncreasing(t, finance.Currencies())
	assert.Subset(t, finance.Currencies(), []string{"EUR", "GBP", "USD", "CHF", "JPY", "AUD", "CAD", "DKK", "SEK", "PLN", "HUF"})
	for _, code := range []string{"", "eur", "EURO", "XXX"} {
		_, ok := finance.LookupCurrency(code)
		assert.False(t, ok, code)
	}
}

func TestTheOrderPathAllocatesNothing(t *testing.T) {
	b, today := gilt(), date("2027-05-20")
	var due unit.Cash
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		gbp, _ := finance.LookupCurrency("GBP")
		tenor, _ := finance.ParseTenor("Spot12M")
		start, end := tenor.Dates(today, london)
		if b.Fault() == finance.NoFault && finance.RepoFits(10e6, unit.Scale, int(end-start)) {
			cash := gbp.Value(10e6, 102*unit.Scale+b.Accrued(start), unit.Scale)
			due = gbp.Interest(cash, unit.Scale, int(end-start)) + gbp.CouponsDue(b, 10e6, unit.Scale, start, end, london)
		}
	}))
	assert.Positive(t, due)
}

func BenchmarkValueAndInterest(b *testing.B) {
	eur, dirty := currency("EUR"), price("110.6095890411")
	for b.Loop() {
		eur.Interest(eur.Value(10e6, dirty, 0), 2*unit.Scale, 7)
	}
}

func BenchmarkAccrued(b *testing.B) {
	bond, settlement := bund(), date("2027-01-14")
	for b.Loop() {
		bond.Accrued(settlement)
	}
}

func BenchmarkRepoFits(b *testing.B) {
	for b.Loop() {
		finance.RepoFits(10e6, 2*unit.Scale, 7)
	}
}

func TestTheQuickBoundsAreNeverOnTheWrongSide(t *testing.T) {
	assert.True(t, finance.IsOrdinaryRepo(unit.MaxNominal, -100*unit.Scale, 5000))
	assert.True(t, finance.RepoFits(unit.MaxNominal, 200*unit.Scale, 5000), "the largest that is ordinary, at twice the rate")
	for _, beyond := range [][3]int64{{int64(unit.MaxNominal) + 1, 0, 1}, {-1, 0, 1}, {1, 100*unit.Scale + 1, 1}, {1, -100*unit.Scale - 1, 1}, {1, 0, 5001}, {1, 0, -1}} {
		assert.False(t, finance.IsOrdinaryRepo(unit.Nominal(beyond[0]), unit.Rate(beyond[1]), int(beyond[2])), beyond)
	}
	rapid.Check(t, func(t *rapid.T) {
		currency, _ := finance.LookupCurrency(rapid.SampledFrom([]string{"EUR", "JPY"}).Draw(t, "currency"))
		nominal := unit.Nominal(rapid.Int64Range(0, int64(unit.MaxNominal)).Draw(t, "nominal"))
		dirty := unit.Price(rapid.Int64Range(1, 2*int64(unit.MaxPrice)).Draw(t, "dirty"))
		require.GreaterOrEqual(t, finance.MostValue(nominal, dirty), currency.Value(nominal, dirty, 0))
	})
}
