package trades

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// This file corrects cash that has been paid. The payment stands, and the difference is another.

// payDifference is for the operator's revision of a trade, and dates it if that is a bond trade that has settled.
func (p *Part) payDifference(t *Trade, n *revision, settled bool) {
	if m := p.marketOf(t); settled && !m.IsRepo && p.k.Has(rules.SettledCashStands) {
		n.paidOn = max(p.ref.SoonestDelivery(m), t.delivery)
	}
}

// closingPaid returns the closing leg of a repo at a fixed rate, once it is too late on its last day to change that payment.
func (p *Part) closingPaid(t *Trade) (due message.InterestDue) {
	if end := t.Key.End; end != 0 && end <= p.today(t) && end < p.ref.SoonestDelivery(p.marketOf(t)) && t.Key.Index == 0 && p.k.Has(rules.SettledCashStands) {
		due = message.InterestDue{Trade: t.Number, From: t.lastPayDate(end), To: end}
		due.Interest = p.interest(t, due.From, end)
		due.EndCash = p.endCash(t, due.Interest)
	}
	return due
}

func (p *Part) restateClosing(t *Trade, was message.InterestDue) {
	if due := p.closingPaid(t); due.To == was.To && due.Interest != was.Interest {
		due.Replaces = message.Some(was.Interest)
		p.tellParties(t, &due)
	}
}

// AdjustCash records a change to the cash of a trade that has ended.
func (p *Part) AdjustCash(c *message.AdjustCash) refuse.Refusal {
	firms, r := p.members.FindFirms([]message.Participant{c.Buyer, c.Seller})
	m, bad := p.ref.FindMarket(c.Market)
	if r = refuse.First(r, bad); r.Refused() {
		return r
	}
	t, to := p.table.find(c.Trade), toBoth(m, firms[0].ID, firms[1].ID, kernel.Sided)
	switch {
	case c.Trade == 0 || c.Trade > p.last || t != nil && p.k.Now < t.ends:
		return refuse.Number(cause.NotEnded, c.Trade)
	case t != nil && (t.Buyer != to.First || t.Seller != to.Second || t.Key.Market != m.ID):
		return refuse.Number(cause.NotItsParties, c.Trade)
	case c.Amount == 0:
		return refuse.Name(cause.BadTerm, "amount")
	}
	p.k.Emit(to, &message.CashAdjusted{
		Trade: c.Trade, Parties: message.Parties{Buyer: c.Buyer, Seller: c.Seller}, Market: m.Name, Amount: c.Amount, Currency: m.About.Currency, Note: c.Note,
	})
	return refuse.None
}
