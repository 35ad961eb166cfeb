package finance_test

import (
	"math/big"
	"slices"
	"time"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/unit"
)

// The model does what the rules say in the slow, plain way: it lists every
// coupon date, and works in decimals and fractions of any size.

var hundred = decimal.NewFromInt(100)

func exact[T unit.Rate | unit.Price](n T) decimal.Decimal { return decimal.New(int64(n), -10) }
func money(c unit.Cash) decimal.Decimal                   { return decimal.New(int64(c), -2) }

type modelCurrency string

func (c modelCurrency) round(numerator, denominator decimal.Decimal) decimal.Decimal {
	if c == "JPY" {
		return numerator.DivRound(denominator, 0)
	}
	return numerator.DivRound(denominator, 2)
}

func (c modelCurrency) basis() int64 {
	if slices.Contains([]modelCurrency{"GBP", "AUD", "CAD", "PLN", "JPY"}, c) {
		return 365
	}
	return 360
}

func (c modelCurrency) value(nominal unit.Nominal, dirty unit.Price, haircut unit.Rate) decimal.Decimal {
	return c.round(decimal.NewFromInt(int64(nominal)).Mul(exact(dirty)).Mul(hundred.Sub(exact(haircut))), hundred.Mul(hundred))
}

func (c modelCurrency) interest(cash decimal.Decimal, rate unit.Rate, days int) decimal.Decimal {
	return c.round(cash.Mul(exact(rate)).Mul(decimal.NewFromInt(int64(days))), decimal.NewFromInt(100*c.basis()))
}

func (c modelCurrency) couponsDue(b modelBond, nominal unit.Nominal, rate unit.Rate, start, end unit.Date) decimal.Decimal {
	due := decimal.Zero
	for _, p := range b.periods() {
		if !b.carries(p.to, start) || b.carries(p.to, end) {
			continue
		}
		years := b.years(p.from, p.to)
		coupon := c.round(
			decimal.NewFromInt(int64(nominal)).Mul(exact(b.Coupon)).Mul(decimal.NewFromBigInt(years.Num(), 0)),
			decimal.NewFromBigInt(years.Denom(), 2))
		due = due.Add(coupon)
		if paid := target.Following(p.to); paid < end {
			due = due.Add(c.interest(coupon, rate, int(end-paid)))
		}
	}
	return due
}

type modelBond struct {
	*finance.Bond
	dates []unit.Date // in order, from the last regular date on or before issue
}

type period struct{ from, to unit.Date }

func modelOf(b *finance.Bond) modelBond {
	year, month, day := b.Maturity.Civil()
	_, _, nextDay := (b.Maturity + 1).Civil()
	var dates []unit.Date
	for ; len(dates) == 0 || dates[len(dates)-1] > b.Issue; month -= time.Month(12 / b.Frequency) {
		d := unit.DateOf(year, month+1, 0)
		if nextDay != 1 {
			d = min(d, unit.DateOf(year, month, day))
		}
		dates = append(dates, d)
	}
	slices.Reverse(dates)
	return modelBond{b, dates}
}

func (b modelBond) periods() []period {
	var periods []period
	from := b.Issue
	for _, d := range b.dates[1:] {
		if d >= b.FirstCoupon {
			periods, from = append(periods, period{from, d}), d
		}
	}
	return periods
}

func (b modelBond) carries(coupon, settlement unit.Date) bool {
	if b.ExDividendDays == 0 {
		return settlement < coupon
	}
	return settlement <= b.Calendar.AddBusinessDays(coupon, -b.ExDividendDays)
}

