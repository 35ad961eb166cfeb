package refdata

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tenor/tenor/internal/input/holiday"
	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var frequencyWords = map[string]string{
	"annual": "1", "annually": "1", "yearly": "1", "a": "1", "1y": "1", "12m": "1",
	"semiannual": "2", "semiannually": "2", "semi": "2", "halfyearly": "2", "s": "2", "sa": "2", "6m": "2",
	"quarterly": "4", "q": "4", "3m": "4", "monthly": "12", "1m": "12", "zero": "0", "zerocoupon": "0",
}

// BondColumns returns the columns of a bond's terms.
func BondColumns() []table.Column {
	return []table.Column{
		{Name: "coupon", Kind: table.Rate},
		{Name: "frequency", Kind: table.Number, Words: frequencyWords},
		{Name: "day_count"},
		{Name: "issue_date", Kind: table.Date},
		{Name: "first_coupon_date", Kind: table.Date, Optional: true},
		{Name: "maturity_date", Kind: table.Date, Aliases: []string{"maturity"}},
		{Name: "ex_dividend_days", Kind: table.Number, Optional: true},
		{Name: "calendar", Optional: true},
		{Name: "bond_convention", Optional: true},
	}
}

var bondFaults = map[finance.BondFault]struct{ column, cause string }{
	finance.BadCoupon:      {"coupon", "is not from 0 to 100"},
	finance.BadFrequency:   {"frequency", "is not 1, 2, 4 or 12, nor 0 for a bill with no coupon"},
	finance.BadLife:        {"maturity_date", "is not after issue_date"},
	finance.BadFirstCoupon: {"first_coupon_date", "is not a coupon date, counted back from maturity, in the two years after issue_date"},
	finance.BadExDividend:  {"ex_dividend_days", "is not from 0 to 20, or to 10 with monthly coupons"},
	finance.BadDayCount:    {"day_count", "is not a day count"},
	finance.BadIndexRatio:  {"index_ratio", "takes the coupon above 100%"},
}

// ReadBond returns the bond in a row's BondColumns, or fails the row.
func ReadBond(row *table.Row, calendars Calendars, indexRatio unit.Factor) *finance.Bond {
	row.Require("frequency", "day_count", "issue_date", "maturity_date")
	bond := &finance.Bond{
		Coupon:         table.Parse(row, "coupon", unit.ParseRate),
		Frequency:      table.Parse(row, "frequency", parseCount),
		DayCount:       table.Parse(row, "day_count", parseDayCount),
		Issue:          row.Date("issue_date"),
		FirstCoupon:    row.Date("first_coupon_date"),
		Maturity:       row.Date("maturity_date"),
		ExDividendDays: table.Parse(row, "ex_dividend_days", parseCount),
		Calendar:       table.Parse(row, "calendar", calendars.find),
		IndexRatio:     indexRatio,
	}
	if bond.Frequency != 0 {
		row.Require("coupon")
	}
	if bond.ExDividendDays != 0 {
		row.Require("calendar")
	}
	if fault, bad := bondFaults[bond.Fault()]; bad {
		row.Fail(fault.column, errors.New(row.Text(fault.column)+" "+fault.cause))
	}
	return bond
}

// ConventionIn returns the convention that a row gives, if it gives one.
func ConventionIn(row *table.Row) message.Convention {
	return table.Parse(row, "bond_convention", parseChoice[message.Convention])
}

func parseCount(text string) (int, error) {
	count, err := strconv.Atoi(text)
	if err != nil {
		return 0, fmt.Errorf("%s is not a small whole number", text)
	}
	return count, nil
}

// parseDayCount leaves out 30/360 and ACT/ACT-ISDA, which are other conventions.
func parseDayCount(text string) (finance.DayCount, error) {
	switch strings.NewReplacer("actual", "a", "act", "a").Replace(table.Key(text)) {
	case "aa", "aaicma", "aaisma", "aabond":
		return finance.ActActICMA, nil
	case "30e360", "30360e", "30360icma", "30360isma", "30e360eurobondbasis", "eurobondbasis":
		return finance.Thirty360E, nil
	case "a360":
		return finance.Act360, nil
	case "a365", "a365f", "a365fixed":
		return finance.Act365Fixed, nil
	}
	return 0, fmt.Errorf("%.40q is not ACT/ACT-ICMA, 30E/360, ACT/360 or ACT/365F", text)
}

// Calendars holds the built-in calendars that have been asked for.
type Calendars map[string]*finance.Calendar

func (known Calendars) find(text string) (*finance.Calendar, error) {
	name := strings.ToUpper(text)
	if known[name] == nil {
		holidays, ok := holiday.Dates(name)
		if !ok && name != string(rulebook.Weekdays) && name != string(rulebook.EveryDay) {
			return nil, fmt.Errorf("%.40q is not one of %s", text, strings.Join(holiday.Names(), ", "))
		}
		known[name] = finance.NewCalendar(holidays, name == string(rulebook.EveryDay))
	}
	return known[name], nil
}
