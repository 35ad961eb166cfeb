package trades

import (
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// houses are where a trade's two sides clear, if that is not at the market's own house.
// They differ only if the parties share none, and the houses' own link then joins them.
type houses struct{ buyer, seller message.Clearing }

// housesFor is for a market that has more than one. Trades share the answer, so that a match allocates nothing.
func (p *Part) housesFor(m *reference.Market, buyer, seller *members.Firm) *houses {
	if !p.k.Has(rules.TradesClearAtOwnHouse) {
		return nil
	}
	var chosen houses
	if chosen.buyer, chosen.seller = p.members.HousesOf(m, buyer, seller); chosen == (houses{m.About.Clearing, m.About.Clearing}) {
		return nil
	}
	if p.houses[chosen] == nil {
		p.houses[chosen] = new(chosen)
	}
	return p.houses[chosen]
}

// swapped is for the opposite trade.
func (h *houses) swapped() *houses {
	if h == nil {
		return nil
	}
	return &houses{h.seller, h.buyer}
}

func (h *houses) describe(c *message.Confirmation) {
	if c.Clearing = h.buyer; h.seller != h.buyer {
		c.SellerClearing = h.seller
	}
}
