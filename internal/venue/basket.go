package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

type basketID uint16

type basket struct {
	id         basketID
	name       message.Basket
	markets    marketSet
	securities []securityID // sorted
	allocation message.Allocation
	bands      message.Bands
	owner      FirmID   // of a seller's own pool
	proposedIn marketID // until the operator admits the pool
}

func (v *Venue) addBasket(c *message.AddBasket) refusal {
	markets, r := v.marketsNamed(c.Markets)
	if refused(r) {
		return r
	}
	b, r := v.newBasket(c)
	if refused(r) {
		return r
	}
	b.markets.add(markets...)
	v.keepBasket(b)
	v.emit(toEveryone, &message.BasketAdded{AddBasket: *c})
	return done
}

func (v *Venue) newBasket(c *message.AddBasket) (*basket, refusal) {
	b := &basket{name: c.Basket, allocation: c.Allocation, bands: c.Bands}
	switch r := v.fillBasket(b, c.ISINs); {
	case refused(r):
		return nil, r
	case v.names.baskets[c.Basket] != nil:
		return nil, refuseOf(cause.DuplicateName, c.Basket)
	case len(v.baskets) == maxBaskets:
		return nil, tooMany("baskets", maxBaskets)
	}
	return b, done
}

// fillBasket replaces a basket's securities.
func (v *Venue) fillBasket(b *basket, isins []message.ISIN) refusal {
	var ids []securityID
	for _, isin := range isins {
		s, r := v.security(isin)
		if refused(r) {
			return r
		}
		ids = append(ids, s.id)
	}
	if len(ids) == 0 && b.allocation == message.BySeller {
		return refuseOf(cause.EmptyBasket, b.name)
	}
	slices.Sort(ids)
	b.securities = slices.Compact(ids)
	return done
}

func (v *Venue) keepBasket(b *basket) {
	v.baskets = append(v.baskets, b)
	b.id, v.names.baskets[b.name] = basketID(len(v.baskets)), b
}

func (v *Venue) setBasket(c *message.SetBasket) refusal {
	b, r := v.basket(c.Basket)
	if !refused(r) {
		r = v.fillBasket(b, c.ISINs)
	}
	if refused(r) {
		return r
	}
	to := toEveryone
	if b.proposedIn != 0 {
		to = Audience{First: b.owner} // nobody else knows of the pool yet
	}
	v.emit(to, &message.BasketSet{SetBasket: *c})
	return done
}

func (v *Venue) basket(name message.Basket) (*basket, refusal) {
	if b := v.names.baskets[name]; b != nil {
		return b, done
	}
	return nil, refuseOf(cause.UnknownBasket, name)
}

func (b *basket) holds(s *security) bool {
	_, found := slices.BinarySearch(b.securities, s.id)
	return found
}

func (v *Venue) describeBasket(b *basket) message.AddBasket {
	described := message.AddBasket{Basket: b.name, Markets: v.namesIn(b.markets), Allocation: b.allocation, Bands: b.bands}
	for _, id := range b.securities {
		described.ISINs = append(described.ISINs, v.securities[id-1].terms.ISIN)
	}
	return described
}
