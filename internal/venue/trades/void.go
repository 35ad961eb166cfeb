package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// void ends trades as if they had never been made.
func (p *Part) void(trades []*Trade, reason message.Ending) {
	trades = p.withOpposites(trades)
	defer p.endUncovered(p.loansAmong(trades...))
	var standAgain []message.TradeNumber
	for _, t := range trades {
		p.concludeAsCancelled(t)
		p.k.Emit(p.toParties(t, kernel.Tape), &message.Void{Trade: t.Number, Market: p.marketOf(t).Name, Reason: reason})
		p.releaseCredit(t)
		if undone := p.table.find(t.reverses); undone != nil {
			undone.Stage, standAgain = Confirmed, append(standAgain, undone.Number)
		}
		p.remove(t)
	}
	for _, t := range p.stillLive(standAgain) {
		p.restore(t)
	}
}

// isBinding also holds for a take that only waits for its collateral, where that binds at once.
func (p *Part) isBinding(t *Trade) bool {
	return t.IsConfirmed() || p.marketOf(t).Terms.BindsAtMatch.Value && !t.awaitsApproval()
}

// boundTo returns the trades that are undone with one. The legs of a package are
// trades of their own once they are confirmed.
func (p *Part) boundTo(t *Trade) []*Trade {
	if t.IsConfirmed() && !t.isSpreadLeg() {
		return []*Trade{t}
	}
	return p.legsOf(t)
}

func (p *Part) checkCanUndo(t *Trade, settled bool) refuse.Refusal {
	switch {
	case t.Stage == Reversed || t.reverses != 0 && settled:
		return refuse.Number(cause.AlreadyReversed, t.Number)
	case !settled:
		return refuse.None
	case !t.IsConfirmed():
		return refuse.Number(cause.NotConfirmed, t.Number)
	case p.cannotHaveSettled(t):
		return refuse.Number(cause.NotYetNovated, t.Number)
	}
	return p.checkTimeToReverse(t)
}

// isPastUndoing holds for a trade with no day left for an opposite one. An error
// in it is left to adjust_cash.
func (p *Part) isPastUndoing(t *Trade, settled bool) bool {
	return settled && p.checkTimeToReverse(t).Refused()
}

func (p *Part) checkTimeToReverse(t *Trade) refuse.Refusal {
	isRepo := p.marketOf(t).IsRepo
	if !p.k.Has(rules.ReversalsCancelOut) {
		if isRepo && p.oppositeStart(t) >= p.lastDayOf(t) {
			return refuse.Value(cause.LastDayBegun, "", p.today(t), p.lastDayOf(t))
		}
		return refuse.None
	}
	for _, leg := range p.boundTo(t) {
		limit := p.lastDayOf(leg)
		if !isRepo {
			limit = p.firstMaturity(leg.holdings())
		}
		if day := p.oppositeStart(leg); day >= limit {
			return refuse.Value(cause.PastUndoing, "", day, limit)
		}
	}
	return refuse.None
}

// undo voids a trade, or if it has settled makes the opposite one.
func (p *Part) undo(t *Trade, settled bool, reason message.Ending) {
	legs := p.boundTo(t)
	if !settled {
		p.void(legs, reason)
		return
	}
	defer p.endUncovered(p.loansAmong(legs...))
	var opposites *group
	if p.k.Has(rules.ReversalsCancelOut) {
		legs = slices.DeleteFunc(legs, (*Trade).isInReversal) // the first rules could leave one so
		opposites = p.groupForOpposites(legs)
	}
	for _, leg := range legs {
		p.reverse(leg, opposites, reason)
	}
}

// VoidTrade is the operator's decision that a trade is void.
func (p *Part) VoidTrade(c *message.VoidTrade) refuse.Refusal {
	t, r := p.find(c.Trade)
	if r.Refused() {
		return r
	}
	settled := c.Settled.Or(p.hasSettled(t))
	if r := refuse.First(p.checkCanUndo(t, settled), checkHandlingFee(p.marketOf(t), c.HandlingFee)); r.Refused() {
		return r
	}
	p.charge(t, t.Buyer, c.HandlingFee)
	p.charge(t, t.Seller, c.HandlingFee)
	p.undo(t, settled, message.EndOperator)
	return refuse.None
}
