package report

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// dealers measures quoting and trading in bond markets.
//
// A dealer's quote is added to its figures whenever it changes, for the time that
// it stood. Orders end at the close, so that time is always within one day.
type dealers struct {
	known   *directory
	scope   Scope
	byMonth bool
	orders  liveOrders
	desks   map[deskName]*desk
	opened  map[message.Market]unit.Time // of those that are open

	hours     map[marketPeriod]time.Duration
	figures   map[figuresName]*figures
	trades    map[message.TradeNumber]*fill               // in the period
	reversals map[message.TradeNumber]message.TradeNumber // the trade that each opposite undoes
}

// deskName is a dealer in one security.
type deskName struct {
	market message.Market
	isin   message.ISIN
	firm   message.Participant
}

type desk struct {
	orders map[message.ID]order
	since  unit.Time
}

type marketPeriod struct {
	market message.Market
	from   unit.Date
}

type figuresName struct {
	deskName
	from unit.Date
}

type figures struct {
	quoted                     time.Duration
	spread, bidSize, offerSize decimal.Decimal // each multiplied by the time that it stood
	bought, sold, maker, taker turnover
}

type turnover struct{ trades, volume decimal.Decimal }

// fill is what a trade added to the figures, so that it can be taken off again.
type fill struct {
	quantity unit.Nominal
	counted  []*turnover
	stands   bool
}

// Dealers returns each bond dealer's statistics by market, security and day, or month.
func Dealers(scope Scope, byMonth bool) *Report {
	d := &dealers{
		known: newDirectory(), scope: scope, byMonth: byMonth, orders: liveOrders{}, desks: map[deskName]*desk{}, opened: map[message.Market]unit.Time{},
		hours: map[marketPeriod]time.Duration{}, figures: map[figuresName]*figures{}, trades: map[message.TradeNumber]*fill{},
		reversals: map[message.TradeNumber]message.TradeNumber{},
	}
	return &Report{d.known, scope, d}
}

func (d *dealers) observe(stamp message.Stamp, event message.Event) {
	switch e := event.(type) {
	case *message.MarketPhase:
		d.catchUp(e.Market)
		if delete(d.opened, e.Market); e.Phase == message.PhaseOpen && d.known.markets[e.Market].tradesBonds() {
			d.opened[e.Market] = stamp.Time
		}
	case *message.Match:
		d.countMatch(e)
	case *message.Void:
		d.trades[e.Trade].setStanding(false)
		delete(d.trades, e.Trade)
		d.trades[d.reversals[e.Trade]].setStanding(true) // without its opposite, a trade stands again
	case *message.Reversed:
		d.trades[e.Trade].setStanding(false)
		d.reversals[e.Opposite] = e.Trade
	}
	d.orders.observe(event, d.requote)
}

// rowDate returns the date that names an instant's row, if it is in the period.
func (d *dealers) rowDate(in message.Market, at unit.Time) (from unit.Date, wanted bool) {
	date := d.known.markets[in].dateAt(at)
	if d.byMonth {
		return monthOf(date).from, d.scope.Period.has(date)
	}
	return date, d.scope.Period.has(date)
}

// catchUp brings an open market's hours and quotes up to now.
func (d *dealers) catchUp(in message.Market) {
	since, open := d.opened[in]
	if !open {
		return
	}
	for name, k := range d.desks {
		if name.market == in {
			d.countQuote(name, k)
		}
	}
	if from, wanted := d.rowDate(in, since); wanted {
		d.hours[marketPeriod{in, from}] += time.Duration(d.known.now - since)
	}
	d.opened[in] = d.known.now
}

// figuresAt returns figures that are thrown away if they are out of scope.
func (d *dealers) figuresAt(name deskName, at unit.Time) *figures {
	from, wanted := d.rowDate(name.market, at)
	f := d.figures[figuresName{name, from}]
	if f == nil || !wanted {
		if f = new(figures); wanted && d.scope.covers(name.firm) {
			d.figures[figuresName{name, from}] = f
		}
	}
	return f
}

func (d *dealers) requote(changed orderName, _, o order) {
	if o.Spread != 0 || !d.known.markets[o.Market].tradesBonds() {
		return
	}
	name := deskName{o.Market, o.ISIN, changed.firm}
	k := d.desks[name]
	if k == nil {
		k = &desk{map[message.ID]order{}, d.known.now}
		d.desks[name] = k
	}
	d.countQuote(name, k)
	if k.orders[changed.id] = o; o.open == 0 {
		delete(k.orders, changed.id)
	}
	if len(k.orders) == 0 {
		delete(d.desks, name)
	}
}

