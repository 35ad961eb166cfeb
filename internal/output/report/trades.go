package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tenor/tenor/message"
)

// blotter lists trades, with what has since become of each.
type blotter struct {
	*ledger
	out     *Table
	written uint64 // rows
}

// Trades returns each trade that was made in the period, on its latest terms.
func Trades(scope Scope) *Report {
	b := &shelvingBlotter{blotter: blotter{out: newTable(tradeColumns)}, shelved: map[message.TradeNumber]shelved{}}
	b.out.hasRevisions = true
	b.ledger = newLedger(scope, b.write)
	return &Report{b.known, scope, b}
}

func (b *blotter) table() (*Table, error) {
	b.end()
	return b.out, nil
}

func byNumber(t *trade) rank { return make(rank, 0, 16).then(uint64(t.Trade)) }

var bookColumns = slices.Concat(
	columns(words, "market", "contract", "isin", "basket", "against", "tenor", "start", "end"),
	columns(literal, "open_ended", "extend_days"), columns(words, "rate_index"), columns(exact, "haircut"),
)

func (t *Table) setBook(b *message.Book, m *market) {
	t.set("market", string(b.Market))
	t.set("contract", text(b.Contract))
	t.set("isin", string(b.ISIN))
	t.set("basket", string(b.Basket))
	t.set("against", string(b.Against))
	t.set("tenor", text(b.Tenor))
	t.set("start", unlessZero(b.Start))
	t.set("end", unlessZero(b.End))
	t.set("open_ended", unlessZero(b.OpenEnded))
	t.set("extend_days", unlessZero(b.ExtendDays))
	t.set("rate_index", unlessZero(b.RateIndex))
	t.set("haircut", unlessZero(b.Haircut))
	if m.tradesBonds() {
		t.set("contract", "outright")
	}
}

var tradeColumns = slices.Concat(
	columns(literal, "trade"), columns(words, "time", "status", "buyer", "seller"), bookColumns,
	columns(exact, "rate", "price"), columns(literal, "quantity"), columns(words, "currency"), columns(exact, "cash", "end_cash", "loan_fee"),
	columns(literal, "changes"), columns(words, "reason"), columns(exact, "matched_level"), columns(literal, "matched_quantity"),
	columns(words, "via", "aggressor", "broker"), columns(literal, "bid_id", "offer_id", "package", "reverses", "reversed_by"),
	columns(words, "clearing", "clearing_status", "seller_clearing"),
)

func (b *blotter) write(t *trade) {
	if !b.scope.Period.has(t.date) {
		return
	}
	out := b.out
	b.setParties(t)
	out.setBook(&t.Book, t.market)
	if t.ISIN != "" && t.isConfirmed() {
		out.set("isin", joined(t.holdings(), func(h holding) string { return string(h.isin) }))
	}
	b.setTerms(t)
	out.set("time", text(t.matchedAt))
	out.set("status", t.status())
	out.set("reason", cmp.Or(t.undoneFor, t.changedFor))
	out.set("via", text(t.Via))
	out.set("aggressor", unlessZero(t.Aggressor))
	out.set("broker", string(t.Broker))
	out.set("package", unlessZero(t.Package))
	out.set("reversed_by", unlessZero(t.opposite))
	out.set("clearing_status", unlessZero(t.clearing))
	if b.scope.covers(t.Buyer) {
		out.set("bid_id", unlessZero(t.BidID))
	}
	if b.scope.covers(t.Seller) {
		out.set("offer_id", unlessZero(t.OfferID))
	}
	b.written++
	out.finish(byNumber(t).then(^b.written)) // the latest first
}

// setParties says which trade it is, and between whom.
func (b *blotter) setParties(t *trade) {
	house, sellers := b.scope.housesOf(t)
	b.out.set("trade", text(t.Trade))
	b.out.set("reverses", unlessZero(t.Reverses))
	b.out.set("buyer", string(t.shown.Buyer))
	b.out.set("seller", string(t.shown.Seller))
	b.out.set("clearing", house)
	b.out.set("seller_clearing", sellers)
}

func (b *blotter) setTerms(t *trade) {
	out := b.out
	cash, closing := sums(t.holdings())
	out.set("start", unlessZero(t.start()))
	out.set("end", unlessZero(t.terms.end))
	out.set("rate", ifSet(t.terms.Rate))
	out.set("price", ifSet(t.terms.Price))
	out.set("quantity", text(t.terms.quantity))
	out.set("currency", text(t.market.Currency))
	out.set("cash", ifSet(cash))
	if t.isLoan() {
		out.set("loan_fee", ifSet(closing))
	} else {
		out.set("end_cash", ifSet(closing))
	}
	if t.changes != 0 {
		out.set("changes", text(t.changes))
		out.set("matched_level", text(t.Level()))
		out.set("matched_quantity", text(t.Quantity))
	}
}

func joined[T any](all []T, show func(T) string) string {
	shown := make([]string, len(all))
	for i, each := range all {
		shown[i] = show(each)
	}
	return strings.Join(shown, ", ")
}

func paymentsCell(payments []message.Payment) string {
	return joined(payments, func(p message.Payment) string { return fmt.Sprint(p.Date, " ", p.Cash) })
}
