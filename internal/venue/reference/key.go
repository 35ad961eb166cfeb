package reference

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Key is a message.Book with ids for names. A bond's has no dates, and an open
// repo's no end.
//
//wire:shared
type Key struct {
	Haircut    unit.Rate
	Start, End unit.Date
	InstrumentID
	Market          MarketID
	againstSecurity SecurityID
	againstBasket   BasketID
	Contract        message.Contract
	Spread          message.Spread
	Index           message.RateIndex
	ExtendDays      message.Days
	OpenEnded       bool
}

// Against returns a spread's reference, or a loan's collateral basket.
func (k *Key) Against() InstrumentID { return InstrumentID{k.againstSecurity, k.againstBasket} }

// Legs returns the two outright books of a spread.
func (k *Key) Legs() (own, against Key) {
	own = *k
	own.Spread, own.againstSecurity, own.againstBasket = 0, 0, 0
	against = own
	against.InstrumentID = k.Against()
	return own, against
}

// KeyOf turns a tenor into dates, and names into ids.
func (p *Part) KeyOf(in Instrument, name *message.Book) (Key, refuse.Refusal) {
	key := Key{
		Haircut: name.Haircut, Start: name.Start, End: name.End, InstrumentID: in.ID(), Market: in.Market.ID, Contract: name.Contract,
		Spread: name.Spread, Index: name.RateIndex, ExtendDays: name.ExtendDays, OpenEnded: name.OpenEnded,
	}
	if name.Against != "" {
		other, r := p.locateAgainst(name)
		if r.Refused() {
			return key, r
		}
		key.againstSecurity, key.againstBasket = other.ID().Security, other.ID().Basket
	}
	if name.Tenor != "" {
		tenor, known := finance.ParseTenor(string(name.Tenor))
		if !known && p.k.Has(rules.TenorsMayHaveSlashes) {
			tenor, known = finance.ParseTenor(finance.WithoutSlash(string(name.Tenor)))
		}
		if !known {
			return key, refuse.Name(cause.UnknownTenor, name.Tenor)
		}
		key.Start, key.End = tenor.Dates(in.Market.Today(p.k.Now), in.Market.Days)
	}
	if in.Market.IsRepo && key.Start == 0 {
		return key, refuse.For(cause.DatesMissing)
	}
	return key, refuse.None
}

// NameOf is how events name a book.
func (p *Part) NameOf(key *Key) (name message.Book) {
	p.Name(&name, key)
	return name
}

// Name is NameOf without a copy, for a name that is zero.
func (p *Part) Name(name *message.Book, key *Key) {
	in := p.InstrumentOf(key)
	name.Market, name.Start, name.End, name.Contract, name.Haircut = in.Market.Name, key.Start, key.End, key.Contract, key.Haircut
	name.OpenEnded, name.RateIndex, name.ExtendDays, name.Spread = key.OpenEnded, key.Index, key.ExtendDays, key.Spread
	if in.Basket != nil {
		name.Basket = in.Basket.Name
	} else {
		name.ISIN = in.Security.Terms.ISIN
	}
	if against := key.Against(); against != (InstrumentID{}) {
		name.Against = p.InstrumentIn(in.Market, against).Label()
	}
}
