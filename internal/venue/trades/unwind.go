package trades

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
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
	p.voidWithOrders(t, message.EndMatchRejected, end)
	return refuse.None
}

func (p *Part) voidWithOrders(t *Trade, reason message.Ending, end EndOrders) {
	legs := p.legsOf(t)
	first := legs[0]
	bid := Party{p.members.Firm(first.Buyer), first.bid.id, first.bid.number}
	offer := Party{p.members.Firm(first.Seller), first.offer.id, first.offer.number}
	p.void(legs, reason)
	end(bid, offer, reason)
}
