package trades

import (
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
)

// VoidUnconcluded follows a firm's leaving. An approval would conclude a new trade,
// so those that wait for one fall if a party has left the market, or their agent the venue.
func (p *Part) VoidUnconcluded(f *members.Firm) {
	falls := func(t *Trade) bool {
		return t.awaitsApproval() && ((t.Buyer == f.ID || t.Seller == f.ID) && !f.IsIn(p.marketOf(t)) || t.clearing.approver == f.ID && f.Left)
	}
	p.each(falls, func(t *Trade) { p.void(p.legsOf(t), message.EndNotApproved) })
}
