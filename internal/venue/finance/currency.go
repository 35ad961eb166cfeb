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
	code string
	Currency
}{
	{"AUD", Currency{hundredths, 365}},
	{"CAD", Currency{hundredths, 365}},
	{"CHF", Currency{hundredths, 360}},
	{"CZK", Currency{hundredths, 360}},
	{"DKK", Currency{hundredths, 360}},
	{"EUR", Currency{hundredths, 360}},
	{"GBP", Currency{hundredths, 365}},
	{"HUF", Currency{hundredths, 360}},
	{"JPY", Currency{wholeUnits, 365}},
	{"NOK", Currency{hundredths, 360}},
	{"NZD", Currency{hundredths, 360}},
	{"PLN", Currency{hundredths, 365}},
	{"SEK", Currency{hundredths, 360}},
	{"USD", Currency{hundredths, 360}},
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

// Currencies returns the codes that LookupCurrency knows, in order.
func Currencies() []string {
	codes := make([]string, len(currencies))
	for i, known := range &currencies {
		codes[i] = known.code
	}
	return codes
}
