package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
	"github.com/tenor/tenor/venue/internal/zone"
)

type marketID uint16

type market struct {
	id     marketID
	about  message.MarketName
	terms  message.Terms
	zone   zone.Zone
	open   bool
	halted bool
	limits risk.Limits

	marketCache `wire:"-"`
}

// marketCache is worked out from the rest.
type marketCache struct {
	name         message.Market
	isRepo       bool
	bilateral    bool
	calendar     *calendar
	currency     finance.Currency
	specific, gc book.Rules
	credit       marketCredit
	date         unit.Date // local, until dateEnds
	dateEnds     unit.Time
}

func (v *Venue) addMarket(c *message.AddMarket) refusal {
	if v.names.markets[c.Market] != nil {
		return refuseOf(message.CauseDuplicateName, c.Market)
	}
	if len(v.markets) == maxMarkets {
		return tooMany("markets", maxMarkets)
	}
	if _, known := finance.LookupCurrency(string(c.Currency)); !known {
		return refuseOf(message.CauseUnknownCurrency, c.Currency)
	}
	if r := checkTerms(&c.Terms); refused(r) {
		return r
	}
	cal, r := v.calendarFor(c.Calendar, c.Days)
	if refused(r) {
		return r
	}
	v.keepCalendar(cal)
	m := &market{id: marketID(len(v.markets) + 1), about: c.MarketName, terms: c.Terms, zone: c.Offsets, limits: risk.NoLimits()}
	v.markets = append(v.markets, m)
	v.indexMarket(m)
	v.emit(toEveryone, &message.MarketAdded{MarketName: m.about, Terms: m.terms})
	v.openIfDue(m, v.now)
	return done
}

func checkTerms(t *message.Terms) refusal {
	isRepo := t.Product.Value == message.Repo
	switch {
	case !t.Product.Set:
		return refuseOf(message.CauseMissingTerm, "product")
	case !t.Open.Set || t.Open.Value >= t.Close.Value:
		return refuse(message.CauseBadHours)
	case t.MinSize.Value <= 0:
		return refuseOf(message.CauseMustBePositive, "min_size")
	case t.Lot.Value <= 0:
		return refuseOf(message.CauseMustBePositive, "lot")
	case t.Tick.Value <= 0:
		return refuseOf(message.CauseMustBePositive, "tick")
	case isRepo && t.GCMinSize.Value <= 0:
		return refuseOf(message.CauseMustBePositive, "gc_min_size")
	case isRepo && t.GCLot.Value <= 0:
		return refuseOf(message.CauseMustBePositive, "gc_lot")
	case !isRepo && !t.SettlementDays.Set:
		return refuseOf(message.CauseMissingTerm, "settlement_days")
	case !bandsRise(t.StandardBands):
		return refuseOf(message.CauseBadBands, "standard_bands")
	case !bandsRise(t.ItalianBands):
		return refuseOf(message.CauseBadBands, "italian_bands")
	}
	return done
}

func bandsRise(bands []message.Band) bool {
	for i, band := range bands {
		if band.Securities == 0 || i > 0 && band.UpTo <= bands[i-1].UpTo {
			return false
		}
	}
	return true
}

func (v *Venue) indexMarket(m *market) {
	v.names.markets[m.about.Market] = m
	m.name = m.about.Market
	m.isRepo = m.terms.Product.Value == message.Repo
	m.bilateral = m.about.Clearing == message.Bilateral
	m.calendar = v.names.calendars[m.about.Calendar]
	m.currency, _ = finance.LookupCurrency(string(m.about.Currency))
	m.credit = marketCredit{&v.credit, risk.Cover{Market: marketScope(m), Currency: currencyScope(m.about.Currency)}}

	rules := book.Rules{Ranking: book.ByPrice, Hidden: book.HiddenPriority(m.terms.HiddenPriority.Value)}
	if m.isRepo {
		rules.Ranking = book.ByRate
	}
	if m.bilateral {
		rules.Credit, rules.CreditExcusesCross = &m.credit, m.isRepo
	}
	m.specific, m.gc = rules, rules
	m.specific.Minimum, m.specific.Lot = m.terms.MinSize.Value, m.terms.Lot.Value
	m.gc.Minimum, m.gc.Lot = m.terms.GCMinSize.Value, m.terms.GCLot.Value
}

func (v *Venue) market(name message.Market) (*market, refusal) {
	if m := v.names.markets[name]; m != nil {
		return m, done
	}
	return nil, refuseOf(message.CauseUnknownMarket, name)
}

func (v *Venue) marketsNamed(names []message.Market) (markets []*market, r refusal) {
	for _, name := range names {
		m, r := v.market(name)
		if refused(r) {
			return nil, r
		}
		markets = append(markets, m)
	}
	return markets, done
}

// quoted puts a level in the field that the market is quoted in.
func (m *market) quoted(level unit.Level) message.Quoted {
	if m.isRepo {
		return message.AtRate(unit.Rate(level))
	}
	return message.AtPrice(unit.Price(level))
}

// marketSet holds the markets that something is listed in.
type marketSet []uint64

func (s marketSet) has(m *market) bool {
	return int(m.id/64) < len(s) && s[m.id/64]&(1<<(m.id%64)) != 0
}

func (s *marketSet) add(markets ...*market) {
	for _, m := range markets {
		for int(m.id/64) >= len(*s) {
			*s = append(*s, 0)
		}
		(*s)[m.id/64] |= 1 << (m.id % 64)
	}
}
