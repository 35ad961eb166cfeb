package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// This file brings an allocation to the gate, since only then is a basket trade's cash known.

// checkAllocatedValue lets a first allocation pass the limits if no security would keep to them, so that no trade is stranded.
func (p *Part) checkAllocatedValue(in reference.Instrument, t *Trade, holdings []holding) refuse.Refusal {
	if !p.k.Has(rules.LegsKeepLimits) {
		return refuse.None
	}
	r := p.checkBothAfford(t, holdings)
	if r.Refused() && t.awaitsAllocation() && !p.hasAffordable(in, t) {
		return refuse.None
	}
	return r
}

func (p *Part) hasAffordable(in reference.Instrument, t *Trade) bool {
	return slices.ContainsFunc(in.Basket.Securities, func(id reference.SecurityID) bool {
		h, r := p.holdingOf(t, p.ref.Security(id), message.Holding{Nominal: t.Quantity}, t.Key.Start, true)
		whole := []holding{h}
		return !r.Refused() && !p.checkAllocation(in, t, 1, whole, false).Refused() && !p.checkBothAfford(t, whole).Refused()
	})
}

// checkBothAfford tells the seller nothing of the buyer's limits.
func (p *Part) checkBothAfford(t *Trade, holdings []holding) refuse.Refusal {
	value := p.principal(t, holdings)
	r := p.checkAffords(p.members.Firm(t.Seller), t, value)
	if !r.Refused() && p.checkAffords(p.members.Firm(t.Buyer), t, value).Refused() {
		return refuse.For(cause.OtherPartyAtLimit)
	}
	return r
}

// checkAffords lets a trade keep the value that it has, whatever limits have been set since.
func (p *Part) checkAffords(f *members.Firm, t *Trade, value unit.Cash) refuse.Refusal {
	r := p.checkAffordsIn(p.marketOf(t), f, t, value)
	if home := p.otherHome(f, p.ref.InstrumentOf(&t.Key)); home != nil {
		r = r.Or(p.checkAffordsIn(home, f, t, value))
	}
	return r
}

func (p *Part) checkAffordsIn(m *reference.Market, f *members.Firm, t *Trade, value unit.Cash) refuse.Refusal {
	limits := p.members.Limits(f, m).WithoutCollars()
	limits.MaxSize, limits.MaxValue = t.Quantity, max(limits.MaxValue, p.principal(t, t.collateral))
	r := members.RefuseBreach(limits.Check(&risk.Entry{Quantity: t.Quantity, Value: value}), nil)
	if added := value - p.valueCounted(t); added > 0 {
		r = r.Or(p.members.CheckDailyValue(f, m, added))
	}
	return r
}

// valueCounted is what a basket trade has added to its parties' value: its quantity at the match, and then any more cash.
func (p *Part) valueCounted(t *Trade) unit.Cash {
	return max(reference.AsCash(t.Quantity), p.principal(t, t.collateral))
}

// countAllocation comes before the allocation itself.
func (p *Part) countAllocation(t *Trade, holdings []holding) {
	if p.members.HasDailyCaps() {
		p.countValue(t, max(p.principal(t, holdings)-p.valueCounted(t), 0))
	}
}
