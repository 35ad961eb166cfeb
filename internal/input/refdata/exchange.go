package refdata

import (
	"fmt"
	"slices"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var exchangeRateLayout = layout{readRow: (*Batch).readExchangeRate, columns: []table.Column{
	currencyColumn, dayColumn, {Name: "per_euro", Kind: table.Rate, Aliases: []string{"rate", "obs_value"}},
}}

func (b *Batch) readExchangeRate(row *table.Row) {
	row.Require("currency")
	currency := code[message.Currency](row, "currency")
	if row.Err() == nil && row.Text("per_euro") == "" {
		b.skip(row, string(currency), "it has no rate")
		return
	}
	b.addExchangeRate(row, currency, "per_euro")
}

func (b *Batch) addExchangeRate(row *table.Row, currency message.Currency, column string) {
	row.Require("date")
	rate := message.SetExchangeRate{Currency: currency, Date: row.Date("date"), PerEuro: table.Parse(row, column, unit.ParseFactor)}
	b.exchangeRates.add(b, row, fmt.Sprintf("%s %s", currency, rate.Date), rate, &rate)
}

var foreignCurrencies = slices.DeleteFunc(finance.Currencies(), func(code string) bool { return code == "EUR" })

// euroRatesLayout is the ECB's reference rates, for a day or for all: a column for each currency.
var euroRatesLayout = layout{
	readRow: (*Batch).readEuroRates, columns: euroRateColumns(),
	fits: func(t *table.Table) bool {
		return !t.Has("currency") && slices.ContainsFunc(foreignCurrencies, t.InHeader)
	},
}

func euroRateColumns() []table.Column {
	columns := []table.Column{dayColumn, optional(currencyColumn)}
	for _, code := range foreignCurrencies {
		columns = append(columns, table.Column{Name: code, Kind: table.Rate, Optional: true})
	}
	return columns
}

func (b *Batch) readEuroRates(row *table.Row) {
	for _, code := range foreignCurrencies {
		if row.Text(code) != "" {
			b.addExchangeRate(row, message.Currency(code), code)
		} else if row.InHeader(code) {
			b.noteOnce(row, code, code+" has no rate here, and is left out of every such row")
		}
	}
}
