package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// EndOrders cancels what remains of the orders that made a match.
type EndOrders func(bid, offer Party, reason message.Ending)

// RejectMatch voids a match during its unwind period.
func (p *Part) RejectMatch(f *members.Firm, c *message.RejectMatch, end EndOrders) refuse.Refusal {
	t, r := p.findFor(f, c.Trade)
	if r.Refused() {
		return r
	}
	switch r := p.members.CheckNotSuspended(f, p.marketOf(t)); {
	case r.Refused():
		return r
	case t.unwindUntil == 0:
		return refuse.Number(cause.NoUnwind, c.Trade)
	case p.k.Now >= t.unwindUntil:
		return refuse.Value(cause.UnwindOver, "", p.k.Now, t.unwindUntil)
	}
	p.voidWithOrders(p.legsOf(t), message.EndMatchRejected, end)
	return refuse.None
}

// rejectForClearing voids a trade that the clearing house will not take, and the legs that depend on it.
// A trade is past that once the days of its first delivery and its confirmation are over, unless it
// is a Select Invest trade, whose novation needs an answer.
func (p *Part) rejectForClearing(t *Trade, end EndOrders) refuse.Refusal {
	legs := p.legsOf(t)
	if p.k.Has(rules.BegunTradesStand) {
		lastDay := max(p.firstToSettle(t).delivery, p.marketOf(t).Zone.Date(t.confirmedAt))
		if t.IsConfirmed() && p.today(t) > lastDay && read(t.clearing).investor == 0 {
			return refuse.Value(cause.PastRejection, "", p.today(t), lastDay)
		}
		legs = slices.DeleteFunc(legs, func(leg *Trade) bool {
			standsAlone := p.hasSettled(leg) || read(leg.clearing).status == message.StatusAccepted
			return standsAlone && !slices.Contains(p.boundTo(t), leg)
		})
	}
	p.voidWithOrders(legs, message.EndClearingRejected, end)
	return refuse.None
}

func (p *Part) voidWithOrders(legs []*Trade, reason message.Ending, end EndOrders) {
	first := legs[0]
	bid := Party{p.members.Firm(first.Buyer), first.bid.id, first.bid.number}
	offer := Party{p.members.Firm(first.Seller), first.offer.id, first.offer.number}
	p.void(legs, reason)
	end(bid, offer, reason)
}
