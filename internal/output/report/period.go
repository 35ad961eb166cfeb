package report

import (
	"fmt"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/unit"
)

// Period is a run of days, each in its market's own time zone. The zero Period has them all.
type Period struct{ from, until unit.Date } // until is the day after the last

// Day returns the period of one day.
func Day(date unit.Date) Period { return Days(date, date) }

// Days returns the period from one day to another, with both.
func Days(first, last unit.Date) Period { return Period{first, last + 1} }

// ParseMonth reads YYYY-MM.
func ParseMonth(text string) (Period, error) {
	first, err := unit.ParseDate(text + "-01")
	if err != nil {
		return Period{}, fmt.Errorf("%.40q is not a month written as YYYY-MM", text)
	}
	return monthOf(first), nil
}

func (p Period) has(date unit.Date) bool { return p == Period{} || p.from <= date && date < p.until }

func (p Period) days() int64 { return int64(max(p.until-p.from, 0)) }

func (p Period) overlap(other Period) Period {
	return Period{max(p.from, other.from), min(p.until, other.until)}
}

// partOf returns the month, quarter or year that a date is in.
func partOf(date unit.Date, part finance.Part) Period {
	from, until := part.Around(date)
	return Period{from, until}
}

func monthOf(date unit.Date) Period { return partOf(date, finance.Month) }

func monthName(date unit.Date) string { return date.String()[:len("YYYY-MM")] }
