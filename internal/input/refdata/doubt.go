package refdata

import (
	"fmt"
	"strings"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// What is still taken without a note.
const (
	freshDays     = 5 // Thursday's close is the latest until the Tuesday after Easter
	usualMove     = 5 // per cent of the last price or index ratio
	leastPrice    = 10 * unit.Scale
	greatestPrice = 300 * unit.Scale
	greatestRate  = 15 * unit.Scale // of a fixing or a coupon
)

// passingNote no longer matters from a day on.
type passingNote struct {
	until unit.Date
	text  string
}

// doubts gathers notes on values that the venue takes, but that are likelier slips than true.
type doubts struct {
	today unit.Date
	notes []string
	dated map[datedFile]bool // those that have been named
}

type datedFile struct {
	name string
	date unit.Date
}

func (d *doubts) consider(s source, compared *message.ImportCompared) {
	note := func(format string, values ...any) {
		d.notes = append(d.notes, fmt.Sprintf("%s: %s: %s", s.place, s.subject, fmt.Sprintf(format, values...)))
	}
	switch item := s.item.(type) {
	case *message.ImportedPrice:
		d.considerDate(s)
		var last message.SetPrice
		if compared != nil {
			last = compared.Old.Price.Value
		}
		switch price := item.CleanPrice; {
		case isFar(price, last.CleanPrice):
			note("the price %s is more than %d%% from the last, %s", price, usualMove, last.CleanPrice)
		case last.CleanPrice == 0 && (price < leastPrice || price > greatestPrice):
			note("the price %s is far from par, which is 100", price)
		}
		if isFar(item.IndexRatio, last.IndexRatio) {
			note("the index ratio %s is more than %d%% from the last, %s", item.IndexRatio, usualMove, last.IndexRatio)
		}
	case *message.SetFixing:
		if max(item.Rate, -item.Rate) > greatestRate {
			note("the rate is read as %s%% a year", item.Rate)
		} else if compared != nil {
			note("the rate %s replaces %s, which restates the interest that used it", item.Rate, compared.Old.Fixing.Value.Rate)
		}
	case *message.Security:
		// Real coupons go down to 0.01%, in steps of that. A spreadsheet's 2.3% is saved as 0.023.
		const hundredth = unit.Scale / 100
		if item.Coupon > greatestRate || item.Coupon > hundredth && item.Coupon < 10*hundredth && item.Coupon != 5*hundredth {
			note("the coupon is read as %s%% a year", item.Coupon)
		}
	}
}

func isFar[Value ~int64](now, last Value) bool {
	return now != 0 && last != 0 && max(now-last, last-now) > last/100*usualMove
}

// considerDate names each of a file's dates once.
func (d *doubts) considerDate(s source) {
	file := datedFile{s.place[:strings.LastIndex(s.place, ":")], s.asOf}
	if s.asOf == 0 || d.dated[file] || s.asOf >= d.today-freshDays && s.asOf <= d.today {
		return
	}
	d.dated[file] = true
	age := fmt.Sprintf("stale: they are %d days older than", d.today-s.asOf)
	if s.asOf > d.today {
		age = "later than"
	}
	d.notes = append(d.notes, fmt.Sprintf("%s: the prices of %s are %s the venue's date, %s", s.place, s.asOf, age, d.today))
}
