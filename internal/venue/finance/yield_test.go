package finance_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/unit"
)

// given is must for a result that comes with a bool.
func given[T any](value T, ok bool) T {
	if !ok {
		panic("no result")
	}
	return value
}

func refused[T any](_ T, ok bool) bool { return !ok }

// value discounts each payment by itself, in floating point.
func (b modelBond) value(settlement unit.Date, yield unit.Rate) (dirty, dv01 float64) {
	frequency := float64(b.Frequency)
	growth := 1 + float64(yield)/unit.Scale/100/frequency
	for _, p := range b.periods() {
		var amount float64
		if b.carries(p.to, settlement) {
			years, _ := b.years(p.from, p.to).Float64()
			amount = float64(b.Coupon) * years
		}
		if p.to == b.Maturity {
			amount += 100 * unit.Scale
		}
		if amount != 0 {
			years, _ := b.years(settlement, p.to).Float64()
			present := amount * math.Pow(growth, -years*frequency)
			dirty, dv01 = dirty+present, dv01+present*years/growth/10_000
		}
	}
	return dirty, dv01
}

func TestPriceAndDV01EqualTheDiscountedPayments(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := drawBond(t)
		settlement := max(drawSettlement(t, "settlement", b), b.Maturity-unit.Date(12_000/b.Frequency))
		yield := between(t, "yield", rate("-5"), rate("40"))
		dirty, dv01 := b.value(settlement, yield)
		assert.InDelta(t, dirty, float64(given(b.PriceAt(settlement, yield))+b.Accrued(settlement)), 1+dirty*1e-13)
		assert.InDelta(t, dv01, float64(given(b.DV01(settlement, yield))), 0.501)
	})
}

// A yield is right if the price lies between those of the yields next to it.
func TestPriceToYieldAndBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := drawBond(t)
		settlement := drawSettlement(t, "settlement", b)
		if rapid.IntRange(0, 4).Draw(t, "bill") == 4 {
			b.Coupon, b.Frequency, b.FirstCoupon = 0, 0, 0
		}
		clean := between(t, "clean", 1, rapid.SampledFrom([]unit.Price{price("200"), unit.MaxPrice}).Draw(t, "highest"))
		yield, found := b.Yield(settlement, clean)
		if !found {
			// Then the prices at both ends of the range lie on one side of it.
			low, hasLow := b.PriceAt(settlement, unit.MaxRate)
			high, hasHigh := b.PriceAt(settlement, rate("-100")+1)
			require.True(t, hasLow && low >= clean || hasHigh && high <= clean || clean+b.Accrued(settlement) <= 0)
			return
		}
		if above, ok := b.PriceAt(settlement, yield-1); ok {
			require.GreaterOrEqual(t, above, clean)
		}
		if below, ok := b.PriceAt(settlement, yield+1); ok {
			require.LessOrEqual(t, below, clean)
		}
	})
}

func TestYieldToPriceAndBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := drawBond(t)
		settlement, yield := drawSettlement(t, "settlement", b), between(t, "yield", rate("-0.5"), rate("5"))
		dv01 := given(b.DV01(settlement, yield))
		if dv01 == 0 {
			t.Skip("30E/360 has no time from the 30th to the 31st")
		}
		// Rounding the price moves it by half a unit, and a basis point is 1e8 units.
		assert.InDelta(t, int64(yield), int64(given(b.Yield(settlement, given(b.PriceAt(settlement, yield))))), 1+0.51e8/float64(dv01))
	})
}

func TestABondAtParOnACouponDateYieldsItsCoupon(t *testing.T) {
	assert.Equal(t, rate("4.75"), given(gilt().Yield(date("2027-06-07"), price("100"))))
	assert.Equal(t, price("100"), given(gilt().PriceAt(date("2027-06-07"), rate("4.75"))))
	assert.Equal(t, price("140"), given(bund().PriceAt(date("2027-01-04"), 0)), "ten coupons of 4")
}

func TestABillHasASimpleYield(t *testing.T) {
	settlement := date("2028-01-07") // 180 days from maturity, in a year of 366
	for dayCount, want := range map[finance.DayCount]string{
		finance.Act360:      "2.0202020202", // 1/99 × 360/180
		finance.Act365Fixed: "2.0482603816", // 1/99 × 365/180
		finance.ActActICMA:  "2.0538720539", // 1/99 × 366/180
		finance.Thirty360E:  "2.0429009193", // 1/99 × 360/178
	} {
		bill := &finance.Bond{DayCount: dayCount, Issue: date("2028-01-05"), Maturity: date("2028-07-05")}
		assert.Equal(t, rate(want), given(bill.Yield(settlement, price("99"))))
		assert.Equal(t, price("99"), given(bill.PriceAt(settlement, rate(want))))
	}
	bill := &finance.Bond{DayCount: finance.Act360, Issue: date("2028-01-05"), Maturity: date("2028-07-05")}
	assert.Equal(t, price("0.0032"), given(bill.DV01(settlement, rate("50"))), "100 × 0.5 / 1.25² / 10,000")
	assert.Equal(t, price("400"), given(bill.PriceAt(settlement, rate("-150"))))
	assert.True(t, refused(bill.PriceAt(settlement, rate("-200"))))
	bill.DayCount = 0
	assert.True(t, refused(bill.Yield(settlement, price("99"))))
}

func TestThereIsNoYield(t *testing.T) {
	b, today := bund(), date("2027-01-14")
	for _, d := range []unit.Date{b.Issue - 1, b.Maturity} {
		assert.True(t, refused(b.Yield(d, price("100"))))
		assert.True(t, refused(b.PriceAt(d, 0)))
		assert.True(t, refused(b.DV01(d, 0)))
	}
	assert.True(t, refused(b.Yield(today, 0)))
	assert.True(t, refused(b.Yield(b.Maturity-1, price("50"))), "above MaxRate")
	assert.True(t, refused(b.Yield(b.Maturity-1, price("200"))), "within 1e-10 of −100%")
	assert.True(t, refused(gilt().Yield(date("2027-05-27"), price("0.1"))), "a negative dirty price")
	assert.True(t, refused(b.PriceAt(today, rate("-100"))))
	assert.True(t, refused(b.PriceAt(today, rate("-90"))), "above MaxPrice")
	assert.True(t, refused(b.DV01(today, rate("-99"))), "above MaxPrice")
	b.Frequency = 5
	assert.True(t, refused(b.Yield(today, price("100"))))
}

func TestAnyYieldGivesAPriceInRangeOrNone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := drawBond(t)
		settlement := drawSettlement(t, "settlement", b)
		yield := between(t, "yield", rapid.SampledFrom([]unit.Rate{rate("-100"), -unit.MaxRate}).Draw(t, "least"),
			rapid.SampledFrom([]unit.Rate{0, unit.MaxRate}).Draw(t, "most"))
		clean, ok := b.PriceAt(settlement, yield)
		require.Equal(t, ok, 0 < clean && clean <= unit.MaxPrice)
		dv01, _ := b.DV01(settlement, yield)
		require.True(t, 0 <= dv01 && dv01 <= unit.MaxPrice)
	})
}

func BenchmarkYieldOfFiftyYears(b *testing.B) {
	bond, settlement := gilt(), date("2027-03-01")
	bond.Maturity = date("2077-06-07")
	for b.Loop() {
		given(bond.Yield(settlement, 83*unit.Scale))
	}
}
