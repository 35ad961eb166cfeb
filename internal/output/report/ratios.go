package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// ratios counts each firm's entries and trades again from the events, with the
// venue's own arithmetic.
type ratios struct {
	known       *directory
	scope       Scope
	orders      liveOrders
	offers      map[message.OrderNumber]message.Book // that are live
	days        map[unit.Date]map[tallyName]*tally
	instruments map[instrumentDay]*counts

	matchedIn message.Seq         // the last command that made a match
	replacing message.Participant // the maker of an offer that the next one replaces
}

// tallyName has a segment, or else a market.
type tallyName struct {
	firm    message.Participant
	segment message.Segment
	market  message.Market
}

// tally keeps each market's counters apart, as the venue does.
type tally struct {
	markets map[message.Market]*counts
	limits  risk.DayLimits
}

type counts struct {
	risk.Usage
	takes   risk.Usage
	minimum unit.Nominal
}

// Ratios returns each firm's order-to-trade ratios for each day on which it was active.
func Ratios(scope Scope) *Report {
	r := &ratios{
		known: newDirectory(), scope: scope, orders: liveOrders{},
		offers: map[message.OrderNumber]message.Book{}, instruments: map[instrumentDay]*counts{}, days: map[unit.Date]map[tallyName]*tally{},
	}
	return &Report{r.known, scope, r}
}

func (r *ratios) observe(stamp message.Stamp, event message.Event) {
	switch e := event.(type) {
	case *message.Accepted:
		r.count(e.Participant, e.Book, func(c *counts) { c.Enter(e.Quantity) })
	case *message.Amended:
		if stamp.Seq != r.matchedIn { // after a take, it is the venue that shrinks linked quotes
			r.count(e.Participant, r.orders[orderName{e.Participant, e.ID}].Book, func(c *counts) { c.Amend(e.Quantity) })
		}
	case *message.Cancelled:
		if e.Reason == message.EndRequested {
			r.count(e.Participant, r.orders[orderName{e.Participant, e.ID}].Book, (*counts).Cancel)
		}
	case *message.OfferMade:
		r.countOffer(e)
	case *message.OfferEnded:
		r.endOffer(e)
	case *message.Match:
		r.matchedIn = stamp.Seq
		r.countMatch(e)
	case *message.MarketPhase:
		// Limits that were raised before the close hold for the whole day.
		m := r.known.markets[e.Market]
		for name, t := range r.days[m.dateAt(stamp.Time-1)] {
			if name.segment == m.Segment {
				r.followTerms(name, t)
			}
		}
	}
	r.orders.observe(event, func(orderName, order, order) {})
}

func (r *ratios) countOffer(e *message.OfferMade) {
	r.offers[e.Order] = e.Book
	if r.replacing == e.Participant {
		r.count(e.Participant, e.Book, func(c *counts) { c.Amend(e.Quantity) })
	} else {
		r.count(e.Participant, e.Book, func(c *counts) { c.Enter(e.Quantity) })
	}
	for _, leg := range e.Package {
		r.count(e.Participant, leg.Book, func(c *counts) { c.Enter(leg.Quantity) })
	}
	r.replacing = ""
}

func (r *ratios) endOffer(e *message.OfferEnded) {
	if e.ID == 0 {
		return // not the maker's copy
	}
	switch e.Reason {
	case message.EndRequested:
		r.count(e.Participant, r.offers[e.Order], (*counts).Cancel)
	case message.EndReplaced:
		r.replacing = e.Participant
	default:
	}
	delete(r.offers, e.Order)
}

// countMatch counts a spread once, and not the opposite trade that undoes an error.
func (r *ratios) countMatch(e *message.Match) {
	if e.Via == message.ViaReversal || e.SpreadLevel.Set && e.Package != e.Trade {
		return
	}
	for _, s := range sidesOf(e) {
		r.count(s.firm, e.Book, func(c *counts) {
			if c.Trade(e.Quantity); s.takes(e) {
				c.takes.Enter(e.Quantity)
			}
		})
	}
}

