package reference

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

// This file says in which markets a security or a basket is listed.

// MarketSet holds the markets that something is listed in.
type MarketSet []uint64

// Has reports whether a market is in the set.
func (s MarketSet) Has(m *Market) bool {
	return int(m.ID/64) < len(s) && s[m.ID/64]&(1<<(m.ID%64)) != 0
}

func (s *MarketSet) add(markets ...*Market) {
	for _, m := range markets {
		for int(m.ID/64) >= len(*s) {
			*s = append(*s, 0)
		}
		(*s)[m.ID/64] |= 1 << (m.ID % 64)
	}
}

func (s MarketSet) remove(m *Market) { s[m.ID/64] &^= 1 << (m.ID % 64) }

// NamesIn returns the names of a set's markets.
func (p *Part) NamesIn(set MarketSet) (names []message.Market) {
	for _, m := range p.Markets {
		if set.Has(m) {
			names = append(names, m.Name)
		}
	}
	return names
}

// List brings securities and baskets into a market, all or none.
func (p *Part) List(m *Market, isins []message.ISIN, baskets []message.Basket) refuse.Refusal {
	var listings []*MarketSet
	for _, name := range baskets {
		b, r := p.FindBasket(name)
		if r.Refused() {
			return r
		}
		listings = append(listings, &b.Markets)
	}
	for _, isin := range isins {
		s, r := p.FindSecurity(isin)
		if r.Refused() {
			return r
		}
		listings = append(listings, &s.Markets)
	}
	for _, listing := range listings {
		listing.add(m)
	}
	return refuse.None
}

// Delist takes a security out of some markets, or out of every market and basket. It returns the markets.
func (p *Part) Delist(s *Security, names []message.Market) ([]*Market, refuse.Refusal) {
	everywhere := len(names) == 0
	if everywhere {
		names = p.NamesIn(s.Markets)
	}
	markets, r := p.FindMarkets(names)
	if slices.ContainsFunc(markets, func(m *Market) bool { return !s.Markets.Has(m) }) {
		r = refuse.Name(cause.NotListed, s.Terms.ISIN)
	}
	if r.Refused() {
		return nil, r
	}
	for _, m := range markets {
		s.Markets.remove(m)
		s.delisted.add(m)
	}
	p.k.Emit(kernel.ToEveryone, &message.SecurityDelisted{DelistSecurity: message.DelistSecurity{ISIN: s.Terms.ISIN, Markets: names}})
	for _, b := range p.Baskets {
		if everywhere && b.Holds(s) {
			b.Securities = slices.DeleteFunc(b.Securities, func(id SecurityID) bool { return id == s.ID })
			p.announceContents(b, &message.SetBasket{Basket: b.Name, ISINs: p.DescribeBasket(b).ISINs})
		}
	}
	return markets, refuse.None
}

// CheckNotDelisted keeps a security that has left a market out of that market's baskets too.
func (s *Security) CheckNotDelisted(m *Market) refuse.Refusal {
	if s.delisted.Has(m) && !s.Markets.Has(m) {
		return refuse.Name(cause.NotListed, s.Terms.ISIN)
	}
	return refuse.None
}
