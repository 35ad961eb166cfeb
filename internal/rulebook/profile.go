package rulebook

import (
	"encoding/json"
	"fmt"
	"reflect"

	"github.com/tenor/tenor/internal/textfile"
	"github.com/tenor/tenor/message"
)

// profile is a rulebook as data. Its keys are the terms of add_market, so one
// reader checks both. A table [currency.CODE] overrides them for a currency.
type profile struct {
	source     []byte
	terms      message.Terms
	byCurrency map[message.Currency]message.Terms
}

type table = map[string]any

func parseProfile(source []byte) (*profile, error) {
	var top table
	if err := textfile.DecodeTOML(source, &top); err != nil {
		return nil, err
	}
	p := &profile{source: source, byCurrency: map[message.Currency]message.Terms{}}
	currencies, isTable := top["currency"].(table)
	if isTable {
		delete(top, "currency")
	}
	var err error
	for code, overrides := range currencies {
		if p.byCurrency[message.Currency(code)], err = termsOf(overrides); err != nil {
			return nil, fmt.Errorf("[currency.%s]: %w", code, err)
		}
	}
	p.terms, err = termsOf(top)
	return p, err
}

func termsOf(values any) (message.Terms, error) {
	object, err := json.Marshal(values)
	if err != nil {
		return message.Terms{}, err
	}
	return message.ParseTerms(object)
}

// complete fills in the terms that a market's command leaves out.
func (p *profile) complete(c *message.AddMarket) {
	fill(&c.Terms, p.byCurrency[c.Currency])
	fill(&c.Terms, p.terms)
}

func fill(terms *message.Terms, defaults message.Terms) {
	into, from := reflect.ValueOf(terms).Elem(), reflect.ValueOf(defaults)
	for i := range into.NumField() {
		if into.Field(i).IsZero() {
			into.Field(i).Set(from.Field(i))
		}
	}
}
