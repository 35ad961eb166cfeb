package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// keptDays is how long a trade is remembered after its end or the last step of its
// review. The venue lets a review lapse after seven.
const keptDays = 9

// clearing lists what outside systems must be told, in the order that it arose.
// An instruction is never taken back: a later one changes or cancels it.
type clearing struct {
	known  *directory
	scope  Scope
	stamp  message.Stamp
	swept  unit.Date
	trades map[message.TradeNumber]*instructed
	rows   []row
}

type instructed struct {
	match    *message.Match
	holdings []row // the latest instruction for each
	held     bool  // until it is released for novation
	waiting  []row
	lastDay  unit.Date // zero until it is confirmed with an end
	reviewed unit.Date
}

// Clearing returns the instructions for clearing houses, triparty agents, HQLAx and settlement.
func Clearing(scope Scope) *Report {
	c := &clearing{known: newDirectory(), scope: scope, trades: map[message.TradeNumber]*instructed{}}
	return &Report{c.known, scope, c}
}

func (c *clearing) observe(stamp message.Stamp, event message.Event) {
	c.stamp = stamp
	c.sweep(stamp.Time.Date())
	switch e := event.(type) {
	case *message.Match:
		if c.scope.coversTrade(e.Market, e.Parties) {
			c.trades[e.Trade] = &instructed{match: e}
		}
	case *message.ClearingStatus:
		c.with(e.Trade, func(t *instructed) { c.setStatus(t, e.Status) })
	case *message.Confirmation:
		c.with(e.Trade, func(t *instructed) { c.confirm(t, e) })
	case *message.TradeChanged:
		c.with(e.Trade, func(t *instructed) { c.change(t, e) })
	case *message.InterestDue:
		c.with(e.Trade, func(t *instructed) { c.payInterest(t, e) })
	case *message.Review:
		c.with(e.Trade, func(t *instructed) { t.reviewed = c.swept })
	case *message.Void:
		c.with(e.Trade, func(t *instructed) { c.cancel(t, e) })
	case *message.CashAdjusted:
		if c.scope.coversTrade(e.Market, e.Parties) {
			r := c.about(e.Trade, e.Parties, e.Market, c.known.markets[e.Market].onlyTriparty())
			c.issue(e.Market, amended(r, row{"action": "adjust_cash", "payment": text(-e.Amount), "reason": text(e.Note)}))
		}
	}
}

func (c *clearing) sweep(today unit.Date) {
	if today != c.swept {
		c.swept = today
		maps.DeleteFunc(c.trades, func(_ message.TradeNumber, t *instructed) bool {
			return t.lastDay != 0 && max(t.lastDay, t.reviewed)+keptDays < today
		})
	}
}

func (c *clearing) with(number message.TradeNumber, act func(*instructed)) {
	if t := c.trades[number]; t != nil {
		act(t)
	}
}

func amended(r, changes row) row {
	r = maps.Clone(r)
	maps.Copy(r, changes)
	return r
}

// about gives the cells that every instruction on a trade has.
func (c *clearing) about(trade message.TradeNumber, parties message.Parties, in message.Market, triparty bool) row {
	m := c.known.markets[in]
	parties = c.scope.shown(m, parties)
	r := amended(m.route(triparty), row{
		"trade": text(trade), "market": text(in), "buyer": text(parties.Buyer), "seller": text(parties.Seller), "currency": text(m.Currency),
	})
	if m.Clearing != message.Bilateral {
		r["buyer_clears_through"], r["seller_clears_through"] = text(c.known.firms[parties.Buyer].ClearsThrough), text(c.known.firms[parties.Seller].ClearsThrough)
	}
	return r
}

