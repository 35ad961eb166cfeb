package report

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/message"
)

// clearing lists what outside systems must be told, in the order that it arose.
// An instruction is never taken back: a later one changes or cancels it.
type clearing struct {
	*ledger
	stamp  message.Stamp
	issued *Table
}

// instructions are what a trade's later ones build on.
type instructions struct {
	latest    []row // for each holding
	restating bool  // the confirmations in hand replace them
	waiting   []row // until the trade is released for novation
}

// Clearing returns the instructions for clearing houses, triparty agents, HQLAx and settlement.
func Clearing(scope Scope) *Report {
	c := &clearing{ledger: newLedger(scope, noRows), issued: newTable(clearingColumns)}
	return &Report{c.known, scope, c}
}

func (c *clearing) observe(stamp message.Stamp, event message.Event) {
	c.stamp = stamp
	c.ledger.observe(stamp, event)
	if e, ok := event.(*message.CashAdjusted); ok && c.scope.coversTrade(e.Market, e.Parties) {
		r := c.cells(e.Trade, e.Parties, e.Market, c.known.markets[e.Market].onlyTriparty())
		c.issue(e.Market, amended(r, row{"action": "adjust_cash", "payment": text(-e.Amount), "reason": text(e.Note)}))
	}
	t := c.about(event)
	if t == nil {
		return
	}
	switch e := event.(type) {
	case *message.PrimaryConfirmation:
		if t.bindsUnallocated() && t.told.latest != nil { // it has new dates, and now their cash
			c.restate(t, nil, row{"end_cash": ifSet(e.EndCash), "interest_payments": paymentsCell(e.Payments)})
		}
		c.concludeUnallocated(t)
	case *message.ClearingStatus:
		c.concludeUnallocated(t)
		c.instruct(t)
	case *message.Confirmation:
		c.confirm(t, e)
	case *message.TradeChanged:
		c.change(t, e)
	case *message.InterestDue:
		c.payInterest(t, e)
	case *message.Void:
		c.cancel(t, e)
	}
}

