package orders

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// LastLevel is where an outright book last traded today, in a market that has spreads.
//
//wire:shared
type LastLevel struct {
	key     reference.Key
	level   unit.Level
	trade   message.TradeNumber
	earlier []message.TradeNumber `wire:"added=2"` // oldest first, in case that one falls
}

const maxEarlierTrades = 16

// noteLastLevel passes over a firm's trade with itself, which it can make at any level for nothing.
func (p *Part) noteLastLevel(d *trades.Deal, trade message.TradeNumber) {
	corrected := p.k.Has(rules.ErrorsPriceNothing)
	if corrected && d.Bid.Firm == d.Offer.Firm {
		return
	}
	at, known := p.levelAt[d.Book.Key]
	if !known {
		p.levelAt[d.Book.Key] = len(p.lastLevels)
		p.lastLevels = append(p.lastLevels, LastLevel{key: d.Book.Key, level: d.Level, trade: trade})
		return
	}
	last := &p.lastLevels[at]
	if len(last.earlier) == maxEarlierTrades {
		last.earlier = slices.Delete(last.earlier, 0, 1)
	}
	if corrected {
		last.earlier = append(last.earlier, last.trade)
	}
	last.level, last.trade = d.Level, trade
}

// ForgetLastLevels leaves the spreads against some books to the operator's level.
func (p *Part) ForgetLastLevels(chosen func(*reference.Key) bool) {
	p.lastLevels = slices.DeleteFunc(p.lastLevels, func(l LastLevel) bool { return chosen(&l.key) })
	p.indexLastLevels()
}

func (p *Part) indexLastLevels() {
	clear(p.levelAt)
	for at, l := range p.lastLevels {
		p.levelAt[l.key] = at
	}
}

// SetReference gives the level at which a spread's reference trades, until it next trades outright.
func (p *Part) SetReference(c *message.SetReference) refuse.Refusal {
	in, r := p.ref.SetReference(c, p.trades.Last())
	if !r.Refused() {
		home := p.ref.Home(in)
		p.ForgetLastLevels(func(key *reference.Key) bool { return key.Market == home.ID && key.InstrumentID == in.ID() })
	}
	return r
}

// SetBenchmarks limits a market's references, and ends the spreads against any other.
func (p *Part) SetBenchmarks(c *message.SetBenchmarks) refuse.Refusal {
	m, r := p.ref.SetBenchmarks(c)
	if !r.Refused() {
		p.EmptyBooks(message.EndTermsChanged, func(key *reference.Key) bool { return key.Market == m.ID && !m.MayRefer(key.Against()) })
	}
	return r
}

// referenceLevel is the last outright level, or else the operator's.
func (p *Part) referenceLevel(b *reference.Book) (unit.Level, refuse.Refusal) {
	key := p.ref.KeyAtHome(b.Key)
	if level, traded := p.lastLevel(&key); traded {
		return level, refuse.None
	}
	if level, r := p.ref.InstrumentOf(&key).OperatorsLevel(); !r.Refused() {
		return level, r
	}
	return b.OperatorsLevel() // which may be from before the book was shared
}

// lastLevel is that of a book's latest trade today that stands. One that is no longer live is void.
func (p *Part) lastLevel(key *reference.Key) (level unit.Level, traded bool) {
	at, known := p.levelAt[*key]
	if !known {
		return 0, false
	}
	last := &p.lastLevels[at]
	if !p.k.Has(rules.ErrorsPriceNothing) {
		return last.level, p.trades.Trade(last.trade) != nil
	}
	level, traded = p.trades.StandingLevel(last.trade)
	for i := len(last.earlier) - 1; i >= 0 && !traded; i-- {
		level, traded = p.trades.StandingLevel(last.earlier[i])
	}
	return level, traded
}
