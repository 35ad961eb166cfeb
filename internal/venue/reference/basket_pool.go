package reference

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

const maxPoolsOfFirm = 100

// ProposePool keeps a seller's own basket until the operator admits it. standing is
// what stops that firm from asking for quotes in the market, if anything does.
func (p *Part) ProposePool(owner kernel.FirmID, m *Market, c *message.ProposeBasket, standing refuse.Refusal) refuse.Refusal {
	b, r := p.newBasket(&message.AddBasket{Basket: c.Basket, ISINs: c.ISINs})
	if r = refuse.First(r, standing, m.CheckOffers(message.CanOwnPool)); r.Refused() {
		return r
	}
	if own := slices.DeleteFunc(slices.Clone(p.Baskets), func(b *Basket) bool { return b.Owner != owner }); len(own) == maxPoolsOfFirm {
		return refuse.TooMany("pools for one participant", maxPoolsOfFirm)
	}
	b.Owner, b.ProposedIn = owner, m.ID
	p.keepBasket(b)
	p.k.Emit(kernel.ToFirm(owner), &message.BasketProposed{ProposeBasket: *c})
	return refuse.None
}

// AdmitPool lists a proposed pool in its market.
func (p *Part) AdmitPool(c *message.AdmitBasket) refuse.Refusal {
	b, r := p.FindBasket(c.Basket)
	if r.Refused() {
		return r
	}
	if b.ProposedIn == 0 {
		return refuse.Name(cause.NotProposed, c.Basket)
	}
	b.Markets.add(p.Market(b.ProposedIn))
	b.ProposedIn = 0
	p.k.Emit(kernel.ToEveryone, &message.BasketAdded{AddBasket: p.DescribeBasket(b)})
	return refuse.None
}

// IsOwnPool reports whether the instrument is a seller's own basket.
func (in Instrument) IsOwnPool() bool { return in.Basket != nil && in.Basket.Owner != 0 }

// CheckPoolSide keeps a pool's owner to selling it, and every other firm to buying.
// It looks only at the firm that acts, so no answer tells another whose pool it is.
func (in Instrument) CheckPoolSide(firm kernel.FirmID, side message.Side) refuse.Refusal {
	if in.IsOwnPool() && (in.Basket.Owner == firm) != (side == message.Offer) {
		return refuse.Name(cause.NotOwnPool, in.Basket.Name)
	}
	return refuse.None
}
