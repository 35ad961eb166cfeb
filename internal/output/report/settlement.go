package report

import (
	"math"
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// settlement lists what must move on each day, as the trades now stand. Where
// clearing tells of every change, this has only their outcome.
type settlement struct {
	*ledger
	out *Table
}

// movement is one security's, or one payment's, part in a leg.
type movement struct {
	date    unit.Date
	leg     string
	uti     message.UTI
	isin    message.ISIN
	nominal unit.Nominal                // that the seller delivers to the buyer; negative the other way
	cash    message.Optional[unit.Cash] // that the buyer pays the seller, once it is known
}

// Settlement returns the deliveries and payments that fall due in the period.
func Settlement(scope Scope) *Report {
	s := &settlement{out: newTable(settlementColumns)}
	s.ledger = newLedger(scope, s.write)
	return &Report{s.known, scope, s}
}

func (s *settlement) observe(stamp message.Stamp, event message.Event) {
	s.ledger.observe(stamp, event)
	e, ok := event.(*message.CashAdjusted)
	if !ok || !s.scope.coversTrade(e.Market, e.Parties) || !s.scope.Period.has(s.known.today(e.Market)) {
		return
	}
	m := s.known.markets[e.Market]
	paid := movement{date: s.known.today(e.Market), leg: "adjustment", cash: message.Some(-e.Amount)}
	s.out.setAll(paid.cells(e.Trade, m, s.scope.shown(m, e.Parties), m.onlyTriparty()))
	s.out.finish(s.out.rankBy("date").then(afterEveryTrade))
}

const afterEveryTrade = math.MaxUint64

func (s *settlement) write(t *trade) {
	if t.void || !t.isConfirmed() || t.clearing == message.StatusAwaitingNovation {
		return
	}
	for _, move := range t.movements() {
		if !s.scope.Period.has(move.date) || move.nominal == 0 && move.cash == message.Some[unit.Cash](0) {
			continue
		}
		r := move.cells(t.Trade, t.market, t.shown, t.holdings()[0].isin == "")
		if r["ccp"] != "" {
			r["ccp"], r["seller_ccp"] = s.scope.housesOf(t)
		}
		if move.nominal != 0 && move.isin == "" {
			r["basket"], r["against"] = text(t.Basket), text(t.Against)
		}
		s.out.setAll(r)
		s.out.finish(s.out.rankBy("date").then(uint64(t.Trade)))
	}
}

func (t *trade) movements() (moves []movement) {
	var held []holding
	leg := "start"
	if t.market.tradesBonds() {
		leg = "outright"
	}
	for _, c := range t.collateral {
		moves = append(moves, t.exchange(c.from, leg, held, c.holdings)...)
		held, leg = c.holdings, "change"
	}
	for _, p := range t.interest {
		moves = append(moves, movement{date: p.Date, leg: "interest", uti: held[0].uti, cash: t.paidAtClose(message.Some(p.Cash))})
	}
	if t.terms.end != 0 {
		for _, h := range held {
			moves = append(moves, movement{t.terms.end, "end", h.uti, h.isin, -h.nominal, t.paidAtClose(h.closing)})
		}
	}
	for _, c := range t.corrections {
		moves = t.corrected(moves, c)
	}
	for _, d := range t.differences { // the first delivery stays as it was made
		moves[0].nominal -= d.nominal
		moves[0].cash.Value -= d.cash.Value
	}
	return append(moves, t.differences...)
}

// corrected leaves a payment as it was made, and adds the difference on the day of its correction.
func (t *trade) corrected(moves []movement, c correction) []movement {
	i := slices.IndexFunc(moves, func(m movement) bool { return m.date == c.paid && (m.leg == "interest" || m.leg == "end") })
	if i < 0 {
		return moves
	}
	more := t.paidAtClose(message.Some(c.more))
	moves[i].cash.Value -= more.Value
	return append(moves, movement{date: c.made, leg: "adjustment", uti: moves[i].uti, cash: more})
}

// exchange nets the old collateral against the new, security by security.
func (t *trade) exchange(date unit.Date, leg string, before, after []holding) (moves []movement) {
	add := func(h holding, sign int64) {
		i := slices.IndexFunc(moves, func(m movement) bool { return m.isin == h.isin })
		if i < 0 {
			i, moves = len(moves), append(moves, movement{date, leg, h.uti, h.isin, 0, message.Some[unit.Cash](0)})
		}
		if moves[i].nominal += unit.Nominal(sign) * h.nominal; !t.isLoan() {
			moves[i].cash.Value += unit.Cash(sign) * h.cash
		}
	}
	for _, h := range before {
		add(h, -1)
	}
	for _, h := range after {
		add(h, +1)
	}
	return moves
}

// paidAtClose signs a sum: a repo's seller pays it, and a loan's buyer.
func (t *trade) paidAtClose(cash message.Optional[unit.Cash]) message.Optional[unit.Cash] {
	if !t.isLoan() {
		cash.Value = -cash.Value
	}
	return cash
}

func (move movement) cells(trade message.TradeNumber, m *market, shown message.Parties, triparty bool) row {
	r := amended(m.route(triparty), row{
		"date": text(move.date), "trade": text(trade), "uti": text(move.uti), "leg": move.leg, "market": text(m.Market), "currency": text(m.Currency),
	})
	if move.nominal != 0 {
		r["isin"], r["nominal"] = text(move.isin), text(max(move.nominal, -move.nominal))
		r["receiver"], r["deliverer"] = inOrder(shown, move.nominal > 0)
	}
	switch cash := move.cash.Value; {
	case !move.cash.Set:
		r["pending"] = "fixing"
	case cash != 0:
		r["cash"] = text(max(cash, -cash))
		r["payer"], r["payee"] = inOrder(shown, cash > 0)
	}
	return r
}

func inOrder(p message.Parties, buyerFirst bool) (first, second string) {
	if buyerFirst {
		return text(p.Buyer), text(p.Seller)
	}
	return text(p.Seller), text(p.Buyer)
}

var settlementColumns = slices.Concat(
	columns(words, "date"), columns(literal, "trade"), columns(words, "uti", "leg", "market", "route", "ccp", "deliverer", "receiver", "isin", "basket", "against"),
	columns(literal, "nominal"), columns(words, "payer", "payee", "currency"), columns(exact, "cash"), columns(words, "pending", "seller_ccp"),
)

func (s *settlement) table() (*Table, error) {
	s.end()
	return s.out, nil
}
