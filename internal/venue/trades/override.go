package trades

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

// Override is the operator's change, which needs no consent.
func (p *Part) Override(c *message.Override) refuse.Refusal {
	t, r := p.find(c.Trade)
	switch {
	case r.Refused():
		return r
	case c.Cancel:
		return p.VoidTrade(&message.VoidTrade{Trade: c.Trade})
	case c.Redating != message.Redating{}:
		return p.redate(t, c)
	case !t.IsConfirmed():
		return refuse.Number(cause.NotConfirmed, c.Trade)
	}
	effective := c.Effective
	if effective == 0 || !p.marketOf(t).IsRepo || onlyEnds(&c.Change) {
		effective = p.effectiveDate(t, &c.Change)
	}
	n, r := p.revise(t, &c.Change, effective, nil)
	if n.movesRate = c.Effective != 0; n.movesRate && !r.Refused() && p.isDated(t) {
		r = p.checkKeepsEndCash(t, t, n) // again, since moving a re-rating lengthens the period before it
	}
	if r = p.checkNotInPair(t).Or(r); !r.Refused() {
		p.payDifference(t, n, p.legHasSettled(t))
		p.change(t, n, message.ByOperator)
	}
	return r
}
