package trades

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// checkHandlingFee allows one only under the procedure that has it, up to the market's review fee.
func checkHandlingFee(m *reference.Market, fee unit.Cash) refuse.Refusal {
	var most unit.Cash
	if m.Terms.Review.Value == message.MarketPrice {
		most = m.Terms.ReviewFee.Value
	}
	if fee < 0 || fee > most {
		return refuse.Value(cause.FeeTooHigh, "", fee, most)
	}
	return refuse.None
}

func (p *Part) charge(t *Trade, payer kernel.FirmID, fee unit.Cash) {
	if fee != 0 {
		p.k.Emit(kernel.ToFirm(payer), &message.Charge{Participant: p.members.Firm(payer).Name, Market: p.marketOf(t).Name, Trade: t.Number, Amount: fee})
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
