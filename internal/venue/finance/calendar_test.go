package finance_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/unit"
)

func TestHolidaysAreKeptInOrderOnceEach(t *testing.T) {
	friday := date("2027-03-26")
	c := finance.NewCalendar([]unit.Date{unit.MaxDate, friday, 0, friday, -70, unit.MaxDate + 1}, false)
	c.AddHoliday(unit.MinDate)
	assert.Equal(t, []unit.Date{unit.MinDate, friday, unit.MaxDate}, c.Holidays())
}

func TestWeekends(t *testing.T) {
	saturday := date("2027-03-27")
	for _, open := range []bool{false, true} {
		c := finance.NewCalendar([]unit.Date{saturday + 7}, open)
		assert.True(t, c.IsBusinessDay(saturday-1))
		assert.Equal(t, open, c.IsBusinessDay(saturday))
		assert.Equal(t, open, c.IsBusinessDay(saturday+1))
		assert.True(t, c.IsBusinessDay(saturday+2))
		assert.False(t, c.IsBusinessDay(saturday+7))
	}
}

func TestRollingAroundEaster(t *testing.T) {
	// Good Friday is 26 March in 2027, and 29 March in 2024.
	thursday, goodFriday, tuesday := date("2027-03-25"), date("2027-03-26"), date("2027-03-30")
	assert.Equal(t, thursday, target.Following(thursday))
	assert.Equal(t, tuesday, target.Following(goodFriday))
	assert.Equal(t, tuesday, target.ModifiedFollowing(goodFriday))
	assert.Equal(t, date("2024-03-28"), target.ModifiedFollowing(date("2024-03-29")))
	assert.Equal(t, date("2027-05-31"), target.ModifiedFollowing(date("2027-05-29")))
	assert.Equal(t, tuesday+1, target.AddBusinessDays(thursday, 2))
	assert.Equal(t, thursday-1, target.AddBusinessDays(tuesday, -2))
	assert.Equal(t, tuesday, target.AddBusinessDays(goodFriday, 1))
	assert.Equal(t, goodFriday, target.AddBusinessDays(goodFriday, 0))
}

func TestSearchesEndOutOfRangeWhenTheyRunOutOfDays(t *testing.T) {
	today, closed := date("2027-01-12"), finance.NewCalendar(nil, false)
	for d := unit.MinDate; d <= unit.MaxDate; d++ {
		closed.AddHoliday(d)
	}
	assert.Greater(t, closed.Following(today), unit.MaxDate)
	assert.Less(t, closed.ModifiedFollowing(today), unit.MinDate)
	for _, c := range []*finance.Calendar{closed, target} {
		assert.Greater(t, c.AddBusinessDays(today, math.MaxInt), unit.MaxDate)
		assert.Less(t, c.AddBusinessDays(today, math.MinInt), unit.MinDate)
	}
}
