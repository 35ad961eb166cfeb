package trades

import (
	"cmp"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// This file brings a change by consent to the gate.

// grows holds for a larger quantity or a longer term.
func (p *Part) grows(t *Trade, n *revision) bool {
	return n.quantity > t.Quantity || n.end > p.lastDayOf(t)
}

// checkWithinLimits holds a trade that grows to all of a party's limits. One that does
// not is held only to those on what changes, since limits that have tightened must
// not stop it from shrinking.
func (p *Part) checkWithinLimits(f *members.Firm, t *Trade, n *revision) refuse.Refusal {
	if n == nil || !p.k.Has(rules.ConsentKeepsLimits) {
		return refuse.None
	}
	r := p.checkLimitsAt(t.Key, f, t, n)
	if p.otherHome(f, p.ref.InstrumentOf(&t.Key)) != nil {
		r = r.Or(p.checkLimitsAt(p.ref.KeyAtHome(t.Key), f, t, n))
	}
	return r
}

// checkLimitsAt takes the limits from the market of a book, which is the trade's own or the same at its home.
func (p *Part) checkLimitsAt(key reference.Key, f *members.Firm, t *Trade, n *revision) refuse.Refusal {
	in := p.ref.InstrumentOf(&key)
	limits := *p.members.Limits(f, in.Market)
	entry := risk.Entry{Quantity: cmp.Or(n.quantity, t.Quantity), Value: p.principal(t, p.collateralAfter(t, n)), Level: n.level.Or(t.level)}
	if !p.grows(t, n) {
		limits.MaxSize, limits.MaxValue = t.Quantity, max(limits.MaxValue, p.principal(t, t.holdings()))
		if entry.Level == t.level {
			limits = limits.WithoutCollars()
		}
	}
	entry.IsPrice, entry.Reference = in.CollarReference()
	return p.checkLimits(&limits, &key, &entry).Or(p.members.CheckDailyValue(f, in.Market, p.valueAdded(t, n)))
}

// valueAdded is what a change counts towards its parties' value for the day.
func (p *Part) valueAdded(t *Trade, n *revision) unit.Cash {
	return max(p.principal(t, p.collateralAfter(t, n))-p.principal(t, t.holdings()), 0)
}

// countChange comes before the change itself.
func (p *Part) countChange(t *Trade, n *revision) {
	if p.members.HasDailyCaps() {
		p.countValue(t, p.valueAdded(t, n))
	}
}

// checkMayBecome holds a trade as it would be to what binds both its parties: its minimum,
// their cover, and for one that grows, what a new trade would need.
func (p *Part) checkMayBecome(t *Trade, n *revision) refuse.Refusal {
	in := p.ref.InstrumentOf(&t.Key)
	r := p.checkKeepsCover(t, cmp.Or(n.quantity, t.Quantity), cmp.Or(n.end, p.lastDayOf(t)))
	if n.quantity != 0 && in.Market.IsRepo {
		sizes := in.NegotiatedSizes(p.k.Now)
		if p.ref.HasCashMinimum(&in) {
			sizes = sizes.Given(p.principal(t, p.collateralAfter(t, n)))
		}
		r = r.Or(sizes.Check("quantity", n.quantity))
	} else if n.quantity != 0 && n.quantity != t.Quantity && p.k.Has(rules.ConsentKeepsLimits) {
		r = r.Or(p.ref.BookAt(&t.Key).Sizes.Check("quantity", n.quantity)) // bonds trade only on the book
	}
	if !p.grows(t, n) {
		return r
	}
	if firms := p.firmsOf(t); p.k.Has(rules.SelectHoldsEverywhere) && (p.needsApproval(firms[0], in.Market) || p.needsApproval(firms[1], in.Market)) {
		r = r.Or(refuse.Number(cause.GrowthNeedsApproval, t.Number))
	}
	return r.Or(p.checkStillTrades(in, p.collateralAfter(t, n))).Or(p.checkStillOpen(t))
}

func (p *Part) checkStillTrades(in reference.Instrument, holdings []holding) refuse.Refusal {
	if !p.k.Has(rules.OnlyTradableIsDelivered) {
		return refuse.None
	}
	var r refuse.Refusal
	for _, m := range [...]*reference.Market{in.Market, p.ref.Home(in)} {
		switch {
		case m.Retired:
			return refuse.Name(cause.MarketRetired, m.Name)
		case m.Halted:
			return refuse.Name(cause.Halted, m.Name)
		case in.Basket != nil:
			r = r.Or(reference.Instrument{Market: m, Basket: in.Basket}.CheckNotHalted())
		}
	}
	for _, h := range holdings {
		if h.security != 0 {
			r = r.Or(p.checkTradable(in.Market, p.ref.Security(h.security)))
		}
	}
	return r
}

// isWithheld holds for a rate change or a partial return in Select Finance, whose
// markets were opened with both under the first rules.
func (p *Part) isWithheld(m *reference.Market, c *message.Change) bool {
	return m.About.Segment == message.SegmentSelectFinance && (c.IsSet() || c.Quantity != 0) && p.k.Has(rules.SelectFinanceKeepsItsTerms)
}
