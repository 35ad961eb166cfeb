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
	byFirm map[book.Firm]unit.Cash
}

// Admit makes it a book.Gate.
func (g *gate) Admit(incoming, resting book.Firm, at unit.Level, quantity unit.Nominal) book.Verdict {
	p, b := g.p, g.b
	if b.Key.Spread == 0 {
		if !p.members.HasDailyCaps() {
			return book.Admit
		}
		return p.draw(b.Market, incoming, resting, b.Value(at, quantity))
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
		return p.draw(b.Market, incoming, resting, trades.ValueOf(legs[:]))
	}
}

// draw sets a fill's value aside for both firms, unless one has too little left.
func (p *Part) draw(m *reference.Market, incoming, resting book.Firm, value unit.Cash) book.Verdict {
	if p.drawn.seq != p.k.Seq {
		p.drawn.seq = p.k.Seq
		clear(p.drawn.byFirm)
	}
	if incoming == resting { // it both buys and sells
		value = risk.Gross(value, value)
	}
	byIncoming, byResting := risk.Gross(p.drawn.byFirm[incoming], value), risk.Gross(p.drawn.byFirm[resting], value)
	switch {
	case p.members.CheckDailyValue(p.firmOf(incoming), m, byIncoming).Refused():
		return book.BarIncoming
	case p.members.CheckDailyValue(p.firmOf(resting), m, byResting).Refused():
		return book.BarResting
	}
	p.drawn.byFirm[incoming], p.drawn.byFirm[resting] = byIncoming, byResting
	return book.Admit
}
