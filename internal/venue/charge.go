package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// checkHandlingFee allows one only under the procedure that has it, up to the market's review fee.
func (m *market) checkHandlingFee(fee unit.Cash) refusal {
	var most unit.Cash
	if m.terms.Review.Value == message.MarketPrice {
		most = m.terms.ReviewFee.Value
	}
	if fee < 0 || fee > most {
		return refuseValue(cause.FeeTooHigh, "", fee, most)
	}
	return done
}

func (v *Venue) charge(t *trade, payer FirmID, fee unit.Cash) {
	if fee != 0 {
		v.emit(Audience{First: payer}, &message.Charge{Participant: v.firms[payer-1].name, Market: v.marketOf(t).name, Trade: t.number, Amount: fee})
	}
}

func (v *Venue) adjustCash(c *message.AdjustCash) refusal {
	firms, r := v.firmsNamed([]message.Participant{c.Buyer, c.Seller})
	m, bad := v.market(c.Market)
	if r = first(r, bad); refused(r) {
		return r
	}
	t, to := v.trades.find(c.Trade), Audience{First: firms[0].id, Second: firms[1].id, Flags: Sided}
	switch {
	case c.Trade == 0 || c.Trade > v.lastTrade || t != nil && v.now < t.ends:
		return refuseNumber(cause.NotEnded, c.Trade)
	case t != nil && (t.buyer != to.First || t.seller != to.Second || t.key.market != m.id):
		return refuseNumber(cause.NotItsParties, c.Trade)
	case c.Amount == 0:
		return refuseOf(cause.BadTerm, "amount")
	}
	if m.discloses() {
		to.Flags |= Disclosed
	}
	v.emit(to, &message.CashAdjusted{
		Trade: c.Trade, Parties: message.Parties{Buyer: c.Buyer, Seller: c.Seller}, Market: m.name, Amount: c.Amount, Currency: m.about.Currency, Note: c.Note,
	})
	return done
}
