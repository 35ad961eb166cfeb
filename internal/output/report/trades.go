package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tenor/tenor/message"
)

// blotter lists trades or their confirmations, with what has since become of each.
type blotter struct {
	*ledger
	columns []column
}

// Trades returns each trade that was made in the period, on its latest terms.
func Trades(scope Scope) *Report {
	b := blotter{newLedger(scope, scope.tradeRows), tradeColumns}
	return &Report{b.known, scope, b}
}

// Confirmations returns each confirmation that was sent in the period, as it was sent.
func Confirmations(scope Scope) *Report {
	b := blotter{newLedger(scope, scope.confirmationRows), confirmationColumns}
	return &Report{b.known, scope, b}
}

func (b blotter) table() (*Table, error) { return &Table{columns: b.columns, rows: b.rows()}, nil }

var bookColumns = slices.Concat(
	columns(words, "market", "contract", "isin", "basket", "against", "tenor", "start", "end"),
	columns(literal, "open_ended", "extend_days"), columns(words, "rate_index"), columns(exact, "haircut"),
)

func bookCells(b message.Book, m *market) row {
	r := row{
		"market": text(b.Market), "contract": text(b.Contract), "isin": text(b.ISIN), "basket": text(b.Basket), "against": text(b.Against),
		"tenor": text(b.Tenor), "start": unlessZero(b.Start), "end": unlessZero(b.End), "open_ended": unlessZero(b.OpenEnded),
		"extend_days": unlessZero(b.ExtendDays), "rate_index": unlessZero(b.RateIndex), "haircut": unlessZero(b.Haircut),
	}
	if m.tradesBonds() {
		r["contract"] = "outright"
	}
	return r
}

var tradeColumns = slices.Concat(
	columns(literal, "trade"), columns(words, "time", "status", "buyer", "seller"), bookColumns,
	columns(exact, "rate", "price"), columns(literal, "quantity"), columns(words, "currency"), columns(exact, "cash", "end_cash", "loan_fee"),
	columns(literal, "changes"), columns(words, "reason"), columns(exact, "matched_level"), columns(literal, "matched_quantity"),
	columns(words, "via", "aggressor", "broker"), columns(literal, "bid_id", "offer_id", "package", "reverses", "reversed_by"),
	columns(words, "clearing", "clearing_status", "seller_clearing"),
)

func (s Scope) tradeRows(t *trade) []row {
	if !s.Period.has(t.date) {
		return nil
	}
	cash, closing := sums(t.holdings())
	r := amended(bookCells(t.Book, t.market), row{
		"trade": text(t.Trade), "time": text(t.matchedAt), "status": t.status(), "buyer": text(t.shown.Buyer), "seller": text(t.shown.Seller),
		"start": unlessZero(t.start()), "end": unlessZero(t.terms.end), "rate": ifSet(t.terms.Rate), "price": ifSet(t.terms.Price),
		"quantity": text(t.terms.quantity), "currency": text(t.market.Currency), "cash": ifSet(cash), "changes": unlessZero(t.changes), "reason": cmp.Or(t.undoneFor, t.changedFor),
		"via": text(t.Via), "aggressor": unlessZero(t.Aggressor), "broker": text(t.Broker), "package": unlessZero(t.Package),
		"reverses": unlessZero(t.Reverses), "reversed_by": unlessZero(t.opposite), "clearing_status": unlessZero(t.clearing),
	})
	r["clearing"], r["seller_clearing"] = s.housesOf(t)
	if t.isLoan() {
		r["loan_fee"] = ifSet(closing)
	} else {
		r["end_cash"] = ifSet(closing)
	}
	if t.ISIN != "" && t.isConfirmed() {
		r["isin"] = joined(t.holdings(), func(h holding) string { return text(h.isin) })
	}
	if t.changes != 0 {
		r["matched_level"], r["matched_quantity"] = text(t.Level()), text(t.Quantity)
	}
	if s.covers(t.Buyer) {
		r["bid_id"] = unlessZero(t.BidID)
	}
	if s.covers(t.Seller) {
		r["offer_id"] = unlessZero(t.OfferID)
	}
	return []row{r}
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

var confirmationColumns = slices.Concat(
	columns(literal, "trade"), columns(words, "uti", "time", "matched_at", "status", "buyer", "seller"), bookColumns,
	columns(exact, "rate", "price"), columns(literal, "nominal"), columns(words, "currency"), columns(exact, "dirty_price", "cash", "end_cash", "loan_fee"),
	columns(words, "interest_payments", "clearing"), columns(literal, "package", "reverses"), columns(words, "seller_clearing"), columns(exact, "collateral_value"),
)

func (s Scope) confirmationRows(t *trade) (rows []row) {
	for _, c := range t.confirmations {
		if !s.Period.has(t.market.dateAt(c.at)) {
			continue
		}
		status := t.status()
		if c.withdrawn {
			status = "withdrawn"
		}
		house, sellers := s.housesOf(t)
		rows = append(rows, amended(bookCells(c.Book, t.market), row{
			"trade": text(t.Trade), "uti": text(c.UTI), "time": text(c.at), "matched_at": text(c.MatchedAt), "status": status,
			"buyer": text(t.shown.Buyer), "seller": text(t.shown.Seller), "basket": text(t.Basket), "tenor": text(t.Tenor), "start": text(cmp.Or(c.Start, c.SettlementDate)),
			"rate": ifSet(c.Rate), "price": ifSet(c.Price), "nominal": text(c.Nominal), "currency": text(c.Currency), "dirty_price": unlessZero(c.DirtyPrice),
			"cash": ifSet(cmp.Or(c.StartCash, c.Cash, c.LoanValue)), "end_cash": ifSet(c.EndCash), "loan_fee": ifSet(c.LoanFee),
			"interest_payments": paymentsCell(c.Payments), "clearing": house, "package": unlessZero(c.Package), "reverses": unlessZero(t.Reverses),
			"seller_clearing": sellers, "collateral_value": unlessZero(c.CollateralValue),
		}))
	}
	return rows
}
