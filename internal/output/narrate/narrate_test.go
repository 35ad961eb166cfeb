package narrate

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func TestThousandsAreGrouped(t *testing.T) {
	for amount, want := range map[unit.Cash]string{5: "0.05", 99_999: "999.99", -100_000: "-1,000.00", -10_000_000: "-100,000.00", 123_456_789: "1,234,567.89"} {
		assert.Equal(t, want, grouped(amount))
	}
}

func TestEveryEventTakesOneLine(t *testing.T) {
	for _, event := range message.Events() {
		line := string(appendLine(nil, message.Stamp{Seq: 7}, event))
		assert.Regexp(t, `^1970-01-01 00:00:00.000Z +7  `+event.Type()+`[^\n]*$`, line)
		assert.NotContains(t, line, "%!")
	}
}

func TestAConfirmationShowsOnlyTheCashAndDatesThatItHas(t *testing.T) {
	start, cash := unit.DateOf(2027, time.January, 14), func(whole unit.Cash) message.Optional[unit.Cash] { return message.Some(whole * unit.CashScale) }
	week, open := message.Book{Start: start, End: start + 7}, message.Book{Start: start, OpenEnded: true}
	for want, e := range map[string]message.Confirmation{
		"EUR 100.00 on 2027-01-14, 101.00 back on 2027-01-21":                        {Book: week, StartCash: cash(100), EndCash: cash(101)},
		"EUR 100.00 on 2027-01-14, back on 2027-01-21":                               {Book: week, StartCash: cash(100)},
		"EUR 100.00 on 2027-01-14, open-ended":                                       {Book: open, StartCash: cash(100)},
		"worth EUR 100.00, lent on 2027-01-14, back on 2027-01-21 for a fee of 1.00": {Book: week, LoanValue: cash(100), LoanFee: cash(1)},
		"EUR 100.00 on 2027-01-14, 2.00 of interest on 2027-01-15, 101.00 back on 2027-01-21": {
			Book: week, StartCash: cash(100), EndCash: cash(101), Payments: []message.Payment{{Date: start + 1, Cash: 2 * unit.CashScale}},
		},
	} {
		e.Currency = "EUR"
		assert.Equal(t, want, payments(&e))
	}
}

func TestBooksThatDifferAreToldApart(t *testing.T) {
	start := unit.DateOf(2027, time.January, 14)
	for want, b := range map[string]message.Book{
		"X (M, open from 2027-01-14, over ESTR)":                      {Start: start, OpenEnded: true, RateIndex: message.ESTR},
		"X (M, dv01 spread, against Y)":                               {Spread: message.DV01Weighted, Against: "Y"},
		"X (M, 2027-01-14 to 2027-01-21, extending with 3 days left)": {Start: start, End: start + 7, ExtendDays: 3},
	} {
		b.Market, b.ISIN = "M", "X"
		assert.Equal(t, want, book(b))
	}
}

func TestAnUpgradeSaysWhetherTheRulesChanged(t *testing.T) {
	assert.Equal(t, "the venue moves from rule version 1 to version 2", describe(&message.RulesUpgraded{From: 1, To: 2}))
	assert.Equal(t, "the venue has rule version 2 already", describe(&message.RulesUpgraded{From: 2, To: 2}))
}
