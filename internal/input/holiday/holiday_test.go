package holiday_test

import (
	"encoding/csv"
	"maps"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/holiday"
	"github.com/tenor/tenor/unit"
)

func between(t *testing.T, calendar string, firstYear, lastYear int) []string {
	t.Helper()
	dates, ok := holiday.Dates(calendar)
	require.True(t, ok, calendar)
	var found []string
	for _, d := range dates {
		if year, _, _ := d.Civil(); firstYear <= year && year <= lastYear {
			found = append(found, d.String())
		}
	}
	return found
}

func TestCalendarsEqualTheReference(t *testing.T) {
	file, err := os.Open("testdata/holidays.csv")
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, file.Close()) })
	rows, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	want := map[string][]string{}
	for _, row := range rows[1:] {
		want[row[0]] = append(want[row[0]], row[1])
	}
	require.Equal(t, slices.Sorted(maps.Keys(want)), holiday.Names())
	for name, dates := range want {
		assert.Equal(t, dates, between(t, name, 2020, 2035), name)
	}
}

func TestDatesAreOrderedWeekdaysOfTheCentury(t *testing.T) {
	for _, name := range holiday.Names() {
		dates, _ := holiday.Dates(name)
		assert.IsIncreasing(t, dates, name)
		assert.Len(t, between(t, name, 2000, 2099), len(dates), name)
		assert.NotEmpty(t, between(t, name, 2000, 2000), name)
		assert.NotEmpty(t, between(t, name, 2099, 2099), name)
		for _, d := range dates {
			require.NotContains(t, []time.Weekday{time.Saturday, time.Sunday}, d.Weekday(), "%s %s", name, d)
		}
	}
}

func TestRulesThatChangedBeforeTheReference(t *testing.T) {
	for _, c := range []struct{ calendar, closed, open string }{
		{"TARGET", "2001-12-31", "2002-12-31"},
		{"UK", "2002-06-04", "2002-05-27"},
		{"UK", "2012-06-04", "2012-05-28"},
		{"US", "2014-04-18", "2015-04-03"},
		{"DK", "2009-05-22", "2008-05-02"},
		{"SE", "2004-05-31", "2005-05-16"},
		{"SE", "2005-06-06", "2003-06-06"},
		{"PL", "2011-01-06", "2010-01-06"},
		{"AU", "2010-04-26", "2015-04-27"},
	} {
		dates := between(t, c.calendar, 2000, 2019)
		assert.Contains(t, dates, c.closed, c.calendar)
		assert.NotContains(t, dates, c.open, c.calendar)
	}
}

func TestUnknownCalendar(t *testing.T) {
	dates, ok := holiday.Dates("target")
	assert.False(t, ok)
	assert.Empty(t, dates)
}

func TestACallerCannotSpoilTheCache(t *testing.T) {
	dates, _ := holiday.Dates("TARGET")
	clear(dates)
	dates, _ = holiday.Dates("TARGET")
	assert.Equal(t, unit.DateOf(2000, time.April, 21), dates[0], "Good Friday, since 2000 began on a Saturday")
}
