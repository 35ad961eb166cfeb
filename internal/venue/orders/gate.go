package orders

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// gate brings a book's fills to the gate in package trades, for what can have changed
// since the orders entered: their firms' value for the day, and the legs of a spread.
type gate struct {
	p *Part
	b *Book
}

// drawn is the value of the fills of the walk in hand, which are not yet trades. A command has at most one walk.
type drawn struct {
	seq    message.Seq
	bySeat map[seat]unit.Cash
}

type seat struct {
	firm   book.Firm
	market reference.MarketID
}

// share is what a fill counts towards the caps of one market.
type share struct {
	market *reference.Market
	value  unit.Cash
}

// Admit makes it a book.Gate.
func (g *gate) Admit(incoming, resting book.Firm, at unit.Level, quantity unit.Nominal) book.Verdict {
	p, b := g.p, g.b
	if b.Key.Spread == 0 {
		if !p.members.HasDailyCaps() {
			return book.Admit
		}
		return p.draw(incoming, resting, share{b.Market, b.Value(at, quantity)})
	}
	if !p.k.Has(rules.LegsKeepLimits) {
		return book.Admit
	}
	switch legs, r := p.spreadLegs(&b.Key, at, quantity); {
	case r.Refused():
		return book.Admit // and matchSpread voids it
	case p.checkLegs(p.firmOf(resting), &legs).Refused():
		return book.BarResting
	case p.checkLegs(p.firmOf(incoming), &legs).Refused():
		return book.BarIncoming
	default:
		both := share{b.Market, trades.ValueOf(legs[:])}
		if home := p.ref.Home(legs[1].Book.Instrument); home != b.Market {
			return p.draw(incoming, resting, both, share{home, trades.ValueOf(legs[1:])})
		}
		return p.draw(incoming, resting, both)
	}
}

// draw sets a fill's value aside for both firms, unless one has too little left.
func (p *Part) draw(incoming, resting book.Firm, shares ...share) book.Verdict {
	if p.drawn.seq != p.k.Seq {
		p.drawn.seq = p.k.Seq
		clear(p.drawn.bySeat)
	}
	for _, s := range shares {
		if incoming == resting { // it both buys and sells
			s.value = risk.Gross(s.value, s.value)
		}
		switch {
		case p.members.CheckDailyValue(p.firmOf(incoming), s.market, p.drawnWith(incoming, s)).Refused():
			return book.BarIncoming
		case p.members.CheckDailyValue(p.firmOf(resting), s.market, p.drawnWith(resting, s)).Refused():
			return book.BarResting
		}
	}
	for _, s := range shares {
		for _, firm := range [...]book.Firm{incoming, resting} {
			p.drawn.bySeat[seat{firm, s.market.ID}] = p.drawnWith(firm, s)
		}
	}
	return book.Admit
}

func (p *Part) drawnWith(firm book.Firm, s share) unit.Cash {
	return risk.Gross(p.drawn.bySeat[seat{firm, s.market.ID}], s.value)
}