// countQuote brings a desk's figures up to now.
func (d *dealers) countQuote(name deskName, k *desk) {
	opened, open := d.opened[name.market]
	from := max(k.since, opened)
	if k.since = d.known.now; !open || from == k.since {
		return
	}
	f, quote := d.figuresAt(name, from), twoWay{}
	for _, o := range k.orders {
		quote.include(o)
	}
	if quote.complete() {
		stood := decimal.NewFromInt(int64(k.since - from))
		f.quoted += time.Duration(k.since - from)
		f.spread = f.spread.Add(decimal.New(int64(quote.width()), -scalePlaces).Mul(stood))
		f.bidSize = f.bidSize.Add(decimal.NewFromInt(int64(quote.bid.size)).Mul(stood))
		f.offerSize = f.offerSize.Add(decimal.NewFromInt(int64(quote.offer.size)).Mul(stood))
	}
}

func (d *dealers) countMatch(e *message.Match) {
	if _, wanted := d.rowDate(e.Market, d.known.now); !wanted || !d.known.markets[e.Market].tradesBonds() || e.Via == message.ViaReversal {
		return
	}
	made := &fill{quantity: e.Quantity}
	for _, s := range sidesOf(e) {
		f := d.figuresAt(deskName{e.Market, e.ISIN, s.firm}, d.known.now)
		direction, role := &f.bought, &f.maker
		if s.side == message.Offer {
			direction = &f.sold
		}
		if s.side == e.Aggressor {
			role = &f.taker
		}
		if made.counted = append(made.counted, direction); e.Aggressor != 0 {
			made.counted = append(made.counted, role)
		}
	}
	made.setStanding(true)
	d.trades[e.Trade] = made
}

// setStanding adds a trade in or takes it off. f is nil for one that does not count.
func (f *fill) setStanding(stands bool) {
	if f == nil || f.stands == stands {
		return
	}
	times := int64(-1)
	if f.stands = stands; stands {
		times = 1
	}
	for _, t := range f.counted {
		t.trades, t.volume = t.trades.Add(decimal.NewFromInt(times)), t.volume.Add(decimal.NewFromInt(times*int64(f.quantity)))
	}
}

var dealerColumns = slices.Concat(
	columns(words, "period", "market", "isin", "participant"), columns(literal, "open_seconds", "quoted_seconds"),
	columns(exact, "quoted_percent", "spread"), columns(literal, "bid_size", "offer_size",
		"bought_trades", "bought_volume", "sold_trades", "sold_volume", "maker_trades", "maker_volume", "taker_trades", "taker_volume"),
)

func (d *dealers) table() (*Table, error) {
	for in := range d.opened {
		d.catchUp(in)
	}
	names := slices.SortedFunc(maps.Keys(d.figures), func(a, b figuresName) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.market, b.market), cmp.Compare(a.isin, b.isin), cmp.Compare(a.firm, b.firm))
	})
	t := newTable(dealerColumns)
	for _, name := range names {
		r := d.figures[name].row(d.hours[marketPeriod{name.market, name.from}])
		r["period"], r["market"], r["isin"], r["participant"] = text(name.from), text(name.market), text(name.isin), text(name.firm)
		if d.byMonth {
			r["period"] = monthName(name.from)
		}
		t.add(r)
	}
	return t, nil
}

func (f *figures) row(open time.Duration) row {
	r := row{"open_seconds": text(int64(open / time.Second)), "quoted_seconds": text(int64(f.quoted / time.Second)), "quoted_percent": "0.00"}
	if quoted := decimal.NewFromInt(int64(f.quoted)); f.quoted != 0 {
		r["quoted_percent"] = quoted.Shift(2).DivRound(decimal.NewFromInt(int64(open)), 2).StringFixed(2)
		r["spread"] = f.spread.DivRound(quoted, 6).StringFixed(6)
		r["bid_size"], r["offer_size"] = text(f.bidSize.DivRound(quoted, 0)), text(f.offerSize.DivRound(quoted, 0))
	}
	for name, t := range map[string]turnover{"bought": f.bought, "sold": f.sold, "maker": f.maker, "taker": f.taker} {
		r[name+"_trades"], r[name+"_volume"] = text(t.trades), text(t.volume)
	}
	return r
}
