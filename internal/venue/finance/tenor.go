package finance

import (
	"strings"

	"github.com/tenor/tenor/unit"
)

// Business days from the trade to the start of a repo.
const (
	lagToday = iota
	lagTom
	lagSpot
	lagCorp
)

// The longest tenor in each unit is 50 years.
const (
	maxTenorYears  = 50
	maxTenorMonths = maxTenorYears * monthsPerYear
	maxTenorWeeks  = maxTenorYears * 52
)

// Tenor is a repo's term, stated from the day of the trade. Two names for one
// term, such as 1Y and SPOT12M, give equal Tenors. With neither weeks nor
// months it lasts one business day, so the zero Tenor is overnight.
type Tenor struct {
	lag           uint8
	weeks, months uint16
}

type namedLag struct {
	name string
	lag  uint8
}

var (
	oneDayTenors = [...]namedLag{{"ON", lagToday}, {"TN", lagTom}, {"SN", lagSpot}, {"CN", lagCorp}}
	tenorStarts  = [...]namedLag{{"TOM", lagTom}, {"SPOT", lagSpot}, {"CORP", lagCorp}}
)

// ParseTenor reads ON, TN, SN or CN, or a period of up to 50 years such as 1W,
// 3M or 1Y. A period runs from spot, or from the TOM, SPOT or CORP written
// before it. Letters can be in either case.
func ParseTenor(name string) (Tenor, bool) {
	for _, tenor := range &oneDayTenors {
		if rest, ok := cutWord(name, tenor.name); ok && rest == "" {
			return Tenor{lag: tenor.lag}, true
		}
	}
	for _, start := range &tenorStarts {
		if period, ok := cutWord(name, start.name); ok {
			return parsePeriod(period, start.lag)
		}
	}
	return parsePeriod(name, lagSpot)
}

// WithoutSlash returns ON for O/N and the like, and any other name as it is.
func WithoutSlash(name string) string {
	for _, tenor := range &oneDayTenors {
		if len(name) == len("O/N") && strings.EqualFold(name[:1], tenor.name[:1]) && strings.EqualFold(name[1:], "/N") {
			return tenor.name
		}
	}
	return name
}

// cutWord is strings.CutPrefix for an ASCII word in either case.
func cutWord(text, word string) (rest string, found bool) {
	if len(text) < len(word) || !strings.EqualFold(text[:len(word)], word) {
		return text, false
	}
	return text[len(word):], true
}

func parsePeriod(period string, lag uint8) (Tenor, bool) {
	if len(period) < len("1W") || len(period) > len("2600W") || period[0] == '0' {
		return Tenor{}, false
	}
	last := len(period) - 1
	var n uint16
	for i := range last {
		if period[i] < '0' || period[i] > '9' {
			return Tenor{}, false
		}
		n = n*10 + uint16(period[i]-'0')
	}
	switch letter := period[last]; {
	case (letter == 'W' || letter == 'w') && n <= maxTenorWeeks:
		return Tenor{lag: lag, weeks: n}, true
	case (letter == 'M' || letter == 'm') && n <= maxTenorMonths:
		return Tenor{lag: lag, months: n}, true
	case (letter == 'Y' || letter == 'y') && n <= maxTenorYears:
		return Tenor{lag: lag, months: n * monthsPerYear}, true
	}
	return Tenor{}, false
}

// Dates returns the term of a repo traded today. Weeks roll following, and
// months modified following with the month-end rule. The caller checks the
// dates like any others: the end can pass unit.MaxDate, and an overnight repo
// starts today even if that is a holiday.
func (t Tenor) Dates(today unit.Date, c *Calendar) (start, end unit.Date) {
	start = c.AddBusinessDays(today, int(t.lag))
	switch {
	case t.months > 0:
		return start, c.addMonths(start, month(t.months))
	case t.weeks > 0:
		return start, c.Following(start + 7*unit.Date(t.weeks))
	}
	return start, c.Following(start + 1)
}

// addMonths takes one month's last business day to the other's, and any other
// day to the same day of the month, modified following.
func (c *Calendar) addMonths(start unit.Date, n month) unit.Date {
	from, day := splitDate(start)
	if c.Following(start+1) > from.end() {
		return c.preceding((from + n).end())
	}
	return c.ModifiedFollowing((from + n).day(day))
}
