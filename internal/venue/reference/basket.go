package reference

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

// BasketID is the venue's number for a basket, from 1.
type BasketID uint16

// Basket is a pool of general collateral.
//
//wire:shared
type Basket struct {
	ID         BasketID
	Name       message.Basket
	Markets    MarketSet
	Securities []SecurityID // sorted
	Allocation message.Allocation
	Bands      message.Bands
	Owner      kernel.FirmID // of a seller's own pool
	ProposedIn MarketID      // until the operator admits the pool
	ISIN       message.ISIN  `wire:"added=2"`
}

// AddBasket lists a new basket in some markets.
func (p *Part) AddBasket(c *message.AddBasket) refuse.Refusal {
	markets, r := p.FindMarkets(c.Markets)
	if r.Refused() {
		return r
	}
	b, r := p.newBasket(c)
	if r.Refused() {
		return r
	}
	b.Markets.add(markets...)
	p.keepBasket(b)
	p.k.Emit(kernel.ToEveryone, &message.BasketAdded{AddBasket: *c})
	return refuse.None
}

func (p *Part) newBasket(c *message.AddBasket) (*Basket, refuse.Refusal) {
	b := &Basket{Name: c.Basket, ISIN: c.ISIN, Allocation: c.Allocation, Bands: c.Bands}
	securities, r := p.ContentsFor(b, c.ISINs)
	switch r = r.Or(p.checkBasketISIN(c.ISIN)).Or(p.CheckNewName(string(c.Basket))); {
	case r.Refused():
		return nil, r
	case p.baskets[c.Basket] != nil:
		return nil, refuse.Name(cause.DuplicateName, c.Basket)
	case len(p.Baskets) == maxBaskets:
		return nil, refuse.TooMany("baskets", maxBaskets)
	}
	b.Securities = securities
	return b, refuse.None
}

// ContentsFor returns what a basket would hold if it were given some ISINs.
func (p *Part) ContentsFor(b *Basket, isins []message.ISIN) ([]SecurityID, refuse.Refusal) {
	var ids []SecurityID
	for _, isin := range isins {
		s, r := p.FindSecurity(isin)
		if r.Refused() {
			return nil, r
		}
		ids = append(ids, s.ID)
	}
	if len(ids) == 0 && b.Allocation == message.BySeller {
		return nil, refuse.Name(cause.EmptyBasket, b.Name)
	}
	slices.Sort(ids)
	return slices.Compact(ids), refuse.None
}

func (p *Part) keepBasket(b *Basket) {
	p.Baskets = append(p.Baskets, b)
	b.ID, p.baskets[b.Name] = BasketID(len(p.Baskets)), b
}

// SetBasket replaces a basket's securities, if the new ones pass a check.
func (p *Part) SetBasket(c *message.SetBasket, check func(*Basket, []SecurityID) refuse.Refusal) refuse.Refusal {
	b, r := p.FindBasket(c.Basket)
	if r.Refused() {
		return r
	}
	securities, r := p.ContentsFor(b, c.ISINs)
	if !r.Refused() {
		r = check(b, securities)
	}
	if r.Refused() {
		return r
	}
	b.Securities = securities
	p.announceContents(b, c)
	return refuse.None
}

func (p *Part) announceContents(b *Basket, c *message.SetBasket) {
	p.k.Emit(b.audience(), &message.BasketSet{SetBasket: *c})
}

func (b *Basket) audience() kernel.Audience {
	if b.ProposedIn != 0 {
		return kernel.ToFirm(b.Owner) // nobody else knows of the pool yet
	}
	return kernel.ToEveryone
}

// FindBasket returns nil, and a refusal, if there is none.
func (p *Part) FindBasket(name message.Basket) (*Basket, refuse.Refusal) {
	if b := p.baskets[name]; b != nil {
		return b, refuse.None
	}
	return nil, refuse.Name(cause.UnknownBasket, name)
}

// Holds reports whether a security is in the basket.
func (b *Basket) Holds(s *Security) bool {
	_, found := slices.BinarySearch(b.Securities, s.ID)
	return found
}

// DescribeBasket returns a basket as the command that would add it.
func (p *Part) DescribeBasket(b *Basket) message.AddBasket {
	described := message.AddBasket{Basket: b.Name, ISIN: b.ISIN, Markets: p.NamesIn(b.Markets), Allocation: b.Allocation, Bands: b.Bands}
	for _, id := range b.Securities {
		described.ISINs = append(described.ISINs, p.Security(id).Terms.ISIN)
	}
	return described
}
