package unit

import (
	"fmt"
	"time"
)

// Date is a calendar day, counted so that 1900-01-01 is day 1. The zero Date
// means that there is none. Subtracting two dates gives the days between them.
type Date int32

// The dates that can be read: 1900-01-01 to 2199-12-31.
const (
	MinDate Date = 1
	MaxDate Date = 109_573
)

const (
	unixEpoch     Date = 25_568 // 1970-01-01
	secondsPerDay      = 24 * 60 * 60
)

// DateOf returns the given day. As with time.Date, a month or day outside its
// range carries over, so day 0 is the last of the month before.
func DateOf(year int, month time.Month, day int) Date {
	return unixEpoch + Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()/secondsPerDay)
}

// ParseDate reads YYYY-MM-DD.
func ParseDate(text string) (Date, error) {
	parsed, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a real date written as YYYY-MM-DD", text)
	}
	date := DateOf(parsed.Date())
	return date, date.Check()
}

// Check reports a date outside MinDate to MaxDate.
func (d Date) Check() error {
	if d < MinDate || d > MaxDate {
		return fmt.Errorf("%s is out of range (%s to %s)", d, MinDate, MaxDate)
	}
	return nil
}

func (d Date) midnight() time.Time {
	return time.Unix((int64(d)-int64(unixEpoch))*secondsPerDay, 0).UTC()
}

// Civil returns the year, month and day.
func (d Date) Civil() (year int, month time.Month, day int) { return d.midnight().Date() }

// Weekday returns the day of the week.
func (d Date) Weekday() time.Weekday { return time.Weekday((d%7 + 7) % 7) }

// Midnight returns the instant at which the day begins in UTC.
func (d Date) Midnight() Time { return Time(d-unixEpoch) * secondsPerDay * Time(time.Second) }

// String returns YYYY-MM-DD.
func (d Date) String() string { return string(d.appendTo(make([]byte, 0, len(time.DateOnly)))) }

func (d Date) appendTo(b []byte) []byte {
	if d < MinDate || d > MaxDate {
		return d.midnight().AppendFormat(b, time.DateOnly)
	}
	year, month, day := d.Civil()
	b = appendPair(appendPair(b, year/100), year%100)
	return appendPair(append(appendPair(append(b, '-'), int(month)), '-'), day)
}

// appendPair writes a number below 100 in two digits.
func appendPair(b []byte, n int) []byte { return append(b, '0'+byte(n)/10, '0'+byte(n)%10) }

// MarshalText writes YYYY-MM-DD.
func (d Date) MarshalText() ([]byte, error) { return d.appendTo(nil), nil }

// UnmarshalText is ParseDate.
func (d *Date) UnmarshalText(text []byte) error { return store(d, ParseDate, text) }
