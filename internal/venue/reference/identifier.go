package reference

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

// SetMIC takes a retired market too, whose past orders are still reported.
func (p *Part) SetMIC(c *message.SetIdentifier) refuse.Refusal {
	m, r := p.FindMarket(c.Market)
	if !r.Refused() {
		m.MIC = c.MIC
		p.k.Emit(kernel.ToEveryone, &message.IdentifierSet{SetIdentifier: *c})
	}
	return r
}

// SetBasketISIN gives a basket an ISIN of its own.
func (p *Part) SetBasketISIN(c *message.SetIdentifier) refuse.Refusal {
	b, r := p.FindBasket(c.Basket)
	if r = r.Or(p.checkBasketISIN(c.ISIN)); !r.Refused() {
		b.ISIN = c.ISIN
		p.k.Emit(b.audience(), &message.IdentifierSet{SetIdentifier: *c})
	}
	return r
}

// checkBasketISIN refuses a security's, which was more likely meant as the basket's content.
func (p *Part) checkBasketISIN(isin message.ISIN) refuse.Refusal {
	switch {
	case isin != "" && !isin.Valid():
		return refuse.Name(cause.BadISIN, isin)
	case p.securities[isin] != nil:
		return refuse.Name(cause.DuplicateName, "a security with the ISIN "+isin)
	}
	return refuse.None
}
