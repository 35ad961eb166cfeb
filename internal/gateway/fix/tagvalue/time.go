package tagvalue

import "time"

const (
	timeShape      = "00000000-00:00:00.000000000000"
	secondsEnd     = len("20270112-09:00:00")
	nanosecondsEnd = secondsEnd + len(".000000000")
)

// AppendTime writes a UTCTimestamp, to the millisecond.
func AppendTime(b []byte, t time.Time) []byte {
	t = t.UTC()
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	milli := t.Nanosecond() / 1e6
	b = appendPair(appendPair(appendPair(appendPair(b, year/100), year%100), int(month)), day)
	b = appendPair(append(b, '-'), hour)
	b = appendPair(append(b, ':'), minute)
	b = appendPair(append(b, ':'), second)
	return appendPair(append(b, '.', byte('0'+milli/100)), milli%100)
}

func appendPair(b []byte, n int) []byte { return append(b, byte('0'+n/10), byte('0'+n%10)) }

// TimeText is AppendTime for a field.
func TimeText(t time.Time) string { return string(AppendTime(make([]byte, 0, len(timeShape)), t)) }

// ParseTime reads a UTCTimestamp, to the second or finer.
func ParseTime(text string) (time.Time, bool) {
	if len(text) < secondsEnd || len(text) == secondsEnd+1 || len(text) > len(timeShape) {
		return time.Time{}, false
	}
	for at := range len(text) {
		if timeShape[at] == '0' && !isDigit(text[at]) || timeShape[at] != '0' && text[at] != timeShape[at] {
			return time.Time{}, false
		}
	}
	number := func(from, to int) (n int) {
		for at := from; at < to; at++ {
			if n *= 10; at < len(text) {
				n += int(text[at] - '0')
			}
		}
		return n
	}
	month, day, hour, minute, second := time.Month(number(4, 6)), number(6, 8), number(9, 11), number(12, 14), number(15, 17)
	midnight := time.Date(number(0, 4), month, day, 0, 0, 0, 0, time.UTC)
	if midnight.Month() != month || hour > 23 || minute > 59 || second > 60 { // 60 is a leap second
		return time.Time{}, false
	}
	seconds := time.Duration((hour*60+minute)*60+second) * time.Second
	return midnight.Add(seconds + time.Duration(number(secondsEnd+1, nanosecondsEnd))), true
}

func isDigit(c byte) bool { return c-'0' <= 9 }
