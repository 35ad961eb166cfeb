package reference

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

// Instrument is a security or a basket, in a market that lists it.
type Instrument struct {
	Market   *Market
	Security *Security
	Basket   *Basket
}

// InstrumentID is a security or a basket.
type InstrumentID struct {
	Security SecurityID
	Basket   BasketID
}

// Locate resolves the market and the instrument of a book's name.
func (p *Part) Locate(name *message.Book) (in Instrument, r refuse.Refusal) {
	if in.Market, r = p.FindMarket(name.Market); r.Refused() {
		return in, r
	}
	if name.Basket != "" {
		if in.Basket, r = p.FindBasket(name.Basket); !r.Refused() && !in.Basket.Markets.Has(in.Market) {
			r = refuse.Name(cause.NotListed, name.Basket)
		}
	} else if in.Security, r = p.FindSecurity(name.ISIN); !r.Refused() && !in.Security.Markets.Has(in.Market) {
		r = refuse.Name(cause.NotListed, name.ISIN)
	}
	return in, r
}

// locateAgainst takes the name for a basket's, unless it is a spread's and no basket has it.
func (p *Part) locateAgainst(name *message.Book) (Instrument, refuse.Refusal) {
	if name.Spread != 0 && p.baskets[message.Basket(name.Against)] == nil {
		return p.Locate(&message.Book{Market: name.Market, ISIN: message.ISIN(name.Against)})
	}
	return p.Locate(&message.Book{Market: name.Market, Basket: message.Basket(name.Against)})
}

// CheckAgainst asks that a spread's reference, or a loan's collateral basket, can be traded.
func (p *Part) CheckAgainst(name *message.Book) refuse.Refusal {
	against, r := p.locateAgainst(name)
	if r.Refused() {
		return r
	}
	return against.CheckNotHalted()
}

// InstrumentOf returns a book's instrument.
func (p *Part) InstrumentOf(key *Key) Instrument {
	return p.InstrumentIn(p.Market(key.Market), key.InstrumentID)
}

// InstrumentIn returns the instrument with an id.
func (p *Part) InstrumentIn(m *Market, id InstrumentID) Instrument {
	if id.Basket != 0 {
		return Instrument{Market: m, Basket: p.Baskets[id.Basket-1]}
	}
	return Instrument{Market: m, Security: p.Security(id.Security)}
}

// ID leaves out the market.
func (in Instrument) ID() InstrumentID {
	if in.Basket != nil {
		return InstrumentID{Basket: in.Basket.ID}
	}
	return InstrumentID{Security: in.Security.ID}
}

// Label returns the basket's name or the ISIN.
func (in Instrument) Label() message.Label {
	if in.Basket != nil {
		return message.Label(in.Basket.Name)
	}
	return message.Label(in.Security.Terms.ISIN)
}

// NeedsAllocation is false for a triparty basket.
func (in Instrument) NeedsAllocation() bool {
	return in.Basket != nil && in.Basket.Allocation == message.BySeller && in.Market.trades(message.InBasket)
}

// Concerns reports whether a book is in the instrument, or against it.
func (in Instrument) Concerns(key *Key) bool {
	return key.Market == in.Market.ID && (key.InstrumentID == in.ID() || key.Against() == in.ID())
}
