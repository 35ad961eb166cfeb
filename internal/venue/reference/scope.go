package reference

import (
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

// CheckScope refuses a name that is unknown, so that a slip does not leave orders live in silence.
func (p *Part) CheckScope(s *message.Scope) refuse.Refusal {
	if _, r := p.FindMarket(s.Market); s.Market != "" && r.Refused() {
		return r
	}
	if _, r := p.FindSecurity(s.ISIN); s.ISIN != "" && r.Refused() {
		return r
	}
	if _, r := p.FindBasket(s.Basket); s.Basket != "" && r.Refused() {
		return r
	}
	return refuse.None
}

// Covers takes a shared book to be in each market that shares it.
func (p *Part) Covers(s *message.Scope, name message.Book, side message.Side) bool {
	if m := p.MarketNamed(s.Market); m != nil && name.Basket != "" && p.HomeOf(m, name.Basket).Name == name.Market {
		name.Market = s.Market
	}
	return s.Covers(&name, side)
}
