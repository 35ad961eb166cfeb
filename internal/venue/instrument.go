package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// instrument is a security or a basket, in a market that lists it.
type instrument struct {
	market   *market
	security *security
	basket   *basket
}

// bookKey is a message.Book with ids for names. A bond's has no dates, and an
// open repo's no end.
type bookKey struct {
	haircut    unit.Rate
	start, end unit.Date
	instrumentID
	market          marketID
	againstSecurity securityID
	againstBasket   basketID
	contract        message.Contract
	spread          message.Spread
	index           message.RateIndex
	extendDays      message.Days
	openEnded       bool
}

func (k *bookKey) againstID() instrumentID { return instrumentID{k.againstSecurity, k.againstBasket} }

func (v *Venue) locate(name *message.Book) (in instrument, r refusal) {
	if in.market, r = v.market(name.Market); refused(r) {
		return in, r
	}
	if name.Basket != "" {
		if in.basket, r = v.basket(name.Basket); !refused(r) && !in.basket.markets.has(in.market) {
			r = refuseOf(cause.NotListed, name.Basket)
		}
	} else if in.security, r = v.security(name.ISIN); !refused(r) && !in.security.markets.has(in.market) {
		r = refuseOf(cause.NotListed, name.ISIN)
	}
	return in, r
}

func (v *Venue) instrumentOf(key *bookKey) instrument {
	return v.instrumentIn(v.markets[key.market-1], key.instrumentID)
}

func (v *Venue) instrumentIn(m *market, id instrumentID) instrument {
	if id.basket != 0 {
		return instrument{market: m, basket: v.baskets[id.basket-1]}
	}
	return instrument{market: m, security: v.securities[id.security-1]}
}

func (in instrument) id() instrumentID {
	if in.basket != nil {
		return instrumentID{basket: in.basket.id}
	}
	return instrumentID{security: in.security.id}
}

func (in instrument) label() message.Label {
	if in.basket != nil {
		return message.Label(in.basket.name)
	}
	return message.Label(in.security.terms.ISIN)
}

// needsAllocation is false for a triparty basket.
func (in instrument) needsAllocation() bool {
	return in.basket != nil && in.basket.allocation == message.BySeller && in.market.trades(message.InBasket)
}

// keyOf turns a tenor into dates, and names into ids.
func (v *Venue) keyOf(in instrument, name *message.Book) (bookKey, refusal) {
	key := bookKey{
		haircut: name.Haircut, start: name.Start, end: name.End, instrumentID: in.id(), market: in.market.id, contract: name.Contract,
		spread: name.Spread, index: name.RateIndex, extendDays: name.ExtendDays, openEnded: name.OpenEnded,
	}
	if name.Against != "" {
		other, r := v.locateAgainst(name)
		if refused(r) {
			return key, r
		}
		key.againstSecurity, key.againstBasket = other.id().security, other.id().basket
	}
	if name.Tenor != "" {
		tenor, known := finance.ParseTenor(string(name.Tenor))
		if !known {
			return key, refuseOf(cause.UnknownTenor, name.Tenor)
		}
		key.start, key.end = tenor.Dates(in.market.today(v.now), in.market.calendar.days)
	}
	if in.market.isRepo && key.start == 0 {
		return key, refuse(cause.DatesMissing)
	}
	return key, done
}

// locateAgainst takes the name for a basket's, unless it is a spread's and no basket has it.
func (v *Venue) locateAgainst(name *message.Book) (instrument, refusal) {
	if name.Spread != 0 && v.names.baskets[message.Basket(name.Against)] == nil {
		return v.locate(&message.Book{Market: name.Market, ISIN: message.ISIN(name.Against)})
	}
	return v.locate(&message.Book{Market: name.Market, Basket: message.Basket(name.Against)})
}

// nameOf is how events name a book.
func (v *Venue) nameOf(key *bookKey) message.Book {
	in := v.instrumentOf(key)
	name := message.Book{
		Market: in.market.name, Start: key.start, End: key.end, Contract: key.contract, Haircut: key.haircut,
		OpenEnded: key.openEnded, RateIndex: key.index, ExtendDays: key.extendDays, Spread: key.spread,
	}
	if in.basket != nil {
		name.Basket = in.basket.name
	} else {
		name.ISIN = in.security.terms.ISIN
	}
	if against := key.againstID(); against != (instrumentID{}) {
		name.Against = v.instrumentIn(in.market, against).label()
	}
	return name
}

// instrumentID is a security or a basket.
type instrumentID struct {
	security securityID
	basket   basketID
}