// cells gives the cells that every instruction on a trade has.
func (c *clearing) cells(trade message.TradeNumber, parties message.Parties, in message.Market, triparty bool) row {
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

func (c *clearing) concludeUnallocated(t *trade) {
	if t.bindsUnallocated() && t.told.latest == nil {
		t.told.latest = []row{c.confirmed(t, t.primary)}
		c.instruct(t, t.told.latest...)
	}
}

// confirmed is the instruction for what a confirmation says.
func (c *clearing) confirmed(t *trade, e *message.Confirmation) row {
	r := amended(c.cells(e.Trade, e.Parties, e.Market, e.Basket != "" && t.AllocateBy == 0), row{
		"action": "new", "uti": text(e.UTI), "contract": text(e.Contract), "isin": text(e.ISIN), "basket": text(e.Basket), "against": text(e.Against),
		"nominal": text(e.Nominal), "start": text(cmp.Or(e.Start, e.SettlementDate)), "end": unlessZero(e.End),
		"rate": ifSet(e.Rate), "rate_index": unlessZero(e.RateIndex), "price": ifSet(e.Price), "haircut": unlessZero(e.Haircut),
		"cash": cmp.Or(ifSet(e.StartCash), ifSet(e.Cash), ifSet(e.LoanValue)), "end_cash": ifSet(e.EndCash), "interest": ifSet(e.LoanFee),
		"interest_payments": paymentsCell(e.Payments), "reverses": unlessZero(t.Reverses),
	})
	if c.known.markets[e.Market].tradesBonds() {
		r["contract"] = "outright"
	}
	if r["ccp"] != "" {
		r["ccp"], r["seller_ccp"] = c.scope.housesOf(t)
	}
	return r
}

func (c *clearing) confirm(t *trade, e *message.Confirmation) {
	if len(t.holdings()) == 1 {
		t.told.restating, t.told.latest = t.told.latest != nil, nil
	}
	r := c.confirmed(t, e)
	switch t.told.latest = append(t.told.latest, r); {
	case !t.told.restating:
		c.instruct(t, r)
	case t.isWhollyConfirmed():
		_, closing := sums(t.holdings())
		c.restate(t, row{"action": "change", "reason": "allocation", "effective": text(t.start())}, row{"end_cash": ifSet(closing), "interest_payments": paymentsCell(t.interest)})
	}
}

func (c *clearing) change(t *trade, e *message.TradeChanged) {
	if t.told.latest == nil {
		return
	}
	if was := t.told.latest[0]; t.isConfirmed() {
		t.told.latest = nil
		for _, h := range t.holdings() {
			t.told.latest = append(t.told.latest, amended(was, row{"uti": text(h.uti), "isin": text(h.isin), "nominal": text(h.nominal), "cash": text(h.cash)}))
		}
	}
	c.restate(t,
		row{"action": "change", "reason": text(e.Reason), "effective": text(e.Effective), "start": text(t.start()), "end": unlessZero(e.End), "rate": ifSet(e.Rate), "price": ifSet(e.Price)},
		row{"payment": unlessZero(e.Payment), "interest": ifSet(e.EndInterest), "end_cash": ifSet(e.EndCash), "interest_payments": paymentsCell(e.Payments)})
}

// restate instructs every holding again on some terms. Sums for the whole trade go with the first.
func (c *clearing) restate(t *trade, terms, whole row) {
	for i, r := range t.told.latest {
		t.told.latest[i] = amended(amended(r, terms), row{"end_cash": "", "interest": "", "interest_payments": ""})
	}
	c.instruct(t, amended(t.told.latest[0], whole))
	c.instruct(t, t.told.latest[1:]...)
}

func (c *clearing) payInterest(t *trade, e *message.InterestDue) {
	if len(t.told.latest) != 0 {
		c.instruct(t, amended(t.told.latest[0], row{
			"action": "interest", "reason": "", "effective": text(e.To), "interest": text(e.Interest), "end_cash": ifSet(e.EndCash),
			"replaces_interest": ifSet(e.Replaces),
		}))
	}
}

// cancel tells nobody who has not heard of the trade.
func (c *clearing) cancel(t *trade, e *message.Void) {
	for _, r := range t.told.latest {
		c.instruct(t, amended(r, row{"action": "cancel", "reason": text(e.Reason), "effective": ""}))
	}
	t.told = instructions{}
}

// instruct issues rows after any that wait, unless they must all wait.
func (c *clearing) instruct(t *trade, rows ...row) {
	if t.told.waiting = append(t.told.waiting, rows...); t.clearing == message.StatusAwaitingNovation {
		return
	}
	for _, r := range t.told.waiting {
		c.issue(t.Market, r)
	}
	t.told.waiting = nil
}

func (c *clearing) issue(in message.Market, r row) {
	if c.scope.Period.has(c.known.today(in)) {
		c.issued.setAll(r)
		c.issued.add(row{"time": text(c.stamp.Time), "seq": text(c.stamp.Seq), "index": text(c.stamp.Index)})
	}
}

var clearingColumns = slices.Concat(
	columns(words, "time"), columns(literal, "seq", "index"), columns(words, "route", "ccp", "action"), columns(literal, "trade"),
	columns(words, "uti", "market", "buyer", "seller", "buyer_clears_through", "seller_clears_through", "contract", "isin", "basket", "against"),
	columns(literal, "nominal"), columns(words, "currency", "start", "end", "effective", "rate_index"),
	columns(exact, "rate", "price", "haircut", "cash", "end_cash", "interest", "payment"),
	columns(words, "interest_payments"), columns(literal, "reverses"), columns(words, "reason", "seller_ccp"), columns(exact, "replaces_interest"),
)

func (c *clearing) table() (*Table, error) { return c.issued, nil }
