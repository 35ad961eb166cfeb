package message

import (
	"errors"
	"fmt"
	"time"
)

// ID is a participant's own number for an order, unique among its live orders.
type ID uint64

var errNotPositive = errors.New("must be positive")

// Check reports a zero ID.
func (id ID) Check() error {
	if id == 0 {
		return errNotPositive
	}
	return nil
}

// OrderNumber is the venue's number for an accepted order, from 1.
type OrderNumber uint64

// TradeNumber is the venue's number for a match, from 1.
type TradeNumber uint64

// Count is a number of things that happened.
type Count uint64

// Days is a short number of business days.
type Days uint8

// Seconds is a length of time.
type Seconds uint32

// Duration converts to package time's unit.
func (s Seconds) Duration() time.Duration { return time.Duration(s) * time.Second }

// Ratio is a quotient written with four decimal places.
type Ratio string

// Clock is a local time of day, in minutes from 00:00 to 24:00.
type Clock uint16

const endOfDay Clock = 24 * 60

// Duration returns the time since midnight.
func (c Clock) Duration() time.Duration { return time.Duration(c) * time.Minute }

// Check reports a time after 24:00.
func (c Clock) Check() error {
	if c > endOfDay {
		return fmt.Errorf("%s is after 24:00", c)
	}
	return nil
}

// String returns HH:MM.
func (c Clock) String() string { return fmt.Sprintf("%02d:%02d", c/60, c%60) }

// MarshalText writes HH:MM.
func (c Clock) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads HH:MM.
func (c *Clock) UnmarshalText(text []byte) error {
	if string(text) == endOfDay.String() {
		*c = endOfDay
		return nil
	}
	parsed, err := time.Parse("15:04", string(text))
	if err != nil {
		return fmt.Errorf("%.40q is not a time of day written as HH:MM", text)
	}
	*c = Clock(parsed.Hour()*60 + parsed.Minute())
	return nil
}
