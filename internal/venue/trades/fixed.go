package trades

import (
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// The functions in this file copy into a trade what it takes from reference data, which may change.

// fixAtMatch follows strike. Most trades take nothing but a price.
func (p *Part) fixAtMatch(t *Trade, b *reference.Book) {
	if t.Key.Contract != message.Classic || t.isOverAYear() || b.Security != nil && b.Security.Terms.InflationLinked {
		t.atFullValue = b.AtFullValue
		p.fixTerms(t)
	}
}

func (p *Part) fixTerms(t *Trade) {
	if !p.k.Has(rules.MatchFixesItsTerms) {
		return
	}
	if t.Stage == Matched && read(t.history).payDates == nil {
		p.setPayDates(t)
	}
	t.fixed = p.fixedFor(t, t.whole(), t.delivery)
	for i, h := range t.collateral {
		t.collateral[i].fixed = p.fixedFor(t, h, max(t.delivery, t.collateralSince()))
	}
}

// fixedFor keeps what the holding has fixed already.
func (p *Part) fixedFor(t *Trade, h holding, delivery unit.Date) fixed {
	if h.security == 0 || !p.k.Has(rules.MatchFixesItsTerms) {
		return fixed{}
	}
	if h.ratio == 0 {
		h.ratio = p.pricedOn(h).RatioOn(delivery)
		if h.ratio != 0 && t.Key.Contract == message.BuySellBack {
			h.indexed = indexedCouponsOf(p.pricedOn(h), delivery)
		}
	}
	if t.Key.Contract == message.BuySellBack && !h.coupons.Set {
		h.coupons = message.Some(p.couponsDue(t, h, t.Key.Start, t.Key.End))
	}
	return h.fixed
}

// indexedCouponsOf looks past the trade's end, which can move.
func indexedCouponsOf(s *reference.Security, delivery unit.Date) (indexed *indexedCoupons) {
	for date := range s.Bond.CouponDates(delivery) {
		if s.HasRatioFor(date) {
			indexed = &indexedCoupons{append(read(indexed).ratios, finance.CouponRatio{Date: date, Ratio: s.RatioOn(date)})}
		}
	}
	return indexed
}

func (t *Trade) forgetCoupons() {
	t.coupons = message.Optional[unit.Cash]{}
	for i := range t.collateral {
		t.collateral[i].coupons = t.coupons
	}
}

// KeepUTIs leaves a market's live trades with the prefix that it had before its terms changed.
func (p *Part) KeepUTIs(m *reference.Market, prefix message.Label) {
	if prefix != m.Terms.UTIPrefix.Value && p.k.Has(rules.MatchFixesItsTerms) {
		lacksOne := func(t *Trade) bool { return t.Key.Market == m.ID && !read(t.history).utiPrefix.Set }
		p.each(lacksOne, func(t *Trade) { write(&t.history).utiPrefix = message.Some(prefix) })
	}
}
