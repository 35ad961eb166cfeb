package trades

import (
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// This file spares the usual order most of the gate. It can only pass an entry: checkLeg words every refusal.

// Clearance is what a book keeps of the gate's answers: a range of levels at which any
// quantity can be priced and settled, so that only a firm's limits are left to meet.
// It holds until VoidClearances, or its security's next price. The zero Clearance clears nothing.
type Clearance struct {
	revision       uint64
	prices         *uint64 // counts its security's
	priced         uint64  // that count, when it was worked out
	floor, ceiling unit.Level
	mostDirty      unit.Price // in that range
	reference      unit.Price // these two are for a risk.Entry
	isPrice        bool
}

// The widest range of a clearance. An entry outside it only takes longer.
const (
	par                     = 100 * unit.Scale
	lowestRate, highestRate = -100 * unit.Scale, 100 * unit.Scale
	leastPrice, mostPrice   = par / 10, 2 * par
)

// neverPriced counts the prices of a basket.
var neverPriced uint64

// VoidClearances follows any command, but a price, that can change reference data or the rules.
func (p *Part) VoidClearances() { p.revision++ }

func (p *Part) isCurrent(c *Clearance) bool { return c.revision == p.revision && *c.prices == c.priced }

// Clears reports whether a level and a quantity, fills included, would plainly pass CheckLevel and CheckEntry.
func (p *Part) Clears(c *Clearance, f *members.Firm, m *reference.Market, level unit.Level, quantity unit.Nominal) bool {
	if !p.isCurrent(c) || level < c.floor || level > c.ceiling || !m.IsOnTick(level) || p.members.HasDailyCaps() {
		return false
	}
	limits := p.members.Limits(f, m)
	var entry risk.Entry
	entry.Quantity, entry.Level, entry.Value = quantity, level, finance.MostValue(quantity, c.mostDirty)
	entry.IsPrice, entry.Reference = c.isPrice, c.reference
	return limits.Check(&entry).Bound == risk.NoBound && limits.MaxRateMove == 0
}

// CheckAndClear is CheckEntry, and renews the book's clearance once an entry has passed.
func (p *Part) CheckAndClear(c *Clearance, f *members.Firm, b *reference.Book, level unit.Level, open, filled unit.Nominal) refuse.Refusal {
	r := p.CheckEntry(f, b, level, open, filled)
	if !r.Refused() && !p.isCurrent(c) {
		*c = p.clearanceOf(b)
	}
	return r
}

// IsSound reports whether a book's clearance is void, or as it would be worked out now.
func (p *Part) IsSound(c *Clearance, b *reference.Book) bool {
	return !p.isCurrent(c) || *c == p.clearanceOf(b)
}

// clearanceOf tries the ends of a range with the largest quantity. What passes at both passes between,
// but for a buy/sell-back's coupons. Those get an empty range, as does a haircut that MostValue cannot bound.
func (p *Part) clearanceOf(b *reference.Book) Clearance {
	c := Clearance{revision: p.revision, prices: &neverPriced, floor: leastPrice, ceiling: mostPrice, mostDirty: par}
	if c.isPrice, c.reference = b.CollarReference(); !c.isPrice {
		c.floor, c.ceiling = max(lowestRate, leastHarmlessRate(&b.Key)), highestRate
	}
	passes := func(level unit.Level) bool {
		return !p.ref.CheckCash(b, level, unit.MaxNominal).Refused() && !p.checkCanSettle(b, level, unit.MaxNominal).Refused()
	}
	if b.Security != nil {
		c.prices, c.priced = &b.Security.Prices, b.Security.Prices
	}
	if b.Key.Contract == message.BuySellBack || b.Key.Haircut < 0 || !passes(c.floor) || !passes(c.ceiling) {
		c.floor, c.ceiling = 1, 0
	} else if b.Security != nil {
		c.mostDirty = b.DirtyPrice(c.ceiling)
	}
	return c
}
