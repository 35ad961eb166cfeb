package reference

import (
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Book is what one order book trades, with all that follows from its name today. It
// holds until its market closes or passes its cut-off, or terms or holidays change.
//
// A name can be flawed, in its shape or in its dates. The Book then has only its
// Instrument, Sizes and ByRate, and holds the flaw back for CheckShape or CheckDates,
// because other grounds for refusal rank in between.
type Book struct {
	// What an amendment needs comes first, to share few cache lines.
	Instrument
	Sizes              Sizes
	Accrued            unit.Price // at delivery
	Delivery           unit.Date  // a repo's start or a bond's settlement
	Last               unit.Date  // a trade's last day
	ByRate             bool       // as repo and spreads are quoted
	AtFullValue        bool       // a loan, whose haircut raises its collateral and leaves its value
	badShape, badDates bool
	Key                Key
	Name               message.Book
	Ends               unit.Time // when a trade's last day begins
	Leaves             unit.Time // and when it is over
	flaw               refuse.Refusal
}

// Contracts picks those of a market's contracts that one way of trading may use.
type Contracts func(*message.Terms) []message.Contract

// OnBook is for orders.
func OnBook(t *message.Terms) []message.Contract { return t.BookContracts }

// Negotiated is for quotes, offers and requests.
func Negotiated(t *message.Terms) []message.Contract { return t.NegotiatedContracts }

// Resolve turns a name into ids and dates. It refuses only a market or an instrument that is not there.
func (p *Part) Resolve(name *message.Book, contracts Contracts) (Book, refuse.Refusal) {
	in, r := p.Locate(name)
	if r.Refused() {
		return Book{}, r
	}
	b := p.undated(in, name.Spread)
	if r := in.checkShape(name, contracts(&in.Market.Terms)); r.Refused() {
		b.badShape, b.flaw = true, r
	} else if key, r := p.KeyOf(in, name); r.Refused() {
		b.badDates, b.flaw = true, r
	} else {
		b = p.BookAt(&key)
	}
	return b, refuse.None
}

func (p *Part) undated(in Instrument, spread message.Spread) Book {
	return Book{Instrument: in, Sizes: in.sizes(p.k.Now), ByRate: in.Market.IsRepo || spread != 0}
}

// BookAt works out the book of a key, whose dates may be flawed.
func (p *Part) BookAt(key *Key) Book {
	b := p.undated(p.InstrumentOf(key), key.Spread)
	delivery := b.FirstDelivery(key, p.k.Now)
	if r := b.checkDatesOf(key, p.k.Now).Or(p.CheckCutOff(b.Market, delivery)); r.Refused() {
		b.badDates, b.flaw = true, r
		return b
	}
	b.Key, b.Name = *key, p.NameOf(key)
	b.AtFullValue = key.Contract == message.SecuritiesLending && p.k.Has(rules.LoansAreAtMarketValue)
	b.Delivery = delivery
	b.Last = b.LastDay(key, b.Delivery)
	b.Ends, b.Leaves = b.Market.DayOf(b.Last)
	if b.Security != nil {
		b.Accrued = b.Security.Bond.Accrued(b.Delivery)
	}
	return b
}

// CheckShape refuses a book that the market does not have.
func (b *Book) CheckShape() refuse.Refusal {
	if b.badShape {
		return b.flaw
	}
	return refuse.None
}

// CheckDates refuses a book, of a good shape, whose dates cannot be traded now.
func (b *Book) CheckDates() refuse.Refusal {
	if b.badDates {
		return b.flaw
	}
	return refuse.None
}

// CheckLevel covers the tick, and then the dates.
func (b *Book) CheckLevel(level unit.Level) refuse.Refusal {
	if r := b.Market.CheckTick(level, b.ByRate); r.Refused() || !b.badDates {
		return r
	}
	return b.flaw
}
