package reference

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference/zone"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
)

// AddMarket opens one market.
func (p *Part) AddMarket(c *message.AddMarket) refuse.Refusal {
	return p.OpenMarkets(&message.OpenMarkets{Markets: []message.MarketSpec{c.MarketSpec}, Tables: c.Tables})
}

// OpenMarkets opens some markets and their baskets, or none.
func (p *Part) OpenMarkets(c *message.OpenMarkets) refuse.Refusal {
	if r := p.checkNewMarkets(c); r.Refused() {
		return r
	}
	for _, spec := range c.Markets {
		spec.MIC = cmp.Or(c.MIC, spec.MIC)
		p.keepMarket(spec, &c.Tables)
	}
	for i := range c.Baskets {
		p.AddBasket(&c.Baskets[i]) // checked with the markets
	}
	return refuse.None
}

func (p *Part) checkNewMarkets(c *message.OpenMarkets) refuse.Refusal {
	switch {
	case len(c.Markets) == 0:
		return refuse.Name(cause.MissingTerm, "a table of markets")
	case len(p.Markets)+len(c.Markets) > MaxMarkets:
		return refuse.TooMany("markets", MaxMarkets)
	case len(p.Baskets)+len(c.Baskets) > maxBaskets:
		return refuse.TooMany("baskets", maxBaskets)
	}
	markets, baskets := map[message.Market]bool{}, map[message.Basket]bool{}
	for i := range c.Markets {
		spec := &c.Markets[i]
		if p.markets[spec.Market] != nil || markets[spec.Market] {
			return refuse.Name(cause.DuplicateName, spec.Market)
		}
		if r := p.CheckNewName(string(spec.Market)).Or(p.CheckNewName(string(spec.Clearing))); r.Refused() {
			return r
		}
		if r := checkSpec(spec).Or(p.checkSharedBooks(spec, c.Markets)); r.Refused() {
			return r
		}
		if spec.SettlementCalendar.Set {
			if r := p.checkCalendars(c.Tables.Calendars, spec.SettlementCalendar.Value); r.Refused() {
				return r
			}
		}
		markets[spec.Market] = true
	}
	for i := range c.Baskets {
		b := &c.Baskets[i]
		if _, r := p.newBasket(b); r.Refused() {
			return r
		}
		if baskets[b.Basket] {
			return refuse.Name(cause.DuplicateName, b.Basket)
		}
		if at := slices.IndexFunc(b.Markets, func(name message.Market) bool { return !markets[name] }); at >= 0 {
			return refuse.Name(cause.UnknownMarket, b.Markets[at])
		}
		baskets[b.Basket] = true
	}
	return refuse.None
}

func (p *Part) keepMarket(spec message.MarketSpec, tables *message.Tables) {
	p.keepCalendars(&spec, tables.Calendars)
	m := &Market{ID: MarketID(len(p.Markets) + 1), About: spec.MarketName, Terms: spec.Terms, MIC: spec.MIC, Limits: risk.NoLimits()}
	m.Zone = zoneIn(tables, spec.TimeZone.Value)
	for _, notice := range spec.Notices {
		m.noticeZones = append(m.noticeZones, zoneIn(tables, notice.TimeZone))
	}
	p.Markets = append(p.Markets, m)
	p.indexMarket(m)
	p.k.Emit(kernel.ToEveryone, &message.MarketAdded{MarketSpec: spec})
	p.OpenIfDue(m, p.k.Now)
}

func zoneIn(tables *message.Tables, name message.Label) zone.Zone {
	for _, z := range tables.Zones {
		if z.Name == name {
			return z.Offsets
		}
	}
	return nil
}
