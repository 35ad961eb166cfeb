package reference

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

const maxSharedBooks = 16

// HomeOf returns the market that has the books for a basket that is named in another, or else that other.
func (p *Part) HomeOf(m *Market, basket message.Basket) *Market {
	for _, shared := range m.Terms.SharedBooks {
		if shared.Basket == basket && !m.Retired {
			return p.markets[shared.Market]
		}
	}
	return m
}

// Home is HomeOf for an instrument.
func (p *Part) Home(in Instrument) *Market {
	if in.Basket == nil {
		return in.Market
	}
	return p.HomeOf(in.Market, in.Basket.Name)
}

// AtHome returns a book's name, with the market that has the book.
func (p *Part) AtHome(name message.Book) message.Book {
	if name.Basket == "" {
		return name
	}
	if m := p.markets[name.Market]; m != nil {
		name.Market = p.HomeOf(m, name.Basket).Name
	}
	return name
}

// Shows reports whether a book is a market's own, or one that it shares.
func (p *Part) Shows(m *Market, b *Book) bool {
	return b.Market == m || m != nil && b.Basket != nil && p.HomeOf(m, b.Basket.Name) == b.Market
}

// KeyAtHome is AtHome for a key.
func (p *Part) KeyAtHome(key Key) Key {
	key.Market = p.Home(p.InstrumentOf(&key)).ID
	return key
}

// KeyedAtHome returns a book with the key of its home, whose rate centres a collar.
func (p *Part) KeyedAtHome(b Book) Book {
	b.Key.Market = p.Home(b.Instrument).ID
	return b
}

// SharedLeg returns a book's key at its home, or for a spread its reference's, and whether that is in another market.
func (p *Part) SharedLeg(key *Key) (home Key, isShared bool) {
	home = *key
	if key.Spread != 0 {
		_, home = key.Legs()
	}
	home = p.KeyAtHome(home)
	return home, home.Market != key.Market
}

// checkSharedBooks sends orders only where they would be cleared and paid alike. opening are the markets that come with this one.
func (p *Part) checkSharedBooks(spec *message.MarketSpec, opening []message.MarketSpec) refuse.Refusal {
	if len(spec.SharedBooks) > maxSharedBooks {
		return refuse.TooMany("shared books for one market", maxSharedBooks)
	}
	for _, shared := range spec.SharedBooks {
		var home message.MarketName
		if m := p.markets[shared.Market]; m != nil {
			home = m.About
		} else if at := slices.IndexFunc(opening, func(s message.MarketSpec) bool { return s.Market == shared.Market }); at >= 0 {
			home = opening[at].MarketName
		} else {
			return refuse.Name(cause.UnknownMarket, shared.Market)
		}
		if home.Market == spec.Market || home.Currency != spec.Currency || home.Clearing != spec.Clearing || home.Clearing == message.Bilateral {
			return refuse.Name(cause.BadTerm, "shared_books")
		}
	}
	return refuse.None
}
