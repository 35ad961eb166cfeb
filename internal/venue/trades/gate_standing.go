package trades

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/rules"
)

// This file brings to the gate the steps that conclude or lengthen a trade after its match.

// checkStanding holds both parties to what a new trade would need. Whoever asks
// learns only its own standing, or its client's.
func (p *Part) checkStanding(t *Trade, asking *members.Firm) (r refuse.Refusal) {
	m, asksAll := p.marketOf(t), p.k.Has(rules.StandingHoldsAtEachStep)
	for _, f := range p.firmsOf(t) {
		bad := p.members.CheckNotSuspended(f, m)
		isSuspended := bad.Refused()
		if asksAll {
			bad = p.members.CheckFirm(f, m, members.ToAccept)
		}
		switch {
		case !bad.Refused(), f == asking, f.Clearer == asking.ID:
		case isSuspended:
			bad = refuse.Name(cause.Suspended, "the other party")
		default:
			bad = refuse.Name(cause.CounterpartyUnavailable, "the other party")
		}
		r = refuse.First(r, bad)
	}
	return r
}

// checkStillOpen asks that a trade's parties still deal with each other, and that a loan's collateral may be traded.
func (p *Part) checkStillOpen(t *Trade) (r refuse.Refusal) {
	if !p.k.Has(rules.StandingHoldsAtEachStep) {
		return refuse.None
	}
	in, firms := p.ref.InstrumentOf(&t.Key), p.firmsOf(t)
	if against := t.Key.Against(); against.Basket != 0 {
		r = p.ref.InstrumentIn(in.Market, against).CheckNotHalted()
	}
	return r.Or(p.members.CheckLineHolds(in, firms[0], firms[1], t.Quantity))
}

// checkMayNovate is for a release, which can come before the market opens.
func (p *Part) checkMayNovate(t *Trade, investor *members.Firm) refuse.Refusal {
	if !p.k.Has(rules.StandingHoldsAtEachStep) {
		return refuse.None
	}
	return refuse.First(p.checkStanding(t, investor), p.checkStillTrades(p.ref.InstrumentOf(&t.Key), t.holdings()))
}

// mayExtend lets a loan extend itself only if its parties could agree to the same.
func (p *Part) mayExtend(t *Trade, n *revision) bool {
	if !p.k.Has(rules.StandingHoldsAtEachStep) {
		return true
	}
	firms := p.firmsOf(t)
	return !p.checkStanding(t, firms[0]).Or(p.checkMayBecome(t, n)).Or(p.checkWithinLimits(firms[0], t, n)).Or(p.checkWithinLimits(firms[1], t, n)).Refused()
}
