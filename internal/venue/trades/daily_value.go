package trades

import (
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// This file counts what firms have traded today, for their caps.

// SetLimits starts the count of the day's value with the venue's first cap, since
// until then no match spends time on it.
func (p *Part) SetLimits(f *members.Firm, c *message.SetLimits) refuse.Refusal {
	wasCounting := p.members.HasDailyCaps()
	if r := p.members.SetLimits(f, c); r.Refused() || wasCounting || !p.members.HasDailyCaps() {
		return r
	}
	for _, t := range p.table.inOrder(p.isTodays) {
		value := p.valueCounted(t)
		if t.Key.Basket == 0 {
			value = p.principal(t, t.holdings())
		}
		p.countValue(t, value)
	}
	return refuse.None
}

// isTodays holds for a trade that its parties made today.
func (p *Part) isTodays(t *Trade) bool {
	return t.reverses == 0 && p.tradeDate(t) == p.today(t)
}

func (p *Part) countValue(t *Trade, value unit.Cash) {
	in := p.ref.InstrumentOf(&t.Key)
	for _, f := range p.firmsOf(t) {
		p.members.CountValue(f, in.Market, value)
		if home := p.otherHome(f, in); home != nil {
			p.members.CountAtHome(f, home, value)
		}
	}
}
