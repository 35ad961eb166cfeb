package query

import (
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// MarketState is a market as it stands. Member says that the user may see its books.
type MarketState struct {
	message.MarketName
	MIC     message.MIC     `json:"mic,omitempty"`
	Product message.Product `json:"product"`
	Phase   message.Phase   `json:"phase"`
	Halted  bool            `json:"halted"`
	Retired bool            `json:"retired,omitempty"`
	Member  bool            `json:"member"`
	Stopped []message.Label `json:"halted_instruments,omitempty"`
	Terms   message.Terms   `json:"terms"`
}

// Markets lists the markets.
func (r Reader) Markets() Page[MarketState] {
	return pageOf(r.query, r.v.ref.Markets, func(m *reference.Market) bool { return r.inMarket(m.ID) }, func(m *reference.Market) MarketState {
		state := MarketState{
			MarketName: m.About, MIC: m.MIC, Product: m.Terms.Product.Value, Phase: m.Phase, Halted: m.Halted, Retired: m.Retired,
			Member: r.v.members.MaySee(r.user, m), Terms: m.Terms,
		}
		for _, id := range m.Stopped {
			state.Stopped = append(state.Stopped, r.v.ref.InstrumentIn(m, id).Label())
		}
		return state
	})
}

// SecurityState is a security and its latest price.
type SecurityState struct {
	message.Security
	CleanPrice unit.Price  `json:"clean_price,omitempty"`
	IndexRatio unit.Factor `json:"index_ratio,omitempty"`
}

// Securities lists the securities.
func (r Reader) Securities() Page[SecurityState] {
	chosen := func(s *reference.Security) bool { return r.listedIn(s.Markets) && unsetOr(r.query.ISIN, s.Terms.ISIN) }
	return pageOf(r.query, r.v.ref.Securities, chosen, func(s *reference.Security) SecurityState {
		state := SecurityState{s.Terms, s.Clean, s.Ratio}
		state.Markets = r.v.ref.NamesIn(s.Markets)
		return state
	})
}

// Baskets lists the baskets. A pool that awaits admission is its owner's secret.
func (r Reader) Baskets() Page[message.AddBasket] {
	chosen := func(b *reference.Basket) bool {
		return r.listedIn(b.Markets) && unsetOr(r.query.Basket, b.Name) && (b.ProposedIn == 0 || r.covers(b.Owner))
	}
	return pageOf(r.query, r.v.ref.Baskets, chosen, r.v.ref.DescribeBasket)
}
