package rulebook

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/internal/input/textfile"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
)

// profile is a rulebook as data. Its keys are the terms of add_market, so one
// reader checks both. Tables such as [currency.GBP] override them for some
// markets, and [[markets]] and [[baskets]] are what open_markets opens.
type profile struct {
	source    []byte
	terms     message.Terms
	overrides map[scope]message.Terms
	markets   []message.MarketSpec
	baskets   []message.AddBasket
}

// scope is a table's two names, such as currency and GBP.
type scope struct{ by, value string }

// scopesOf lists the tables that fit a market, the one that wins first.
func scopesOf(m *message.MarketName) []scope {
	clearing := "cleared"
	if m.Clearing == message.Bilateral {
		clearing = string(message.Bilateral)
	}
	return []scope{{"currency", string(m.Currency)}, {"segment", m.Segment.String()}, {"clearing", clearing}}
}

type table = map[string]any

func parseProfile(name message.Rulebook, source []byte) (*profile, error) {
	var top table
	if err := textfile.DecodeTOML(source, &top); err != nil {
		return nil, err
	}
	p := &profile{source: source, overrides: map[scope]message.Terms{}}
	var err error
	for _, s := range scopesOf(&message.MarketName{}) {
		tables := take[table](top, s.by)
		for _, value := range slices.Sorted(maps.Keys(tables)) {
			if p.overrides[scope{s.by, value}], err = parsePart[message.Terms](tables[value]); err == nil {
				err = checkScope(scope{s.by, value})
			}
			if err != nil {
				return nil, fmt.Errorf("[%s.%s]: %w", s.by, value, err)
			}
		}
	}
	markets := take[[]any](top, "markets")
	for i, row := range markets {
		if fields, ok := row.(table); ok {
			if given, isGiven := fields["rulebook"]; isGiven && given != string(name) {
				return nil, fmt.Errorf("markets, row %d: its rulebook is this profile, %s, and cannot be %v", i+1, name, given)
			}
			fields["rulebook"] = name
		}
	}
	if p.markets, err = parseRows[message.MarketSpec]("markets", markets); err != nil {
		return nil, err
	}
	if p.baskets, err = parseRows[message.AddBasket]("baskets", take[[]any](top, "baskets")); err != nil {
		return nil, err
	}
	if len(p.baskets) > 0 && len(p.markets) == 0 {
		return nil, errors.New("[[baskets]] are opened with [[markets]], and there are none")
	}
	p.terms, err = parsePart[message.Terms](top)
	return p, err
}

func checkScope(s scope) error {
	if s.by == "segment" {
		return new(message.Segment).UnmarshalText([]byte(s.value))
	}
	if s.by == "currency" && !slices.Contains(finance.Currencies(), s.value) {
		return unknown("currency", s.value, finance.Currencies())
	}
	if kinds := []string{"cleared", "bilateral"}; s.by == "clearing" && !slices.Contains(kinds, s.value) {
		return unknown("kind of clearing", s.value, kinds)
	}
	return nil
}

// take removes a key if it holds a T. Otherwise the key stays, to be reported as unknown.
func take[T any](from table, key string) T {
	value, ok := from[key].(T)
	if ok {
		delete(from, key)
	}
	return value
}

func parseRows[Part message.MarketSpec | message.AddBasket](key string, rows []any) (parts []Part, err error) {
	parts = make([]Part, len(rows))
	for i, row := range rows {
		if parts[i], err = parsePart[Part](row); err != nil {
			return nil, fmt.Errorf("%s, row %d: %w", key, i+1, err)
		}
	}
	return parts, nil
}

func parsePart[Part message.Terms | message.MarketSpec | message.AddBasket](values any) (part Part, err error) {
	object, err := json.Marshal(values)
	if err != nil {
		return part, err
	}
	parsed, err := jsonform.Parse(object)
	if err == nil {
		err = parsed.Read(&part)
	}
	return part, err
}

// complete fills in the terms that a market leaves out.
func (p *profile) complete(m *message.MarketSpec) error {
	var segments []string
	for s := range p.overrides {
		if s.by == "segment" {
			segments = append(segments, s.value)
		}
	}
	switch slices.Sort(segments); {
	case len(segments) == 0 && m.Segment != 0:
		return fmt.Errorf("rulebook %s has no segments", m.Rulebook)
	case len(segments) != 0 && m.Segment == 0:
		return fmt.Errorf(`missing field "segment", which rulebook %s needs: one of %v`, m.Rulebook, segments)
	case len(segments) != 0 && !slices.Contains(segments, m.Segment.String()):
		return unknown("segment", m.Segment.String(), segments)
	}
	for _, s := range scopesOf(&m.MarketName) {
		jsonform.Fill(&m.Terms, p.overrides[s])
	}
	jsonform.Fill(&m.Terms, p.terms)
	return nil
}
