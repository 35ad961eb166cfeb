package reference

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// referenceLevel is the operator's level for an instrument, whatever the term.
type referenceLevel struct {
	InstrumentID
	level unit.Level
	after message.TradeNumber `wire:"added=2"` // the venue's latest trade when it was set
}

// SetReference gives the level at which an instrument serves as a spread's reference, and centres a collar.
func (p *Part) SetReference(c *message.SetReference, latest message.TradeNumber) (Instrument, refuse.Refusal) {
	in, r := p.Locate(c.Book())
	if r.Refused() {
		return in, r
	}
	m, id := in.Market, in.ID()
	set := referenceLevel{InstrumentID: id, level: c.Level()}
	if m.IsRepo && p.k.Has(rules.ReferencesCentreCollars) {
		set.after = latest
	} else {
		r = m.CheckOffers(message.CanSpread)
	}
	if r = refuse.First(r, CheckQuoted(&c.Quoted, m.IsRepo), m.CheckTick(c.Level(), m.IsRepo)); r.Refused() {
		return in, r
	}
	home := p.Home(in)
	for _, m := range p.Markets {
		if m == home || p.HomeOf(m, c.Basket) == home { // a shared book has one level, for every market's collar
			m.references = append(slices.DeleteFunc(m.references, func(r referenceLevel) bool { return r.InstrumentID == id }), set)
		}
	}
	p.k.Emit(kernel.ToEveryone, &message.ReferenceSet{SetReference: *c})
	return in, refuse.None
}

// SetBenchmarks replaces the securities that may be references in a market.
func (p *Part) SetBenchmarks(c *message.SetBenchmarks) (*Market, refuse.Refusal) {
	m, r := p.FindMarket(c.Market)
	if r.Refused() {
		return nil, r
	}
	var ids []SecurityID
	for _, isin := range c.ISINs {
		in, r := p.Locate(&message.Book{Market: c.Market, ISIN: isin})
		if r.Refused() {
			return nil, r
		}
		ids = append(ids, in.Security.ID)
	}
	if r := m.CheckOffers(message.CanSpread); r.Refused() {
		return nil, r
	}
	slices.Sort(ids)
	m.benchmarks = slices.Compact(ids)
	p.k.Emit(kernel.ToEveryone, &message.BenchmarksSet{SetBenchmarks: *c})
	return m, refuse.None
}

// MayRefer reports whether a spread may have an instrument as its reference. Any basket may be one.
func (m *Market) MayRefer(to InstrumentID) bool {
	return to.Security == 0 || len(m.benchmarks) == 0 || slices.Contains(m.benchmarks, to.Security)
}

func (in Instrument) referenceLevel() (set referenceLevel, isSet bool) {
	for _, r := range in.Market.references {
		if r.InstrumentID == in.ID() {
			return r, true
		}
	}
	return set, false
}

// LevelSetAfter returns the latest trade that the operator's level overrides.
func (in Instrument) LevelSetAfter() message.TradeNumber {
	set, _ := in.referenceLevel()
	return set.after
}

// OperatorsLevel returns what SetReference gave, or else a bond's clean price.
func (in Instrument) OperatorsLevel() (unit.Level, refuse.Refusal) {
	if set, isSet := in.referenceLevel(); isSet {
		return set.level, refuse.None
	}
	if !in.Market.IsRepo && in.Security.Clean != 0 {
		return unit.Level(in.Security.Clean), refuse.None
	}
	return 0, refuse.Name(cause.NoReference, in.Label())
}

// CollarReference reports whether an instrument is traded by price, and gives the price that a collar is then around.
func (in *Instrument) CollarReference() (isPrice bool, reference unit.Price) {
	if in.Market.IsRepo {
		return false, 0
	}
	return true, in.Security.Clean
}