func (c *clearing) confirm(t *instructed, e *message.Confirmation) {
	r := amended(c.about(e.Trade, e.Parties, e.Market, e.Basket != ""), row{
		"action": "new", "uti": text(e.UTI), "contract": text(e.Contract), "isin": text(e.ISIN), "basket": text(e.Basket), "against": text(e.Against),
		"nominal": text(e.Nominal), "start": text(cmp.Or(e.Start, e.SettlementDate)), "end": unlessZero(e.End),
		"rate": ifSet(e.Rate), "rate_index": unlessZero(e.RateIndex), "price": ifSet(e.Price), "haircut": unlessZero(e.Haircut),
		"cash": cmp.Or(ifSet(e.StartCash), ifSet(e.Cash), ifSet(e.LoanValue)), "end_cash": ifSet(e.EndCash), "interest": ifSet(e.LoanFee),
		"interest_payments": paymentsCell(e.Payments), "reverses": unlessZero(t.match.Reverses),
	})
	if c.known.markets[e.Market].tradesBonds() {
		r["contract"] = "outright"
	}
	t.holdings, t.lastDay = append(t.holdings, r), cmp.Or(e.End, e.SettlementDate)
	c.instruct(t, r)
}

// change restates each holding. Sums for the whole trade go with the first.
func (c *clearing) change(t *instructed, e *message.TradeChanged) {
	terms := amended(t.holdings[0], row{
		"action": "change", "reason": text(e.Reason), "effective": text(e.Effective), "end": unlessZero(e.End), "rate": ifSet(e.Rate), "price": ifSet(e.Price),
		"nominal": text(e.Quantity), "cash": text(e.Cash), "end_cash": "", "interest": "", "interest_payments": "",
	})
	holdings := []row{terms}
	if len(e.Securities) != 0 {
		holdings = nil
	}
	for _, h := range e.Securities {
		r := amended(terms, row{"isin": text(h.ISIN), "nominal": text(h.Nominal), "cash": text(h.Cash)})
		if i := slices.IndexFunc(t.holdings, func(was row) bool { return was["isin"] == r["isin"] }); i >= 0 {
			r["uti"] = t.holdings[i]["uti"]
		}
		holdings = append(holdings, r)
	}
	t.holdings, t.lastDay = holdings, cmp.Or(e.End, t.lastDay)
	c.instruct(t, amended(holdings[0], row{
		"payment": unlessZero(e.Payment), "interest": ifSet(e.EndInterest), "end_cash": ifSet(e.EndCash), "interest_payments": paymentsCell(e.Payments),
	}))
	c.instruct(t, holdings[1:]...)
}

func (c *clearing) payInterest(t *instructed, e *message.InterestDue) {
	if len(t.holdings) != 0 {
		c.instruct(t, amended(t.holdings[0], row{
			"action": "interest", "reason": "", "effective": text(e.To), "interest": text(e.Interest), "end_cash": ifSet(e.EndCash),
		}))
	}
}

// cancel tells nobody who has not heard of the trade.
func (c *clearing) cancel(t *instructed, e *message.Void) {
	for _, r := range t.holdings {
		c.instruct(t, amended(r, row{"action": "cancel", "reason": text(e.Reason), "effective": ""}))
	}
	delete(c.trades, e.Trade)
}

func (c *clearing) setStatus(t *instructed, status message.Status) {
	t.held = status == message.StatusAwaitingNovation
	waiting := t.waiting
	t.waiting = nil
	c.instruct(t, waiting...)
}

func (c *clearing) instruct(t *instructed, rows ...row) {
	if t.held {
		t.waiting = append(t.waiting, rows...)
		return
	}
	for _, r := range rows {
		c.issue(t.match.Market, r)
	}
}

func (c *clearing) issue(in message.Market, r row) {
	if c.scope.Period.has(c.known.today(in)) {
		c.rows = append(c.rows, amended(r, row{"time": text(c.stamp.Time), "seq": text(c.stamp.Seq), "index": text(c.stamp.Index)}))
	}
}

var clearingColumns = slices.Concat(
	columns(words, "time"), columns(literal, "seq", "index"), columns(words, "route", "ccp", "action"), columns(literal, "trade"),
	columns(words, "uti", "market", "buyer", "seller", "buyer_clears_through", "seller_clears_through", "contract", "isin", "basket", "against"),
	columns(literal, "nominal"), columns(words, "currency", "start", "end", "effective", "rate_index"),
	columns(exact, "rate", "price", "haircut", "cash", "end_cash", "interest", "payment"),
	columns(words, "interest_payments"), columns(literal, "reverses"), columns(words, "reason"),
)

func (c *clearing) table() (*Table, error) {
	return &Table{columns: clearingColumns, rows: c.rows}, nil
}
