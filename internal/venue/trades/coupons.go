package trades

import (
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// This file has the coupons that a buyer receives and must give back.

// couponsUntil returns what the buyer of a buy/sell-back owes by a date for the
// coupons of the collateral that it now has.
func (p *Part) couponsUntil(t *Trade, date unit.Date) (due unit.Cash) {
	for _, h := range t.holdings() {
		due += p.couponsDue(t, h, t.collateralSince(), date)
	}
	return due
}

// couponsDue returns what comes off a buy/sell-back's end cash, for a holding that the buyer has between two dates.
func (p *Part) couponsDue(t *Trade, h holding, from, to unit.Date) unit.Cash {
	if t.Key.Contract != message.BuySellBack || h.security == 0 {
		return 0
	}
	m := p.marketOf(t)
	if rates := read(t.history).rates; len(rates) > 1 && p.isDated(t) { // a substitute can pay before a re-rating
		bond := p.payingBond(h)
		return m.Currency.SteppedCouponsDue(&bond, h.nominal, rates, from, to, m.Days, read(h.indexed).ratios...)
	}
	return p.couponsOf(m, h, unit.Rate(t.level), from, to)
}

// couponsOf returns what a holding pays between two dates, with interest at a rate.
func (p *Part) couponsOf(m *reference.Market, h holding, rate unit.Rate, from, to unit.Date) unit.Cash {
	bond := p.payingBond(h)
	return m.Currency.CouponsDue(&bond, h.nominal, rate, from, to, m.Days, read(h.indexed).ratios...)
}

func (p *Part) payingBond(h holding) finance.Bond {
	bond := p.pricedOn(h).Bond
	if h.ratio != 0 {
		bond.IndexRatio = h.ratio
	}
	return bond
}
