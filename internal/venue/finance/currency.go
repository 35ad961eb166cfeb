package finance

import "github.com/tenor/tenor/unit"

// Currency holds the conventions that turn prices and rates into cash. Only one
// from LookupCurrency can be used.
type Currency struct {
	minorUnit uint64 // the least payment, as a unit.Cash
	basis     uint64 // days in a year of repo interest
}

const (
	hundredths = 1
	wholeUnits = unit.CashScale
)

var currencies = [...]struct {
	code, calendar string
	Currency
}{
	{"AUD", "AU", Currency{hundredths, 365}},
	{"CAD", "CA", Currency{hundredths, 365}},
	{"CHF", "CH", Currency{hundredths, 360}},
	{"CZK", "CZ", Currency{hundredths, 360}},
	{"DKK", "DK", Currency{hundredths, 360}},
	{"EUR", "TARGET", Currency{hundredths, 360}},
	{"GBP", "UK", Currency{hundredths, 365}},
	{"HUF", "HU", Currency{hundredths, 360}},
	{"JPY", "JP", Currency{wholeUnits, 365}},
	{"NOK", "NO", Currency{hundredths, 360}},
	{"NZD", "NZ", Currency{hundredths, 360}},
	{"PLN", "PL", Currency{hundredths, 365}},
	{"SEK", "SE", Currency{hundredths, 360}},
	{"USD", "US", Currency{hundredths, 360}},
}

// MinorUnit returns the least payment, to a multiple of which all cash is rounded.
func (c Currency) MinorUnit() unit.Cash { return unit.Cash(c.minorUnit) }

// LookupCurrency finds a currency by its ISO 4217 code, in capitals.
func LookupCurrency(code string) (Currency, bool) {
	for _, known := range &currencies {
		if known.code == code {
			return known.Currency, true
		}
	}
	return Currency{}, false
}

// SettlementCalendar names the days on which a currency settles, and is empty for an unknown one.
func SettlementCalendar(code string) string {
	for _, known := range &currencies {
		if known.code == code {
			return known.calendar
		}
	}
	return ""
}

// Currencies returns the codes that LookupCurrency knows, in order.
func Currencies() []string {
	codes := make([]string, len(currencies))
	for i, known := range &currencies {
		codes[i] = known.code
	}
	return codes
}
