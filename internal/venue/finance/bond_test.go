package finance_test

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/unit"
)

func TestBondsEqualTheReference(t *testing.T) {
	dayCounts := map[string]finance.DayCount{"ACT/ACT-ICMA": finance.ActActICMA, "30E/360": finance.Thirty360E}
	rows := readCSV(t, "testdata/bonds.csv")
	require.Len(t, rows, 400)
	for _, row := range rows {
		b := finance.Bond{
			Coupon: rate(row["coupon"]), Frequency: must(strconv.Atoi(row["frequency"])), DayCount: dayCounts[row["day_count"]],
			Issue: date(row["issue_date"]), FirstCoupon: date(row["first_coupon_date"]), Maturity: date(row["maturity_date"]),
			ExDividendDays: must(strconv.Atoi(row["ex_dividend_days"])), Calendar: calendar(row["calendar"]),
		}
		require.Equal(t, finance.NoFault, b.Fault(), row["id"])
		accrued := b.Accrued(date(row["settlement_date"]))
		assert.Equal(t, price(row["accrued"]), accrued, row["id"])
		assert.Equal(t, price(row["dirty_price"]), price(row["clean_price"])+accrued, row["id"])

		settlement := date(row["settlement_date"])
		yield, ok := b.Yield(settlement, price(row["clean_price"]))
		require.True(t, ok, row["id"])
		assert.InDelta(t, int64(rate(row["yield"])), int64(yield), 1, row["id"])
		dv01, ok := b.DV01(settlement, yield)
		require.True(t, ok, row["id"])
		assert.InDelta(t, int64(price(row["dv01"])), int64(dv01), 1, row["id"])
	}
}

func TestCleanPlusAccruedIsTheRoundedDirtyPrice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := drawBond(t)
		require.Equal(t, finance.NoFault, b.Fault())
		settlement, clean := drawSettlement(t, "settlement", b), between(t, "clean", price("20"), unit.MaxPrice)
		require.Equal(t, b.dirty(clean, settlement).String(), (clean + b.Accrued(settlement)).String())
	})
}

func TestSettlingOnTheExDividendDateCarriesTheCoupon(t *testing.T) {
	// Seven business days before Monday 7 June 2027, passing the holiday on 31 May.
	assert.Equal(t, price("2.2184065934"), gilt().Accrued(date("2027-05-26")), "2.375 × 170/182")
	assert.Equal(t, price("-0.1435439560"), gilt().Accrued(date("2027-05-27")), "−2.375 × 11/182")
	assert.Zero(t, gilt().Accrued(date("2027-06-07")))
}

func TestAHalfInAccruedRoundsTheDirtyPriceUp(t *testing.T) {
	b := gilt()
	b.Coupon, b.DayCount = rate("0.000000018"), finance.Act360
	assert.Equal(t, price("0.0000000001"), b.Accrued(date("2027-06-08")), "100.00000000005 rounds up")
	assert.Equal(t, price("-0.0000000001"), b.Accrued(date("2027-06-04")), "99.99999999985 rounds up")
}

func TestNothingAccruesOnABillOrOutsideABondsLife(t *testing.T) {
	bill := &finance.Bond{Issue: date("2027-01-04"), Maturity: date("2027-07-05")}
	require.Equal(t, finance.NoFault, bill.Fault())
	assert.Zero(t, bill.Accrued(date("2027-03-01")))
	assert.Zero(t, currency("EUR").CouponsDue(bill, 1e6, rate("2"), bill.Issue, bill.Maturity-1, target))
	for _, d := range []unit.Date{unit.MinDate, bund().Issue - 1, bund().Maturity, bund().Maturity + 1, unit.MaxDate} {
		assert.Zero(t, bund().Accrued(d), d)
	}
}

func TestFault(t *testing.T) {
	type bond = finance.Bond
	for name, c := range map[string]struct {
		change func(*bond)
		want   finance.BondFault
	}{
		"coupon of 100%":        {func(b *bond) { b.Coupon = rate("100") }, finance.NoFault},
		"coupon over 100%":      {func(b *bond) { b.Coupon = rate("100") + 1 }, finance.BadCoupon},
		"negative coupon":       {func(b *bond) { b.Coupon = -1 }, finance.BadCoupon},
		"three a year":          {func(b *bond) { b.Frequency = 3 }, finance.BadFrequency},
		"bill with a coupon":    {func(b *bond) { b.Frequency = 0 }, finance.BadFrequency},
		"matures at issue":      {func(b *bond) { b.Maturity = b.Issue }, finance.BadLife},
		"no issue date":         {func(b *bond) { b.Issue = 0 }, finance.BadLife},
		"matures too late":      {func(b *bond) { b.Maturity = unit.MaxDate + 1 }, finance.BadLife},
		"first at issue":        {func(b *bond) { b.FirstCoupon = b.Issue }, finance.BadFirstCoupon},
		"first off schedule":    {func(b *bond) { b.FirstCoupon = date("2008-06-06") }, finance.BadFirstCoupon},
		"first after two years": {func(b *bond) { b.FirstCoupon = date("2009-12-07") }, finance.NoFault},
		"first a day longer":    {func(b *bond) { b.Issue, b.FirstCoupon = b.Issue-1, date("2009-12-07") }, finance.BadFirstCoupon},
		"first at maturity":     {func(b *bond) { b.Issue, b.FirstCoupon = b.Maturity-9, b.Maturity }, finance.NoFault},
		"first after maturity":  {func(b *bond) { b.Issue, b.FirstCoupon = b.Maturity-9, date("2031-06-07") }, finance.BadFirstCoupon},
		"first on a bill":       {func(b *bond) { b.Coupon, b.Frequency, b.FirstCoupon = 0, 0, b.Maturity }, finance.BadFirstCoupon},
		"ex-dividend 20":        {func(b *bond) { b.ExDividendDays = 20 }, finance.NoFault},
		"ex-dividend 21":        {func(b *bond) { b.ExDividendDays = 21 }, finance.BadExDividend},
		"ex-dividend −1":        {func(b *bond) { b.ExDividendDays = -1 }, finance.BadExDividend},
		"monthly and 11":        {func(b *bond) { b.Frequency, b.ExDividendDays = 12, 11 }, finance.BadExDividend},
		"no calendar":           {func(b *bond) { b.Calendar = nil }, finance.BadExDividend},
		"no day count":          {func(b *bond) { b.DayCount = 0 }, finance.BadDayCount},
		"unknown day count":     {func(b *bond) { b.DayCount = 5 }, finance.BadDayCount},
	} {
		b := gilt()
		c.change(b)
		assert.Equal(t, c.want, b.Fault(), name)
	}
}
