package reference

import (
	"cmp"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

// ChangeMarket gives a market new terms. If they change what may rest in it, it
// first calls empty, while the old terms still hold.
func (p *Part) ChangeMarket(c *message.ChangeMarket, empty func(*Market)) (*Market, refuse.Refusal) {
	m, r := p.findUnretired(c.Market)
	if r.Refused() {
		return nil, r
	}
	kept, touched := m.Terms, c.Terms
	jsonform.Fill(&touched, jsonform.Remove(&kept, c.Remove))
	if touched.Product.Set || touched.TimeZone.Set || len(touched.Notices) != 0 {
		return nil, refuse.For(cause.FixedTerm)
	}
	spec := message.MarketSpec{MarketName: m.About, Terms: c.Terms, MIC: m.MIC}
	jsonform.Fill(&spec.Terms, kept)
	spec.Calendar = cmp.Or(c.Calendar, spec.Calendar)
	if r := checkSpec(&spec).Or(p.checkSharedBooks(&spec, nil)); r.Refused() {
		return nil, r
	}
	if c.Calendar != "" || c.SettlementCalendar.Set {
		if r := p.checkCalendars(c.Calendars, c.Calendar, c.SettlementCalendar.Value); r.Refused() {
			return nil, r
		}
	}
	p.keepCalendars(&spec, c.Calendars)
	p.k.Emit(kernel.ToEveryone, &message.MarketChanged{MarketSpec: spec})
	if changesWhatMayRest(&touched) {
		empty(m)
	}
	m.About, m.Terms = spec.MarketName, spec.Terms
	p.indexMarket(m)
	return m, refuse.None
}

func changesWhatMayRest(t *message.Terms) bool {
	return t.MinSize.Set || t.Lot.Set || t.GCMinSize.Set || t.GCLot.Set || t.Tick.Set || t.HiddenPriority.Set || t.RFQOnly.Set ||
		t.NegotiatedMinimum.Set || t.GCInCash.Set ||
		len(t.SizeRules)+len(t.Functions)+len(t.Collateral)+len(t.BookContracts)+len(t.NegotiatedContracts)+len(t.SharedBooks) != 0
}

// Retire keeps a market from opening again. The caller closes it.
func (p *Part) Retire(c *message.RetireMarket) (*Market, refuse.Refusal) {
	m, r := p.findUnretired(c.Market)
	if r.Refused() {
		return nil, r
	}
	m.Retired, m.Halted = true, false
	p.k.Emit(kernel.ToEveryone, &message.MarketRetired{RetireMarket: *c})
	return m, refuse.None
}

func (p *Part) findUnretired(name message.Market) (*Market, refuse.Refusal) {
	m, r := p.FindMarket(name)
	if !r.Refused() && m.Retired {
		return nil, refuse.Name(cause.MarketRetired, name)
	}
	return m, r
}