// count adds to today's counters of a book's market, and to those of its instrument.
func (r *ratios) count(firm message.Participant, b message.Book, add func(*counts)) {
	if r.scope.covers(firm) && r.scope.Period.has(r.known.today(b.Market)) {
		add(r.inMarket(firm, b.Market))
		add(r.inInstrument(firm, b))
	}
}

func (r *ratios) inMarket(firm message.Participant, in message.Market) *counts {
	m, today := r.known.markets[in], r.known.today(in)
	name := tallyName{firm: firm, segment: m.Segment}
	if m.Segment == 0 {
		name.market = in
	}
	if r.days[today] == nil {
		r.days[today] = map[tallyName]*tally{}
	}
	t := r.days[today][name]
	if t == nil {
		t = &tally{markets: map[message.Market]*counts{}}
		r.days[today][name] = t
	}
	if t.markets[in] == nil {
		t.markets[in] = new(counts)
		r.followTerms(name, t)
	}
	return t.markets[in]
}

// followTerms gives a tally the limits and the minimum sizes that now hold.
func (r *ratios) followTerms(name tallyName, t *tally) {
	profile := r.known.firms[name.firm]
	t.limits = risk.DayLimits{}
	for _, m := range r.known.markets {
		if name.segment != 0 && m.Segment == name.segment {
			t.limits.Widen(members.DayLimitsOf(&m.Terms, &profile))
		}
		if used := t.markets[m.Market]; used != nil {
			used.minimum = members.SmallestTrade(&m.Terms)
		}
	}
}

var ratioColumns = slices.Concat(
	columns(words, "date", "participant", "segment", "market"), columns(literal, "entries", "trades", "entered_volume", "traded_volume"),
	columns(exact, "count_ratio", "volume_ratio", "mifid_count_ratio", "mifid_volume_ratio"),
	columns(literal, "count_ratio_limit", "volume_ratio_limit", "breach", "messages", "usage_limit", "excessive_usage"),
	columns(words, "level", "isin", "basket"), columns(literal, "mifid_orders", "mifid_order_volume", "mifid_trades", "mifid_traded_volume"),
)

func (r *ratios) table() (*Table, error) {
	t := newTable(ratioColumns)
	for _, date := range slices.Sorted(maps.Keys(r.days)) {
		names := slices.SortedFunc(maps.Keys(r.days[date]), func(a, b tallyName) int {
			return cmp.Or(cmp.Compare(a.firm, b.firm), cmp.Compare(a.segment, b.segment), cmp.Compare(a.market, b.market))
		})
		for _, name := range names {
			t.add(r.days[date][name].row(date, name))
		}
	}
	t.add(r.instrumentRows()...)
	return t, nil
}

const ratioPlaces = 4

func (t *tally) row(date unit.Date, name tallyName) row {
	var day risk.Tally
	var takes risk.Usage
	for _, used := range t.markets {
		day.Add(&used.Usage, used.minimum)
		takes.Include(&used.takes)
	}
	byCount, byVolume := day.Ratios(day.Minimum)
	r := amended(mifidCells(&day.Usage, &takes, day.Minimum), row{
		"level": "market", "date": text(date), "participant": text(name.firm), "segment": unlessZero(name.segment), "market": text(name.market),
		"entries": text(day.Entries), "trades": text(day.Trades), "entered_volume": text(day.EnteredVolume), "traded_volume": text(day.TradedVolume),
		"count_ratio": byCount.FloatString(ratioPlaces), "volume_ratio": byVolume.FloatString(ratioPlaces),
		"count_ratio_limit": unlessZero(t.limits.Ratios.Count), "volume_ratio_limit": unlessZero(t.limits.Ratios.Volume), "messages": text(day.Messages()),
	})
	if name.segment != 0 {
		r["level"] = "segment"
	}
	if t.limits.Ratios != (risk.RatioLimits{}) {
		r["breach"] = text(day.IsInBreach(t.limits))
	}
	if t.limits.Messages != 0 {
		r["usage_limit"], r["excessive_usage"] = text(t.limits.Messages), text(day.IsExcessive(t.limits))
	}
	return r
}
