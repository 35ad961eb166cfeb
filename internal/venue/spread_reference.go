package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// lastLevel is where an outright book last traded today, in a market that has spreads.
type lastLevel struct {
	key   bookKey
	level unit.Level
	trade message.TradeNumber
}

// reference is the operator's level for an instrument, whatever the term.
type reference struct {
	instrumentID
	level unit.Level
}

// noteLastLevel is for the trade that has just been numbered.
func (v *Venue) noteLastLevel(key *bookKey, level unit.Level) {
	last := lastLevel{*key, level, v.lastTrade}
	if at, known := v.lastLevelAt[*key]; known {
		v.lastLevels[at] = last
		return
	}
	v.lastLevelAt[*key] = len(v.lastLevels)
	v.lastLevels = append(v.lastLevels, last)
}

func (v *Venue) forgetLastLevels(chosen func(*bookKey) bool) {
	v.lastLevels = slices.DeleteFunc(v.lastLevels, func(l lastLevel) bool { return chosen(&l.key) })
	v.indexLastLevels()
}

func (v *Venue) indexLastLevels() {
	clear(v.lastLevelAt)
	for at, l := range v.lastLevels {
		v.lastLevelAt[l.key] = at
	}
}

func (v *Venue) setReference(c *message.SetReference) refusal {
	in, r := v.locate(c.Book())
	if refused(r) {
		return r
	}
	m, id := in.market, in.id()
	if r := first(m.checkOffers(message.CanSpread), checkQuoted(&c.Quoted, m.isRepo), m.checkTick(c.Level(), m.isRepo)); refused(r) {
		return r
	}
	m.references = append(slices.DeleteFunc(m.references, func(r reference) bool { return r.instrumentID == id }), reference{id, c.Level()})
	v.forgetLastLevels(func(key *bookKey) bool { return key.market == m.id && key.instrumentID == id })
	v.emit(toEveryone, &message.ReferenceSet{SetReference: *c})
	return done
}

// referenceLevel is the last outright level, else the operator's, which for a bond can be its clean price.
// A trade of today that is no longer live is void, perhaps as an error, and prices nothing.
func (v *Venue) referenceLevel(b *orderBook) (unit.Level, refusal) {
	if at, known := v.lastLevelAt[b.key]; known && v.trades.find(v.lastLevels[at].trade) != nil {
		return v.lastLevels[at].level, done
	}
	for _, r := range b.market.references {
		if r.instrumentID == b.key.instrumentID {
			return r.level, done
		}
	}
	if !b.market.isRepo && b.security.clean != 0 {
		return unit.Level(b.security.clean), done
	}
	return 0, refuseOf(cause.NoReference, b.label())
}
