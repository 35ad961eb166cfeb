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
	key   reference.Key
	level unit.Level
	trade message.TradeNumber
}

func (p *Part) noteLastLevel(last LastLevel) {
	if at, known := p.levelAt[last.key]; known {
		p.lastLevels[at] = last
		return
	}
	p.levelAt[last.key] = len(p.lastLevels)
	p.lastLevels = append(p.lastLevels, last)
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
	in, r := p.ref.SetReference(c)
	if !r.Refused() {
		p.ForgetLastLevels(func(key *reference.Key) bool { return key.Market == in.Market.ID && key.InstrumentID == in.ID() })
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
	if level, traded := p.lastLevel(&b.Key); traded {
		return level, refuse.None
	}
	return b.OperatorsLevel()
}

// lastLevel is where a book last traded today, if that trade stands. One that is no
// longer live is void.
func (p *Part) lastLevel(key *reference.Key) (level unit.Level, traded bool) {
	at, known := p.levelAt[*key]
	if !known {
		return 0, false
	}
	last := &p.lastLevels[at]
	t := p.trades.Trade(last.trade)
	if t == nil || !p.k.Has(rules.ErrorsPriceNothing) {
		return last.level, t != nil
	}
	return p.trades.FirstLevel(t), t.Stage != trades.Reversed
}
