package unit

import (
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestRatesReadExactly(t *testing.T) {
	for text, want := range map[string]Rate{
		"2": 2 * Scale, "-0.5": -Scale / 2, "+.25": Scale / 4, "1e-10": 1, "2.500000000000000": 25 * Scale / 10,
		"-0": 0, "12.5E-1": 125 * Scale / 100, "100000": MaxRate, "0e100": 0,
	} {
		got, err := ParseRate(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
}

func TestBadNumbersNameTheCause(t *testing.T) {
	for text, cause := range map[string]string{
		"": "not a decimal", "2,5": "not a decimal", "1.2.3": "not a decimal", "NaN": "not a decimal", "1e": "not a decimal",
		"--1": "not a decimal", "1 000": "not a decimal", "1_0": "not a decimal", "0x10": "not a decimal",
		"0.00000000001": "more than 10 decimal places", "1e-99": "more than 10 decimal places",
		"1e999999999": "exponent", "1e-999999999": "exponent",
		"100000.0000000001": "out of range", "-1e30": "out of range", "99999999999999999999": "out of range",
		strings.Repeat("1", 81): "too long",
	} {
		_, err := ParseRate(text)
		assert.ErrorContains(t, err, cause, text)
	}
	for text, cause := range map[string]string{"1.5": "not a whole number", "-1": "out of range", "1000000000001": "out of range"} {
		_, err := ParseNominal(text)
		assert.ErrorContains(t, err, cause, text)
	}
}

func TestDecimalsAreWrittenAsTheDecimalPackageWritesThem(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.Int64().Draw(t, "n")
		require.Equal(t, decimal.New(n, -10).String(), Price(n).String())
		require.Equal(t, decimal.New(n, -2).StringFixed(2), Cash(n).String())
	})
}

func FuzzParseRate(f *testing.F) {
	for _, seed := range []string{"2", "-0.001", "1.5e3", "1e-11", ".5", "100001"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		rate, err := ParseRate(text)
		if err != nil {
			return
		}
		want, err := decimal.NewFromString(text)
		require.NoError(t, err)
		require.True(t, want.Equal(decimal.New(int64(rate), -10)), "%q read as %s", text, rate)
		again, err := ParseRate(rate.String())
		require.NoError(t, err)
		require.Equal(t, rate, again)
	})
}

func TestVolumePassesSixtyFourBits(t *testing.T) {
	const orders = 20_000_000
	var sum Volume
	for range orders {
		sum = sum.Add(MaxNominal)
	}
	assert.Equal(t, "20000000000000000000", sum.String())
	read, err := ParseVolume(sum.String())
	require.NoError(t, err)
	assert.Equal(t, sum, read)
	for range orders - 1 {
		sum = sum.Sub(MaxNominal)
	}
	assert.Equal(t, big.NewInt(int64(MaxNominal)), sum.Big())
}

func TestEveryDateAgreesWithPackageTime(t *testing.T) {
	day := time.Date(1900, 1, 1, 0, 0, 0, 0, time.UTC)
	for date := MinDate; date <= MaxDate; date, day = date+1, day.AddDate(0, 0, 1) {
		read, err := ParseDate(day.Format(time.DateOnly))
		require.NoError(t, err)
		require.Equal(t, date, read)
		require.Equal(t, day.Weekday(), date.Weekday())
		require.Equal(t, TimeOf(day), date.Midnight())
		require.Equal(t, date-1, (date.Midnight() - 1).Date())
	}
	assert.Equal(t, 2200, day.Year())
}

func TestImpossibleDatesAndTimes(t *testing.T) {
	for _, text := range []string{"2027-02-29", "2027-13-01", "14/01/2027", "2027-1-4", "1899-12-31", "2200-01-01", ""} {
		_, err := ParseDate(text)
		assert.Error(t, err, text)
	}
	for _, text := range []string{"2027-02-30T09:00:00Z", "2027-01-12T09:00:00", "2027-01-12T09:00:00.0000000001Z", "9999-01-01T00:00:00Z", "1969-12-31T23:59:59Z"} {
		_, err := ParseTime(text)
		assert.Error(t, err, text)
	}
	at, err := ParseTime("2027-01-12T10:00:00.5+01:00")
	require.NoError(t, err)
	assert.Equal(t, "2027-01-12T09:00:00.5Z", at.String())
}
