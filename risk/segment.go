package risk

import (
	"cmp"

	"github.com/tenor/tenor/unit"
)

// DayLimits bound a participant's day in a segment. Zero is no limit.
type DayLimits struct {
	Ratios   RatioLimits
	Messages uint32
}

// Widen takes in the limits of one of a segment's markets. The highest hold, so
// raising them in one market raises them for the segment.
func (l *DayLimits) Widen(other DayLimits) {
	l.Ratios.Count = max(l.Ratios.Count, other.Ratios.Count)
	l.Ratios.Volume = max(l.Ratios.Volume, other.Ratios.Volume)
	l.Messages = max(l.Messages, other.Messages)
}

// Tally is a participant's day over some markets, such as those of a segment. Start
// it with only its Day.
type Tally struct {
	Usage
	// Minimum stands in for the volume of a day without trades. It is the least of
	// the markets in which the participant was active, and zero if there is none.
	Minimum unit.Nominal
}

// Add takes in one market's counters, if they are for the same day, and the size of its smallest trade.
func (t *Tally) Add(market *Usage, minimum unit.Nominal) {
	if market.Day == t.Day && market.Entries+market.Trades != 0 {
		t.Include(market)
		t.Minimum = min(cmp.Or(t.Minimum, minimum), minimum)
	}
}

// warnAtPercent is how near its limit a ratio is when the participant is warned.
const warnAtPercent = 80

// IsNear reports whether either ratio has reached four fifths of its limit.
func (t *Tally) IsNear(limits DayLimits) bool {
	return t.Reaches(limits.Ratios, warnAtPercent, max(t.Minimum, 1))
}

// IsInBreach reports whether either ratio has reached its limit.
func (t *Tally) IsInBreach(limits DayLimits) bool {
	return t.Reaches(limits.Ratios, 100, max(t.Minimum, 1))
}

// IsExcessive reports whether the messages are over their limit.
func (t *Tally) IsExcessive(limits DayLimits) bool {
	return limits.Messages != 0 && t.Messages() > uint64(limits.Messages)
}
