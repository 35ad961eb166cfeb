// Package reference owns what is traded, and when: markets, calendars, securities,
// baskets, prices and fixings. It turns the name of a book into ids and dates. It
// knows of no firm, order or trade, so whatever a change here does to those is venue's to do.
//
// Always true:
//
//   - Nothing is removed, even if it is delisted or retired, so an id, which is a place in a list plus one, is good for ever.
//   - Each name leads to the one thing that has it.
//   - A market's terms have passed checkSpec, and unless it is retired it has a timer for its next phase.
//   - A market's Revision rises whenever its terms or limits change.
package reference

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/message"
)

// Bounds on the reference data.
const (
	MaxMarkets    = 1024
	maxSecurities = 100_000
	maxBaskets    = 10_000
	maxCalendars  = 256
)

// Part is a venue's reference data.
type Part struct {
	Stored
	k          *kernel.Kernel
	calendars  map[message.Calendar]*Calendar
	markets    map[message.Market]*Market
	securities map[message.ISIN]*Security
	baskets    map[message.Basket]*Basket
	segments   [message.SegmentHQLAx + 1][]*Market
}

// Stored is what a snapshot has of the part.
type Stored struct {
	Calendars   []*Calendar
	Markets     []*Market
	Securities  []*Security
	Baskets     []*Basket
	ESTR, SONIA []finance.RateStep
}

// New returns the part as it was stored.
func New(k *kernel.Kernel, stored Stored) *Part {
	p := &Part{
		Stored: stored, k: k,
		calendars: map[message.Calendar]*Calendar{}, markets: map[message.Market]*Market{},
		securities: map[message.ISIN]*Security{}, baskets: map[message.Basket]*Basket{},
	}
	for _, c := range p.Calendars {
		c.derive()
		p.calendars[c.name] = c
	}
	for _, m := range p.Markets {
		p.indexMarket(m)
		p.setPhaseTimer(m)
	}
	for _, s := range p.Securities {
		p.setTerms(s, s.Terms)
		p.securities[s.Terms.ISIN] = s
	}
	for _, b := range p.Baskets {
		p.baskets[b.Name] = b
	}
	return p
}

// Check audits what is always true of the part.
func (p *Part) Check(a *kernel.Audit) {
	for i, c := range p.Calendars {
		a.That(p.calendars[c.name] == c, "calendar %d is found by its name", uint64(i+1))
	}
	for i, m := range p.Markets {
		a.That(int(m.ID) == i+1 && p.markets[m.About.Market] == m, "market %d is found by its id and name", uint64(i+1))
		a.That(m.functions == functionsOf(&m.Terms), "market %d offers the functions of its terms", uint64(i+1))
	}
	for i, s := range p.Securities {
		a.That(int(s.ID) == i+1 && p.securities[s.Terms.ISIN] == s, "security %d is found by its id and ISIN", uint64(i+1))
		a.That(s.Bond.IndexRatio == s.Ratio, "security %d has one index ratio", uint64(i+1))
	}
	for i, b := range p.Baskets {
		a.That(int(b.ID) == i+1 && p.baskets[b.Name] == b, "basket %d is found by its id and name", uint64(i+1))
		a.That(slices.IsSorted(b.Securities), "basket %d has its securities in order", uint64(i+1))
	}
	names := len(p.calendars) + len(p.markets) + len(p.securities) + len(p.baskets)
	a.That(names == len(p.Calendars)+len(p.Markets)+len(p.Securities)+len(p.Baskets), "each of %d names of reference data has its entry", uint64(names))
}
