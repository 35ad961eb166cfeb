package finance_test

import (
	"encoding/csv"
	"flag"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/holiday"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/unit"
)

// TestMain fixes the properties' seed. The command line can override it.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "3000"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func date(text string) unit.Date   { return must(unit.ParseDate(text)) }
func rate(text string) unit.Rate   { return must(unit.ParseRate(text)) }
func price(text string) unit.Price { return must(unit.ParsePrice(text)) }

func currency(code string) finance.Currency {
	c, ok := finance.LookupCurrency(code)
	if !ok {
		panic("no currency " + code)
	}
	return c
}

func calendar(name string) *finance.Calendar {
	holidays, ok := holiday.Dates(name)
	if !ok {
		panic("no calendar " + name)
	}
	return finance.NewCalendar(holidays, false)
}

var target, london = calendar("TARGET"), calendar("UK")

// bund is the 4% Bund of January 2037.
func bund() *finance.Bond {
	return &finance.Bond{
		Coupon: rate("4"), Frequency: 1, DayCount: finance.ActActICMA,
		Issue: date("2005-01-04"), Maturity: date("2037-01-04"),
	}
}

// gilt is the 4¾% Treasury Gilt 2030.
func gilt() *finance.Bond {
	return &finance.Bond{
		Coupon: rate("4.75"), Frequency: 2, DayCount: finance.ActActICMA,
		Issue: date("2007-12-07"), Maturity: date("2030-12-07"), ExDividendDays: 7, Calendar: london,
	}
}

// readCSV returns each row by column name.
func readCSV(t *testing.T, path string) []map[string]string {
	t.Helper()
	file, err := os.Open(path)
	require.NoError(t, err)
	records, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	require.NoError(t, file.Close())
	var rows []map[string]string
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}
