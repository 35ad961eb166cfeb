package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// VoidUnconcluded follows whatever can take a firm's place in a market away. It voids
// the matches that do not yet bind, and that could not now be made.
func (p *Part) VoidUnconcluded() {
	if p.k.Has(rules.StandingHoldsAtEachStep) {
		p.each(p.cannotBeApproved, func(t *Trade) { p.void(p.legsOf(t), message.EndNotApproved) })
		p.each(p.hasLostEntitlement, func(t *Trade) { p.void(p.legsOf(t), message.EndNotEntitled) })
	}
}

// cannotBeApproved holds once a party has left the market, or the agent has left the venue or lost its client.
func (p *Part) cannotBeApproved(t *Trade) bool {
	if !t.awaitsApproval() {
		return false
	}
	m, agent, firms := p.marketOf(t), p.members.Firm(t.clearing.approver), p.firmsOf(t)
	return agent.Left || !firms[0].IsIn(m) || !firms[1].IsIn(m) || firms[0].Clearer != agent.ID && firms[1].Clearer != agent.ID
}

func (p *Part) hasLostEntitlement(t *Trade) bool {
	if p.isBinding(t) {
		return false
	}
	function, firms := members.ToAccept, p.firmsOf(t)
	if t.via == message.ViaOrderBook { // which a sponsor does not open
		function = message.CanOrderBook
	}
	return slices.ContainsFunc(firms[:], func(f *members.Firm) bool { return p.members.CheckEntitled(f, p.marketOf(t), function).Refused() })
}

// VoidForSuspension voids the matches of suspended firms that do not yet bind them.
func (p *Part) VoidForSuspension() {
	falls := func(t *Trade) bool {
		m := p.marketOf(t)
		isSuspended := func(id kernel.FirmID) bool { return p.members.CheckNotSuspended(p.members.Firm(id), m).Refused() }
		return t.Stage == Matched && !m.Terms.BindsAtMatch.Value && (isSuspended(t.Buyer) || isSuspended(t.Seller))
	}
	p.each(falls, func(t *Trade) { p.void(p.legsOf(t), message.EndSuspended) })
}
