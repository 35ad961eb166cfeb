package table

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tenor/tenor/unit"
)

var (
	// Spreadsheets and databases write a date as its midnight.
	midnight = regexp.MustCompile(`(?i)(T|,?\s+)(0?0:00(:00(\.0+)?)?(Z|\s?\+00:?00|\sUTC)?|12:00(:00)?[\s\x{202f}]?AM)$`)
	weekday  = regexp.MustCompile(`(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]?\s+`)
	ordinal  = regexp.MustCompile(`(?i)(\d)(st|nd|rd|th)\b`)
	// A date's parts are runs of digits or of letters.
	threeParts = regexp.MustCompile(`^(\d{1,4}|\pL+)([-/., \x{a0}]*)(\d{1,2}|\pL+)([-/., \x{a0}]*)(\d{1,4})$`)
	compact    = regexp.MustCompile(`^((?:19|20|21)\d\d)(\d\d)(\d\d)$`)
	serial     = regexp.MustCompile(`^\d{5}$`)
)

func (t *Table) date(cell string, c *Column) (unit.Date, error) {
	if c.Kind == PastDate {
		cell = t.withCentury(cell)
	}
	usual := c.Dates
	if strings.Count(cell, ".") >= 2 { // those who put the month first do not use dots
		usual = DayFirst
	}
	dayFirst, monthFirst, err := readDate(cell)
	if err != nil || dayFirst == monthFirst {
		return dayFirst, err
	}
	var date unit.Date
	switch order := cmp.Or(t.options.Dates, t.shown.Dates, usual); {
	case order == DayFirst:
		date = dayFirst
	case order == MonthFirst:
		date = monthFirst
	case dayFirst != 0 && monthFirst != 0:
		return 0, fmt.Errorf("%q can be %s or %s: give --dates dmy or --dates mdy", cell, dayFirst, monthFirst)
	default:
		return 0, fmt.Errorf("%q is in a file with both day-first and month-first dates: correct them, or give --dates dmy or --dates mdy to find the others", cell)
	}
	if date == 0 {
		return 0, fmt.Errorf("%q is not a real date in the order that --dates gives", cell)
	}
	return date, nil
}

// withCentury completes a year of two digits, if it is plain that the year comes last.
func (t *Table) withCentury(cell string) string {
	a, b, year, ok := dateParts(cell)
	isYearLast := ok && (isWord(a) || len(a) <= 2 && (isWord(b) || strings.Count(cell, ".") == 2 || t.options.Dates != 0))
	if !isYearLast || len(year) != 2 || !strings.HasSuffix(cell, year) {
		return cell
	}
	century := "20"
	if year >= "70" {
		century = "19"
	}
	return strings.TrimSuffix(cell, year) + century + year
}

func orderShownBy(cell string) DateOrder {
	switch dayFirst, monthFirst, _ := readDate(cell); {
	case dayFirst != 0 && monthFirst == 0:
		return DayFirst
	case dayFirst == 0 && monthFirst != 0:
		return MonthFirst
	}
	return 0
}

// readDate returns a cell's date in each order, or zero where it has none. The
// two are equal if the order does not matter.
func readDate(cell string) (dayFirst, monthFirst unit.Date, err error) {
	a, b, c, ok := dateParts(cell)
	switch {
	case !ok && serial.MatchString(cell):
		// Spreadsheets count from 1900 or from 1904, and the file does not say which.
		return 0, 0, fmt.Errorf("%q is not a date, but may be a spreadsheet's day number: format the column as dates, and save it again", cell)
	case !ok:
		return 0, 0, fmt.Errorf("%.40q is not a date: write it as YYYY-MM-DD", cell)
	case len(a) == 4 && !isWord(a):
		dayFirst = realDate(a, b, c)
		monthFirst = dayFirst
	case len(c) != 4:
		// Bonds alive today were issued in '98 and mature in '73.
		return 0, 0, fmt.Errorf("%.40q does not say its century: write the year with four digits", cell)
	case isWord(a) || isWord(b):
		dayFirst = cmp.Or(realDate(c, b, a), realDate(c, a, b))
		monthFirst = dayFirst
	default:
		dayFirst, monthFirst = realDate(c, b, a), realDate(c, a, b)
	}
	if dayFirst == 0 && monthFirst == 0 {
		return 0, 0, fmt.Errorf("%.40q is not a real date from %s to %s", cell, unit.MinDate, unit.MaxDate)
	}
	return dayFirst, monthFirst, nil
}

func dateParts(cell string) (a, b, c string, ok bool) {
	if _, err := unit.ParseDate(cell); err == nil { // the usual case, without the patterns
		return cell[:4], cell[5:7], cell[8:], true
	}
	cell = ordinal.ReplaceAllString(weekday.ReplaceAllString(midnight.ReplaceAllString(cell, ""), ""), "$1")
	if parts := compact.FindStringSubmatch(cell); parts != nil {
		return parts[1], parts[2], parts[3], true
	}
	parts := threeParts.FindStringSubmatch(cell)
	if parts == nil {
		return "", "", "", false
	}
	a, b, c = parts[1], parts[3], parts[5]
	// Only a month's name can touch the part next to it, as in 15FEB2031.
	return a, b, c, (parts[2] != "" || isWord(a) != isWord(b)) && (parts[4] != "" || isWord(b))
}

func isWord(part string) bool { return part[0] > '9' }

// realDate returns zero unless there is such a day in unit's range.
func realDate(year, month, day string) unit.Date {
	y, _ := strconv.Atoi(year)
	d, _ := strconv.Atoi(day)
	m := monthOf(month)
	date := unit.DateOf(y, m, d)
	if _, gotMonth, gotDay := date.Civil(); gotMonth != m || gotDay != d || date.Check() != nil {
		return 0
	}
	return date
}

// monthOf reads a number, or three or more letters of an English name.
func monthOf(part string) time.Month {
	for m := time.January; m <= time.December && len(part) >= 3; m++ {
		if strings.HasPrefix(strings.ToLower(m.String()), strings.ToLower(part)) {
			return m
		}
	}
	number, _ := strconv.Atoi(part)
	return time.Month(number)
}
