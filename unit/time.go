package unit

import (
	"fmt"
	"strings"
	"time"
)

// Time is an instant, in nanoseconds since 1970-01-01T00:00:00Z.
type Time int64

// MaxTime is the last instant of MaxDate.
const MaxTime = Time(MaxDate+1-unixEpoch)*secondsPerDay*Time(time.Second) - 1

// TimeOf converts an instant between 1970 and MaxTime.
func TimeOf(t time.Time) Time { return Time(t.UnixNano()) }

// ParseTime reads RFC 3339, with at most nine decimal places.
func ParseTime(text string) (Time, error) {
	parsed, err := time.Parse(time.RFC3339Nano, strings.ToUpper(text))
	if err != nil {
		return 0, fmt.Errorf("%.60q is not a real time written as RFC 3339, such as 2027-01-12T09:00:00Z", text)
	}
	// time.Parse drops digits after the ninth without a word.
	if point := strings.IndexAny(text, ".,"); point >= 0 {
		fraction := text[point+1:]
		fraction = fraction[:strings.IndexAny(fraction, "zZ+-")]
		if len(strings.TrimRight(fraction, "0")) > 9 {
			return 0, fmt.Errorf("%.60q is finer than a nanosecond", text)
		}
	}
	if parsed.Before(Time(0).UTC()) || parsed.After(MaxTime.UTC()) {
		return 0, fmt.Errorf("%.60q is out of range (the years 1970 to 2199)", text)
	}
	return TimeOf(parsed), nil
}

// Check reports an instant outside the years 1970 to 2199.
func (t Time) Check() error {
	if t < 0 || t > MaxTime {
		return fmt.Errorf("%s is out of range (the years 1970 to 2199)", t)
	}
	return nil
}

// UTC returns the instant as a time.Time.
func (t Time) UTC() time.Time { return time.Unix(0, int64(t)).UTC() }

// Add returns the instant d later.
func (t Time) Add(d time.Duration) Time { return t + Time(d) }

// Date returns the day in UTC that the instant falls on.
func (t Time) Date() Date {
	const day = secondsPerDay * Time(time.Second)
	if t < 0 {
		t -= day - 1
	}
	return unixEpoch + Date(t/day)
}

// String returns RFC 3339 in UTC.
func (t Time) String() string { return t.UTC().Format(time.RFC3339Nano) }

// MarshalText writes RFC 3339 in UTC, with no more places than it needs.
func (t Time) MarshalText() ([]byte, error) { return t.UTC().AppendFormat(nil, time.RFC3339Nano), nil }

// UnmarshalText is ParseTime.
func (t *Time) UnmarshalText(text []byte) error { return store(t, ParseTime, text) }
