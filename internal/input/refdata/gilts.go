package refdata

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	giltExDividendDays = 7
	indexRatioPlaces   = 5
	// Such a gilt's price includes inflation, and its coupons are fixed in cash ahead.
	eightMonthLag = "the venue has no arithmetic for a gilt with an eight-month indexation lag"
)

// giltsInIssueLayout is the UK Debt Management Office's report D1A.
var giltsInIssueLayout = layout{readRow: (*Batch).readGilt, published: true, needs: []string{"markets"}, columns: []table.Column{
	isinColumn,
	optional(marketsColumn),
	{Name: "instrument_type"},
	{Name: "instrument_name"},
	{Name: "first_issue_date", Kind: table.Date},
	{Name: "redemption_date", Kind: table.Date},
	{Name: "close_of_business_date", Kind: table.Date, Optional: true},
	{Name: "current_ex_div_date", Kind: table.Date, Optional: true},
}}

func (b *Batch) readGilt(row *table.Row) {
	row.Require("instrument_type", "instrument_name", "first_issue_date", "redemption_date")
	gilt := message.Security{
		ISIN: isinIn(row), Markets: marketsIn(row), Currency: "GBP", Frequency: 2, DayCount: message.ActActICMA,
		IssueDate: row.Date("first_issue_date"), MaturityDate: row.Date("redemption_date"), ExDividendDays: giltExDividendDays, Calendar: "UK",
		Name: securityName(row.Text("instrument_name"), message.MaxNameBytes),
	}
	if row.Err() != nil {
		return
	}
	switch table.Key(row.Text("instrument_type")) {
	case "conventional":
	case "indexlinked3months":
		gilt.InflationLinked = true
	case "indexlinked8months":
		b.skip(row, string(gilt.ISIN), eightMonthLag)
		return
	default:
		b.skip(row, string(gilt.ISIN), fmt.Sprintf("%.40q is not a type of gilt that the venue knows", row.Text("instrument_type")))
		return
	}
	gilt.Coupon = table.Parse(row, "instrument_name", couponInName)
	gilt.FirstCouponDate = b.longFirstCoupon(row, &gilt)
	b.addSecurity(row, gilt)
}

// couponInName reads the start of a name such as "4¼% Treasury Gilt 2027".
func couponInName(name string) (unit.Rate, error) {
	text, _, found := strings.Cut(name, "%")
	plain, ok := table.PlainNumber(text)
	if !found || !ok {
		return 0, fmt.Errorf("%.60q does not start with a coupon, such as 4 1/4%%", name)
	}
	return unit.ParseRate(plain)
}

// longFirstCoupon returns zero unless a new gilt's next ex-dividend date shows
// that it passes over its first coupon date. After that date the report cannot show it.
func (b *Batch) longFirstCoupon(row *table.Row, gilt *message.Security) unit.Date {
	const daysToSettle = 5 // at most, over Easter
	first, second := firstCouponDates(gilt.IssueDate, gilt.MaturityDate)
	today, exDividend := row.Date("close_of_business_date"), row.Date("current_ex_div_date")
	switch {
	case today >= second, exDividend != 0 && exDividend <= first:
	case exDividend != 0 && today != 0 && today+daysToSettle < first:
		return second
	default:
		b.passing = append(b.passing, passingNote{second, fmt.Sprintf("%s: %s: the report does not say whether the first coupon is that of %s, as assumed, or a long one on %s",
			row.Place(), gilt.ISIN, first, second)})
	}
	return 0
}

// firstCouponDates returns the two earliest after issue, counted back from maturity in half years.
func firstCouponDates(issue, maturity unit.Date) (first, second unit.Date) {
	year, month, day := maturity.Civil()
	if _, _, next := (maturity + 1).Civil(); next == 1 {
		day = 31
	}
	first, second = maturity, maturity
	for {
		if month -= 6; month < time.January {
			year, month = year-1, month+12
		}
		lastDay := time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day()
		date := unit.DateOf(year, month, min(day, lastDay))
		if date <= issue {
			return first, second
		}
		first, second = date, first
	}
}

// tradewebLayout is the Tradeweb FTSE closing prices. They cover every gilt, bill
// and strip, of which a venue lists some. Without the columns that give index
// ratios the file must not pass for plain prices, which would leave those stale.
var tradewebLayout = layout{readRow: (*Batch).readClosingPrice, published: true, needs: []string{"dirty_price", "accrued_interest"}, columns: []table.Column{
	isinColumn,
	{Name: "gilt_name"},
	{Name: "type"},
	{Name: "clean_price", Kind: table.Percent},
	{Name: "dirty_price", Kind: table.Percent, Optional: true},
	{Name: "accrued_interest", Kind: table.Percent, Optional: true},
	{Name: "price_date", Kind: table.PastDate, Fallbacks: priceDateColumn.Fallbacks, Dates: table.DayFirst, Optional: true},
}}

func (b *Batch) readClosingPrice(row *table.Row) {
	var ratio unit.Factor
	if table.Key(row.Text("type")) == "indexlinked" && row.Text("clean_price") != "" {
		if ratio = impliedIndexRatio(row); ratio == unit.Scale {
			b.skip(row, string(isinIn(row)), "its price shows no index ratio, as with an eight-month indexation lag")
			return
		}
	}
	b.addPrice(row, ratio, 0, true)
}

// impliedIndexRatio solves dirty = clean × ratio + accrued, where only the clean price is real.
func impliedIndexRatio(row *table.Row) unit.Factor {
	row.Require("dirty_price", "accrued_interest")
	clean, dirty := table.Parse(row, "clean_price", unit.ParsePrice), table.Parse(row, "dirty_price", unit.ParsePrice)
	accrued := table.Parse(row, "accrued_interest", unit.ParsePrice)
	if clean <= 0 {
		row.Fail("clean_price", errors.New("it is not above 0"))
		return 0
	}
	ratio, err := unit.ParseFactor(decimal.NewFromInt(int64(dirty-accrued)).DivRound(decimal.NewFromInt(int64(clean)), indexRatioPlaces).String())
	row.Fail("dirty_price", err)
	return ratio
}
