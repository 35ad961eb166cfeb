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
