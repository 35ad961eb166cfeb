package reference

import (
	"slices"
	"strings"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference/zone"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// MarketID is the venue's number for a market, from 1.
type MarketID uint16

// Market is one pool of orders, with one way of clearing, currency and calendars.
//
// It has no rulebook, only terms. No code asks whether a market is BrokerTec's or
// Eurex's: it asks for the term or the function that sets the two apart. Terms came
// in the command that opened the market, so a replay never reads a profile.
//
//wire:shared
type Market struct {
	ID          MarketID
	About       message.MarketName
	Terms       message.Terms
	Zone        zone.Zone
	noticeZones []zone.Zone // one for each of Terms.Notices
	Phase       message.Phase
	nextPhase   unit.Time
	Halted      bool
	Retired     bool `wire:"added=2"`
	Stopped     []InstrumentID
	references  []referenceLevel
	benchmarks  []SecurityID `wire:"added=2"` // that may be references, or none if any may
	Limits      risk.Limits
	MIC         message.MIC `wire:"added=2"`

	derived `wire:"-"`
}

// derived is worked out from the rest of a market.
type derived struct {
	Revision    uint64 // by which other parts know that what they worked out is stale
	Name        message.Market
	IsRepo      bool
	Bilateral   bool
	functions   uint32            // a bit for each
	Days        *finance.Calendar // on which it settles, and counts every date
	tradingDays *finance.Calendar
	Currency    finance.Currency
	date        unit.Date // local, until dateEnds
	dateEnds    unit.Time
}

func (p *Part) indexMarket(m *Market) {
	if p.markets[m.About.Market] == nil {
		p.markets[m.About.Market] = m
		p.segments[m.About.Segment] = append(p.segments[m.About.Segment], m)
	}
	m.Revision++
	m.Name = m.About.Market
	m.IsRepo = m.Terms.Product.Value == message.Repo
	m.Bilateral = m.About.Clearing == message.Bilateral
	m.functions = functionsOf(&m.Terms)
	m.Days, m.tradingDays = p.calendars[m.SettlementCalendar()].days, p.calendars[m.About.Calendar].days
	m.Currency, _ = finance.LookupCurrency(string(m.About.Currency))
}

func functionsOf(t *message.Terms) (bits uint32) {
	for _, function := range t.Functions {
		if onBook := function == message.CanOrderBook || function == message.CanSpread; !onBook || !t.RFQOnly.Value {
			bits |= 1 << function
		}
	}
	return bits
}

// SetLimits replaces the limits that hold for every firm in a market.
func (p *Part) SetLimits(m *Market, limits risk.Limits) {
	m.Limits = limits
	p.indexMarket(m)
}

// Market returns the market with an id.
func (p *Part) Market(id MarketID) *Market { return p.Markets[id-1] }

// InSegment returns a segment's markets.
func (p *Part) InSegment(segment message.Segment) []*Market { return p.segments[segment] }

// MarketNamed returns nil if there is none.
func (p *Part) MarketNamed(name message.Market) *Market { return p.markets[name] }

// FindMarket resolves the market of the command in hand, and cites its text.
func (p *Part) FindMarket(name message.Market) (*Market, refuse.Refusal) {
	if m := p.markets[name]; m != nil {
		p.Cite(m)
		return m, refuse.None
	}
	return nil, refuse.Name(cause.UnknownMarket, name)
}

// FindMarkets is FindMarket for each of a list.
func (p *Part) FindMarkets(names []message.Market) (markets []*Market, r refuse.Refusal) {
	for _, name := range names {
		m, r := p.FindMarket(name)
		if r.Refused() {
			return nil, r
		}
		markets = append(markets, m)
	}
	return markets, refuse.None
}

// Cite has a refusal of the command in hand name the rule in a market's text.
func (p *Part) Cite(m *Market) { p.k.Cite(m.Terms.Text.Value) }

// Offers reports whether the market has a function.
func (m *Market) Offers(function message.Function) bool { return m.functions&(1<<function) != 0 }

// CheckOffers refuses a function that the market does not have.
func (m *Market) CheckOffers(function message.Function) refuse.Refusal {
	if m.Offers(function) {
		return refuse.None
	}
	return refuse.Name(cause.NoFunction, function.String())
}

func (m *Market) trades(collateral message.Collateral) bool {
	return slices.Contains(m.Terms.Collateral, collateral)
}

// Discloses reports whether a firm learns its counterparty's name.
func (m *Market) Discloses() bool { return Discloses(&m.Terms, m.Bilateral) }

// Discloses is the same for a market that is known only by its terms.
func Discloses(t *message.Terms, isBilateral bool) bool { return t.DiscloseNames.Or(isBilateral) }

// TradingDays returns the days on which the market opens.
func (m *Market) TradingDays() *finance.Calendar { return m.tradingDays }

// NoticeFor returns the notice that ends an open repo in a security, and its time
// zone. It falls back on one business day's notice, given at any time.
func (m *Market) NoticeFor(security *message.Security) (message.Notice, zone.Zone) {
	for i, notice := range m.Terms.Notices {
		if notice.Issuer.Or(security.Issuer) == security.Issuer && (!notice.USISIN || strings.HasPrefix(string(security.ISIN), "US")) {
			return notice, m.noticeZones[i]
		}
	}
	return message.Notice{Deadline: 24 * 60, Days: 1}, m.Zone
}
