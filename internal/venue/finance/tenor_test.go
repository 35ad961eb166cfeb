package finance_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/unit"
)

func tenor(t *testing.T, name string) finance.Tenor {
	t.Helper()
	parsed, ok := finance.ParseTenor(name)
	require.True(t, ok, name)
	return parsed
}

func TestTenorDates(t *testing.T) {
	for _, c := range []struct{ why, tenor, today, start, end string }{
		{"a Tuesday", "ON", "2027-01-12", "2027-01-12", "2027-01-13"},
		{"a Tuesday", "TN", "2027-01-12", "2027-01-13", "2027-01-14"},
		{"a Tuesday", "SN", "2027-01-12", "2027-01-14", "2027-01-15"},
		{"over the weekend", "CN", "2027-01-12", "2027-01-15", "2027-01-18"},
		{"a Tuesday", "SPOT1W", "2027-01-12", "2027-01-14", "2027-01-21"},
		{"13 February is a Saturday", "TOM1M", "2027-01-12", "2027-01-13", "2027-02-15"},
		{"15 January is a Saturday", "CORP1Y", "2027-01-12", "2027-01-15", "2028-01-17"},
		{"over Easter", "ON", "2027-03-25", "2027-03-25", "2027-03-30"},
		{"after Easter", "SN", "2027-03-24", "2027-03-30", "2027-03-31"},
		{"ends on Good Friday", "1W", "2027-03-17", "2027-03-19", "2027-03-30"},
		{"weeks leave the month", "1W", "2024-03-20", "2024-03-22", "2024-04-02"},
		{"months do not", "2M", "2024-01-25", "2024-01-29", "2024-03-28"},
		{"over New Year", "TN", "2026-12-30", "2026-12-31", "2027-01-04"},
		{"from Christmas to New Year", "2W", "2026-12-16", "2026-12-18", "2027-01-04"},
		{"26 February is the last business day", "1M", "2027-02-24", "2027-02-26", "2027-03-31"},
		{"25 February is not", "1M", "2027-02-23", "2027-02-25", "2027-03-25"},
		{"month end to a leap day", "1Y", "2027-02-24", "2027-02-26", "2028-02-29"},
		{"month end to a Saturday", "3M", "2027-04-28", "2027-04-30", "2027-07-30"},
		{"February has no 30th", "2M", "2026-12-28", "2026-12-30", "2027-02-26"},
		{"the longest", "50Y", "2027-01-12", "2027-01-14", "2077-01-14"},
	} {
		start, end := tenor(t, c.tenor).Dates(date(c.today), target)
		assert.Equal(t, c.start+" "+c.end, start.String()+" "+end.String(), "%s: %s", c.tenor, c.why)
	}
}

func TestATenorPastTheLastDateEndsOutOfRange(t *testing.T) {
	for _, name := range []string{"ON", "CN", "2600W", "600M"} {
		_, end := tenor(t, name).Dates(unit.MaxDate, target)
		assert.Error(t, end.Check(), name)
	}
}

func TestNamesForOneTermAreEqual(t *testing.T) {
	assert.Equal(t, tenor(t, "1Y"), tenor(t, "SPOT12M"))
	assert.Equal(t, tenor(t, "SPOT1W"), tenor(t, "Spot1w"))
	assert.Equal(t, tenor(t, "ON"), tenor(t, "on"))
	assert.NotEqual(t, tenor(t, "1M"), tenor(t, "TOM1M"))
}

func TestBadTenors(t *testing.T) {
	for _, name := range []string{
		"", "W", "1", "SPOT", "SPOTW", "0W", "01W", "-1W", "+1W", "1D", "1.5M", " 1W", "1W ", "ON1W",
		"TOMSPOT1W", "2601W", "601M", "51Y", "65537W", "ſN", "１W",
	} {
		_, ok := finance.ParseTenor(name)
		assert.False(t, ok, name)
	}
}