func (b modelBond) years(from, to unit.Date) *big.Rat {
	switch b.DayCount {
	case finance.Act360:
		return big.NewRat(int64(to-from), 360)
	case finance.Act365Fixed:
		return big.NewRat(int64(to-from), 365)
	case finance.Thirty360E:
		y1, m1, d1 := from.Civil()
		y2, m2, d2 := to.Civil()
		return big.NewRat(int64(360*(y2-y1)+30*int(m2-m1)+min(d2, 30)-min(d1, 30)), 360)
	default:
		sum := new(big.Rat)
		for i, end := range b.dates[1:] {
			if overlap := min(to, end) - max(from, b.dates[i]); overlap > 0 {
				sum.Add(sum, big.NewRat(int64(overlap), int64(end-b.dates[i])*int64(b.Frequency)))
			}
		}
		return sum
	}
}

func (b modelBond) dirty(clean unit.Price, settlement unit.Date) decimal.Decimal {
	periods := b.periods()
	p := periods[slices.IndexFunc(periods, func(p period) bool { return settlement < p.to })]
	years := b.years(p.from, settlement)
	if !b.carries(p.to, settlement) {
		years.Neg(b.years(settlement, p.to))
	}
	sum := years.Mul(years, exact(b.Coupon).Rat())
	return decimal.NewFromBigRat(sum.Add(sum, exact(clean).Rat()), 10)
}

// between draws from a range. It often rounds to few digits, as people do,
// since those are the numbers that give exact halves.
func between[T ~int64 | ~int32 | ~int](t *rapid.T, label string, least, most T) T {
	n := rapid.Int64Range(int64(least), int64(most)).Draw(t, label)
	if rapid.Bool().Draw(t, label+" from the top") {
		n = int64(most) - (n - int64(least))
	}
	step := rapid.SampledFrom([]int64{1, 1, 1, 50, 1e6, 125e7}).Draw(t, label+" step")
	return max(least, min(most, T(n/step*step)))
}

func drawDate(t *rapid.T, label string, least, most unit.Date) unit.Date {
	return least + unit.Date(rapid.Uint64().Draw(t, label)*0x9E3779B97F4A7C15>>32%uint64(most-least+1))
}

func drawCurrency(t *rapid.T) (finance.Currency, modelCurrency) {
	code := rapid.SampledFrom(append([]string{"JPY", "EUR"}, finance.Currencies()...)).Draw(t, "currency")
	return currency(code), modelCurrency(code)
}

func drawBond(t *rapid.T) modelBond {
	b := &finance.Bond{
		Coupon:    between(t, "coupon", 0, rate("100")),
		Frequency: rapid.SampledFrom([]int{1, 2, 4, 12}).Draw(t, "frequency"),
		DayCount:  finance.DayCount(rapid.IntRange(1, 4).Draw(t, "day count")),
		Maturity:  drawDate(t, "maturity", unit.MinDate+40, unit.MaxDate),
		Calendar:  london,
	}
	if year, month, _ := b.Maturity.Civil(); rapid.Bool().Draw(t, "late in the month") {
		b.Maturity = unit.DateOf(year, month+1, -rapid.IntRange(0, 3).Draw(t, "days before month end"))
	}
	life := rapid.SampledFrom([]unit.Date{800, 4000, 100, 20_000, unit.MaxDate}).Draw(t, "longest life")
	b.Issue = drawDate(t, "issue", max(unit.MinDate, b.Maturity-life), b.Maturity-1)
	b.ExDividendDays = rapid.SampledFrom([]int{0, 7, 1, min(20, 120/b.Frequency)}).Draw(t, "ex-dividend days")
	model := modelOf(b)
	if first := rapid.IntRange(0, min(2*b.Frequency, len(model.dates)-1)).Draw(t, "first coupon"); first > 0 {
		b.FirstCoupon = model.dates[first]
	}
	return model
}

// drawSettlement favours the days around a coupon, where the rules change.
func drawSettlement(t *rapid.T, label string, b modelBond) unit.Date {
	if rapid.Bool().Draw(t, label+" anywhere") {
		return drawDate(t, label, b.Issue, b.Maturity-1)
	}
	d := rapid.SampledFrom(b.dates).Draw(t, label+" near") + drawDate(t, label, -32, 4)
	return max(b.Issue, min(b.Maturity-1, d))
}
