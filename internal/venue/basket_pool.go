package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

func (v *Venue) proposeBasket(f *firm, c *message.ProposeBasket) refusal {
	m, r := v.market(c.Market)
	if refused(r) {
		return r
	}
	b, r := v.newBasket(&message.AddBasket{Basket: c.Basket, ISINs: c.ISINs})
	if r = first(r, v.checkMayTrade(f, m, message.CanRFQ), m.checkOffers(message.CanOwnPool)); refused(r) {
		return r
	}
	if own := slices.DeleteFunc(slices.Clone(v.baskets), func(b *basket) bool { return b.owner != f.id }); len(own) == maxPoolsOfFirm {
		return tooMany("pools for one participant", maxPoolsOfFirm)
	}
	b.owner, b.proposedIn = f.id, m.id
	v.keepBasket(b)
	v.emit(toFirm(f), &message.BasketProposed{ProposeBasket: *c})
	return done
}

func (v *Venue) admitBasket(c *message.AdmitBasket) refusal {
	b, r := v.basket(c.Basket)
	if refused(r) {
		return r
	}
	if b.proposedIn == 0 {
		return refuseOf(cause.NotProposed, c.Basket)
	}
	m := v.markets[b.proposedIn-1]
	b.markets.add(m)
	b.proposedIn = 0
	v.emit(toEveryone, &message.BasketAdded{AddBasket: v.describeBasket(b)})
	return done
}

// checkPoolSide keeps a pool's owner to selling it, and every other firm to buying.
// It looks only at the firm that acts, so no answer tells another whose pool it is.
func (in instrument) checkPoolSide(f *firm, side message.Side) refusal {
	if b := in.basket; b != nil && b.owner != 0 && (b.owner == f.id) != (side == message.Offer) {
		return refuseOf(cause.NotOwnPool, b.name)
	}
	return done
}
