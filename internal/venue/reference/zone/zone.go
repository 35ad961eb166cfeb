// Package zone converts between instants and a market's local time, from
// offsets that were journaled with the market.
package zone

import (
	"sort"
	"time"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Zone is a list of offsets in time order. The first also holds before its
// start, and an empty Zone is UTC.
type Zone []message.ZoneOffset

func (z Zone) east(at unit.Time) time.Duration {
	if len(z) == 0 {
		return 0
	}
	after := sort.Search(len(z), func(i int) bool { return z[i].From > at })
	return time.Duration(z[max(after-1, 0)].EastSeconds) * time.Second
}

// Date returns the local date at an instant.
func (z Zone) Date(at unit.Time) unit.Date { return at.Add(z.east(at)).Date() }

// Instant returns when local clocks show a time on a date.
func (z Zone) Instant(date unit.Date, clock message.Clock) unit.Time {
	local := date.Midnight().Add(clock.Duration())
	near := local.Add(-z.east(local))
	return local.Add(-z.east(near))
}
