// Package holiday lists the days on which the built-in calendars do not settle.
// The lists enter the journal with the commands that use them, so correcting one
// never changes a replay.
package holiday

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/rickar/cal/v2"
	"github.com/rickar/cal/v2/cz"
	"github.com/rickar/cal/v2/hu"

	"github.com/tenor/tenor/unit"
)

const firstYear, lastYear = 2000, 2099

var calendars = map[string]func() []unit.Date{
	"AU":     cached(sydney),
	"CA":     cached(toronto),
	"CH":     cached(zurich),
	"CZ":     cached(cz.Holidays),
	"DK":     cached(denmark),
	"EUREX":  cached(eurex),
	"HU":     cached(hu.Holidays),
	"JP":     cached(tokyo),
	"NO":     cached(oslo),
	"NZ":     cached(newZealand),
	"PL":     cached(poland),
	"SE":     cached(sweden),
	"TARGET": cached(target),
	"UK":     cached(london),
	"US":     cached(usTreasuries),
}

// Names returns the calendars that Dates knows, in order.
func Names() []string { return slices.Sorted(maps.Keys(calendars)) }

// Dates returns a calendar's holidays that fall on weekdays from 2000 to 2099,
// in order. The slice is the caller's own.
func Dates(calendar string) (holidays []unit.Date, ok bool) {
	dates, ok := calendars[calendar]
	if !ok {
		return nil, false
	}
	return slices.Clone(dates()), true
}

func cached(rules []*cal.Holiday) func() []unit.Date {
	return sync.OnceValue(func() []unit.Date { return expand(rules) })
}

func expand(rules []*cal.Holiday) []unit.Date {
	var dates []unit.Date
	for year := firstYear; year <= lastYear; year++ {
		for _, rule := range rules {
			if _, observed := rule.Calc(year); !observed.IsZero() && !cal.IsWeekend(observed) {
				dates = append(dates, unit.DateOf(observed.Date()))
			}
		}
	}
	slices.Sort(dates)
	return slices.Compact(dates)
}

// The library works in the local zone, where a clock change at midnight would
// move a holiday to the day before.
func init() { cal.DefaultLoc = time.UTC }
