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
	parsed, err := time.Parse(time.RFC3339Nano, text)
	if err != nil {
		parsed, err = time.Parse(time.RFC3339Nano, strings.ToUpper(text))
	}
	if err != nil {
		return 0, fmt.Errorf("%.60q is not a real time written as RFC 3339, such as 2027-01-12T09:00:00Z", text)
	}
	if len(text) >= longestTime && isFinerThanNanoseconds(text) {
		return 0, fmt.Errorf("%.60q is finer than a nanosecond", text)
	}
	if parsed.Before(Time(0).UTC()) || parsed.After(MaxTime.UTC()) {
		return 0, fmt.Errorf("%.60q is out of range (the years 1970 to 2199)", text)
	}
	return TimeOf(parsed), nil
}

// isFinerThanNanoseconds looks for digits after the ninth, which time.Parse drops without a word.
func isFinerThanNanoseconds(text string) bool {
	point := strings.IndexAny(text, ".,")
	if point < 0 {
		return false
	}
	fraction := text[point+1:]
	return len(strings.TrimRight(fraction[:strings.IndexAny(fraction, "zZ+-")], "0")) > 9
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
func (t Time) String() string { return string(t.appendTo(make([]byte, 0, longestTime))) }

const longestTime = len("2006-01-02T15:04:05.999999999Z")

func (t Time) appendTo(b []byte) []byte {
	if t < 0 {
		return t.UTC().AppendFormat(b, time.RFC3339Nano)
	}
	second, fraction := int(t/Time(time.Second)%secondsPerDay), int(t%Time(time.Second))
	b = appendPair(append(t.Date().appendTo(b), 'T'), second/3600)
	b = appendPair(append(appendPair(append(b, ':'), second/60%60), ':'), second%60)
	b = append(b, '.')
	for range 4 {
		b, fraction = appendPair(b, fraction/1e7), fraction%1e7*100
	}
	b = append(b, '0'+byte(fraction/1e8))
	for b[len(b)-1] == '0' {
		b = b[:len(b)-1]
	}
	if b[len(b)-1] == '.' {
		b = b[:len(b)-1]
	}
	return append(b, 'Z')
}

// MarshalText writes RFC 3339 in UTC, with no more places than it needs.
func (t Time) MarshalText() ([]byte, error) { return t.appendTo(nil), nil }

// UnmarshalText is ParseTime.
func (t *Time) UnmarshalText(text []byte) error { return store(t, ParseTime, text) }
