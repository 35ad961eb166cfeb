package venue

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/internal/zone"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

type marketID uint16

// market is one pool of orders, with one way of clearing, currency and calendar.
//
// It has no rulebook, only terms. No code asks whether a market is BrokerTec's or
// Eurex's: it asks for the term or the function that sets the two apart. Terms came
// in the command that opened the market, so a replay never reads a profile.
type market struct {
	id          marketID
	about       message.MarketName
	terms       message.Terms
	zone        zone.Zone
	noticeZones []zone.Zone // one for each of terms.Notices
	phase       message.Phase
	nextPhase   unit.Time
	halted      bool
	stopped     []instrumentID
	references  []reference
	limits      risk.Limits

	marketCache `wire:"-"`
}

// marketCache is worked out from the rest.
type marketCache struct {
	name      message.Market
	isRepo    bool
	bilateral bool
	functions uint32 // a bit for each
	calendar  *calendar
	currency  finance.Currency
	rules     book.Rules // less the sizes, which go by instrument
	credit    marketCredit
	date      unit.Date // local, until dateEnds
	dateEnds  unit.Time
}

func (v *Venue) indexMarket(m *market) {
	v.names.markets[m.about.Market] = m
	m.name = m.about.Market
	m.isRepo = m.terms.Product.Value == message.Repo
	m.bilateral = m.about.Clearing == message.Bilateral
	m.calendar = v.names.calendars[m.about.Calendar]
	m.currency, _ = finance.LookupCurrency(string(m.about.Currency))
	m.credit = marketCredit{&v.credit, risk.Cover{Market: marketScope(m), Currency: currencyScope(m.about.Currency)}}

	m.functions = 0
	for _, function := range m.terms.Functions {
		if onBook := function == message.CanOrderBook || function == message.CanSpread; !onBook || !m.terms.RFQOnly.Value {
			m.functions |= 1 << function
		}
	}
	m.rules = book.Rules{
		Ranking: book.ByPrice, Hidden: book.HiddenPriority(m.terms.HiddenPriority.Value), MayCross: !m.offers(message.CanOrderBook),
	}
	if m.isRepo {
		m.rules.Ranking = book.ByRate
	}
	if m.bilateral {
		m.rules.Credit, m.rules.CreditExcusesCross = &m.credit, m.isRepo
	}
}

func (v *Venue) market(name message.Market) (*market, refusal) {
	if m := v.names.markets[name]; m != nil {
		v.cites = m.terms.Text.Value
		return m, done
	}
	return nil, refuseOf(cause.UnknownMarket, name)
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

func (m *market) offers(function message.Function) bool { return m.functions&(1<<function) != 0 }

func (m *market) checkOffers(function message.Function) refusal {
	if m.offers(function) {
		return done
	}
	return refuseOf(cause.NoFunction, function.String())
}

func (m *market) trades(collateral message.Collateral) bool {
	return slices.Contains(m.terms.Collateral, collateral)
}

// discloses reports whether a firm learns its counterparty's name.
func (m *market) discloses() bool { return m.terms.DiscloseNames.Or(m.bilateral) }

// smallestTrade stands in for a day without trades.
func (m *market) smallestTrade() unit.Nominal {
	if m.trades(message.InSecurity) {
		return m.terms.MinSize.Value
	}
	return m.terms.GCMinSize.Value
}

func quoted(level unit.Level, byRate bool) message.Quoted {
	if byRate {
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

func (v *Venue) namesIn(set marketSet) (names []message.Market) {
	for _, m := range v.markets {
		if set.has(m) {
			names = append(names, m.name)
		}
	}
	return names
}
