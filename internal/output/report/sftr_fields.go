package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func (t *trade) isFiledAsCleared() bool {
	return t.market.Clearing != message.Bilateral && !t.filed.uncleared
}

func (s *sftr) partyCells(t *trade, party side) row {
	_, other := inOrder(t.shown, party.side == message.Bid)
	r := row{"reporting_counterparty": text(party.firm), "other_counterparty": other, "counterparty_side": "GIVE", "broker": text(t.Broker)}
	if (party.side == message.Bid) != t.isLoan() { // a repo's buyer takes the collateral, and a loan's lender
		r["counterparty_side"] = "TAKE"
	}
	if t.isFiledAsCleared() {
		r["ccp"] = text(t.houseOf(party.side))
		r["clearing_member"] = text(cmp.Or(s.known.firms[party.firm].ClearsThrough, party.firm))
	}
	return r
}

var sftTypes = map[message.Contract]string{message.Classic: "REPO", message.BuySellBack: "SBSC", message.SecuritiesLending: "SLEB"}

// benchmarkCodes has those that ISO 20022 spells otherwise than the market does.
var benchmarkCodes = map[message.RateIndex]string{message.SONIA: "SONA"}

func loanCells(t *trade) row {
	r := row{
		"trade": text(t.Trade), "market": text(t.Market), "type_of_sft": sftTypes[t.Contract], "cleared": text(t.isFiledAsCleared()), "level": "TCTN",
		"execution_timestamp": t.matchedAt.UTC().Format(time.RFC3339), "value_date": text(t.start()), "maturity_date": unlessZero(t.terms.end),
		"general_collateral": "SPEC", "currency": text(t.market.Currency), "basket": text(t.Basket),
		"haircut": text(t.Haircut),
	}
	if t.isFiledAsCleared() {
		r["report_tracking_number"] = text(t.Trade)
	}
	if pool := cmp.Or(text(t.Against), text(t.Basket)); pool != "" {
		r["general_collateral"], r["collateral_basket"] = "GENE", pool
	}
	if t.Contract == message.BuySellBack { // its two prices stand for a rate and a term
		return r
	}
	if r["open_term"] = text(t.terms.end == 0); !t.isLoan() {
		r["day_count"] = dayCountCode(t.market.Currency)
	}
	if t.ExtendDays != 0 {
		r["termination_optionality"] = "ETSB"
	}
	switch rate := t.terms.Rate.Value; {
	case t.RateIndex != 0:
		r["floating_rate"], r["spread"] = cmp.Or(benchmarkCodes[t.RateIndex], text(t.RateIndex)), text(rate*basisPoints)
	case t.isLoan():
		r["lending_fee"] = text(rate)
	default:
		r["fixed_rate"] = text(rate)
	}
	return r
}

// pricePerUnit rounds to the eleven digits that the field allows a percentage.
func pricePerUnit(price unit.Price) string {
	if price == 0 {
		return ""
	}
	wholeDigits := len(text(int64(price / unit.Scale)))
	return decimal.New(int64(price), -scalePlaces).Round(int32(percentageDigits - wholeDigits)).String()
}

const basisPoints = 100 // in one per cent

func dayCountCode(code message.Currency) string {
	if currency, _ := finance.LookupCurrency(string(code)); currency.Basis() == 360 {
		return "A004"
	}
	return "A005"
}

// holdingCells has the sums of all the holdings that share the UTI.
func (s *sftr) holdingCells(t *trade, action string, h holding, shared []holding) row {
	cash, closing := sums(shared)
	r, price := row{"uti": text(h.uti)}, pricePerUnit(h.dirty)
	if t.filed.novated {
		r["report_tracking_number"] = strings.TrimSuffix(text(h.uti), novatedSuffix)
	}
	if t.Contract != message.Classic {
		r["security_price"] = price
	}
	if t.isLoan() {
		return amended(r, row{"security": text(h.isin), "quantity": text(h.nominal), "loan_value": ifSet(cash)})
	}
	r["principal_on_value_date"], r["principal_on_maturity_date"] = ifSet(cash), ifSet(closing)
	if h.isin != "" {
		r["collateral_type"], r["collateral"], r["collateral_nominal"] = "SECU", text(h.isin), text(h.nominal)
		r["collateral_maturity"] = text(s.maturities[h.isin])
	}
	if action == "NEWT" || action == "COLU" {
		r["price_per_unit"] = price
	}
	return r
}

var sftrColumns = slices.Concat(
	columns(words, "action_type", "event_date", "uti", "reporting_counterparty", "counterparty_side", "other_counterparty", "broker", "clearing_member"),
	columns(words, "report_tracking_number", "type_of_sft"), columns(literal, "cleared"),
	columns(words, "ccp", "execution_timestamp", "value_date", "maturity_date", "termination_date", "general_collateral"), columns(literal, "open_term"),
	columns(words, "termination_optionality"), columns(exact, "fixed_rate"), columns(words, "day_count", "floating_rate"),
	columns(exact, "spread", "principal_on_value_date", "principal_on_maturity_date"), columns(words, "currency", "security"),
	columns(literal, "quantity"), columns(exact, "loan_value", "lending_fee"), columns(words, "collateral_type", "collateral"),
	columns(literal, "collateral_nominal"), columns(exact, "price_per_unit", "haircut"), columns(words, "collateral_maturity", "collateral_basket", "level"),
	columns(literal, "trade"), columns(words, "market", "basket", "effective"), columns(literal, "seq", "index"), columns(exact, "security_price"),
	columns(words, "reporting_counterparty_lei", "other_counterparty_lei", "broker_lei", "clearing_member_lei", "mic"),
)
