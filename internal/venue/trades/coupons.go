package trades

import (
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/unit"
)

// couponsOf returns what a holding pays between two dates, with interest at a rate.
func (p *Part) couponsOf(m *reference.Market, h holding, rate unit.Rate, from, to unit.Date) unit.Cash {
	bond := p.pricedOn(h).Bond
	if h.ratio != 0 {
		bond.IndexRatio = h.ratio
	}
	return m.Currency.CouponsDue(&bond, h.nominal, rate, from, to, m.Days)
}
