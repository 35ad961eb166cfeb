package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/internal/zone"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
)

func (v *Venue) addMarket(c *message.AddMarket) refusal {
	return v.openMarkets(&message.OpenMarkets{Markets: []message.MarketSpec{c.MarketSpec}, Tables: c.Tables})
}

func (v *Venue) openMarkets(c *message.OpenMarkets) refusal {
	if r := v.checkNewMarkets(c); refused(r) {
		return r
	}
	for i := range c.Markets {
		v.keepMarket(&c.Markets[i], &c.Tables)
	}
	v.indexSegments()
	for i := range c.Baskets {
		v.addBasket(&c.Baskets[i]) // checked with the markets
	}
	return done
}

func (v *Venue) checkNewMarkets(c *message.OpenMarkets) refusal {
	switch {
	case len(c.Markets) == 0:
		return refuseOf(cause.MissingTerm, "a table of markets")
	case len(v.markets)+len(c.Markets) > maxMarkets:
		return tooMany("markets", maxMarkets)
	case len(v.baskets)+len(c.Baskets) > maxBaskets:
		return tooMany("baskets", maxBaskets)
	}
	markets, baskets := map[message.Market]bool{}, map[message.Basket]bool{}
	for i := range c.Markets {
		spec := &c.Markets[i]
		if v.names.markets[spec.Market] != nil || markets[spec.Market] {
			return refuseOf(cause.DuplicateName, spec.Market)
		}
		if r := checkSpec(spec); refused(r) {
			return r
		}
		markets[spec.Market] = true
	}
	for i := range c.Baskets {
		b := &c.Baskets[i]
		if _, r := v.newBasket(b); refused(r) {
			return r
		}
		if baskets[b.Basket] {
			return refuseOf(cause.DuplicateName, b.Basket)
		}
		if at := slices.IndexFunc(b.Markets, func(name message.Market) bool { return !markets[name] }); at >= 0 {
			return refuseOf(cause.UnknownMarket, b.Markets[at])
		}
		baskets[b.Basket] = true
	}
	return done
}

func (v *Venue) keepMarket(spec *message.MarketSpec, tables *message.Tables) {
	if v.names.calendars[spec.Calendar] == nil {
		var days message.BusinessDays
		if at := slices.IndexFunc(tables.Calendars, func(c message.NamedCalendar) bool { return c.Name == spec.Calendar }); at >= 0 {
			days = tables.Calendars[at].Days
		}
		v.keepCalendar(newCalendar(spec.Calendar, days))
	}
	m := &market{id: marketID(len(v.markets) + 1), about: spec.MarketName, terms: spec.Terms, limits: risk.NoLimits()}
	m.zone = zoneIn(tables, spec.TimeZone.Value)
	for _, notice := range spec.Notices {
		m.noticeZones = append(m.noticeZones, zoneIn(tables, notice.TimeZone))
	}
	v.markets = append(v.markets, m)
	v.indexMarket(m)
	v.emit(toEveryone, &message.MarketAdded{MarketSpec: *spec})
	v.openIfDue(m, v.now)
}

func zoneIn(tables *message.Tables, name message.Label) zone.Zone {
	for _, z := range tables.Zones {
		if z.Name == name {
			return z.Offsets
		}
	}
	return nil
}
