package rulebook

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/message"
)

// profileAt returns a profile without what is newer than a rule version. Profiles
// come with the program, and a venue that has not upgraded must still open markets.
func (l *Library) profileAt(name message.Rulebook, version message.RuleVersion) (*profile, error) {
	p, err := l.profile(name)
	if err != nil {
		return nil, err
	}
	return p.within(func(c message.Command) bool { return l.versionOf(c) <= version }), nil
}

// within returns a copy of as much of a profile as could be given in commands that fit.
func (p *profile) within(fits func(message.Command) bool) *profile {
	keep := func(terms message.Terms) message.Terms {
		return jsonform.Keep(terms, func(part message.Terms) bool { return fits(&message.ChangeMarket{Terms: part}) })
	}
	older := &profile{terms: keep(p.terms), overrides: map[scope]message.Terms{}}
	for s, terms := range p.overrides {
		older.overrides[s] = keep(terms)
	}
	leftOut := map[message.Market]bool{}
	for _, m := range p.markets {
		if m.Terms = keep(m.Terms); fits(&message.AddMarket{MarketSpec: m}) {
			older.markets = append(older.markets, m)
		} else {
			leftOut[m.Market] = true // such as one in a newer segment
		}
	}
	for _, b := range p.baskets {
		markets := slices.DeleteFunc(slices.Clone(b.Markets), func(m message.Market) bool { return leftOut[m] })
		if lostAll := len(markets) == 0 && len(b.Markets) > 0; !lostAll && fits(&b) {
			b.Markets = markets
			older.baskets = append(older.baskets, b)
		}
	}
	return older
}
