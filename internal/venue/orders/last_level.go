package orders

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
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

// referenceLevel is the last outright level, or else the operator's. A trade of today
// that is no longer live is void, perhaps as an error, and prices nothing.
func (p *Part) referenceLevel(b *reference.Book) (unit.Level, refuse.Refusal) {
	if at, known := p.levelAt[b.Key]; known && p.trades.Trade(p.lastLevels[at].trade) != nil {
		return p.lastLevels[at].level, refuse.None
	}
	return b.OperatorsLevel()
}
