package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/message"
)

func (v *Venue) changeMarket(c *message.ChangeMarket) refusal {
	m, r := v.market(c.Market)
	if refused(r) {
		return r
	}
	kept, touched := m.terms, c.Terms
	jsonform.Fill(&touched, jsonform.Remove(&kept, c.Remove))
	if touched.Product.Set || touched.TimeZone.Set || len(touched.Notices) != 0 {
		return refuse(cause.FixedTerm)
	}
	spec := message.MarketSpec{MarketName: m.about, Terms: c.Terms}
	jsonform.Fill(&spec.Terms, kept)
	if r := checkSpec(&spec); refused(r) {
		return r
	}
	v.emit(toEveryone, &message.MarketChanged{MarketSpec: spec})
	if changesWhatMayRest(&touched) {
		v.clearMarkets(message.EndTermsChanged, m)
	}
	m.terms = spec.Terms
	v.indexMarket(m)
	v.indexSegments()
	v.redateBooks(message.EndTermsChanged)
	v.reviewEntitlements(v.firms...)
	v.followNewHours(m)
	return done
}

func changesWhatMayRest(t *message.Terms) bool {
	return t.MinSize.Set || t.Lot.Set || t.GCMinSize.Set || t.GCLot.Set || t.Tick.Set || t.HiddenPriority.Set || t.RFQOnly.Set ||
		t.NegotiatedMinimum.Set || t.GCInCash.Set ||
		len(t.SizeRules)+len(t.Functions)+len(t.Collateral)+len(t.BookContracts)+len(t.NegotiatedContracts) != 0
}
