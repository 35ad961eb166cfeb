package venue

import (
	"slices"

	"github.com/tenor/tenor/message"
)

type basketID uint32

type basket struct {
	id         basketID
	name       message.Basket
	markets    marketSet
	securities []securityID // sorted
	allocation message.Allocation
	bands      message.Bands
}

func (v *Venue) addBasket(c *message.AddBasket) refusal {
	markets, r := v.marketsNamed(c.Markets)
	if refused(r) {
		return r
	}
	b := &basket{id: basketID(len(v.baskets) + 1), name: c.Basket, allocation: c.Allocation, bands: c.Bands}
	for _, isin := range c.ISINs {
		s, r := v.security(isin)
		if refused(r) {
			return r
		}
		b.securities = append(b.securities, s.id)
	}
	switch {
	case v.names.baskets[c.Basket] != nil:
		return refuseOf(message.CauseDuplicateName, c.Basket)
	case len(v.baskets) == maxBaskets:
		return tooMany("baskets", maxBaskets)
	case len(b.securities) == 0 && b.allocation == message.BySeller:
		return refuseOf(message.CauseEmptyBasket, c.Basket)
	}
	slices.Sort(b.securities)
	b.markets.add(markets...)
	v.baskets = append(v.baskets, b)
	v.names.baskets[b.name] = b
	v.emit(toEveryone, &message.BasketAdded{AddBasket: *c})
	return done
}

func (v *Venue) basket(name message.Basket) (*basket, refusal) {
	if b := v.names.baskets[name]; b != nil {
		return b, done
	}
	return nil, refuseOf(message.CauseUnknownBasket, name)
}

func (b *basket) holds(s *security) bool {
	_, found := slices.BinarySearch(b.securities, s.id)
	return found
}
