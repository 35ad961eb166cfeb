package report

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/tenor/tenor/message"
)

// orderEvent is a row of the order records, which becomes an Ordr of auth.113.
type orderEvent struct {
	known *directory
	table *Table
	cells []string
}

func (e orderEvent) get(column string) string { return e.cells[e.table.placeOf(column)-1] }

func (e orderEvent) market() *market { return e.known.markets[message.Market(e.get("market"))] }

// instruments names the book's security or basket, and then a spread's reference.
func (e orderEvent) instruments() []string {
	names := []string{cmp.Or(e.get("isin"), e.get("basket"))}
	if e.get("spread") != "" {
		names = append(names, e.get("against"))
	}
	return names
}

// hasInstrument is false for a refusal that names no book, or one to which no identifier could be given.
func (e orderEvent) hasInstrument() bool {
	name := e.instruments()[0]
	_, isBasket := e.known.basketISINs[name]
	return e.market() != nil && (isBasket || message.ISIN(name).Valid())
}

func (e orderEvent) writeIdentity(x *xmlWriter, number int) {
	x.put("OrdrIdData/OrdrBookId", e.get("order_book"))
	x.put("OrdrIdData/SeqNb", text(number))
	x.put("OrdrIdData/Prty/TmStmp", e.get("priority_time"))
	x.put("OrdrIdData/TmStmp", e.get("time"))
	x.put("OrdrIdData/TradVn", e.get("mic"))
	names, path := e.instruments(), "OrdrIdData/FinInstrm/Id"
	if len(names) > 1 {
		path = "OrdrIdData/FinInstrm/StrtgyInstrms"
	}
	for _, name := range names {
		x.put(path, e.known.isin(name))
	}
	x.put("OrdrIdData/OrdrId", e.get("order"))
	x.put("OrdrIdData/DtOfRct", e.get("date_of_receipt"))
	x.put("OrdrIdData/VldtyPrd/VldtyPrdCd", e.get("validity"))
	x.put("OrdrIdData/VldtyDtTm", e.get("valid_until"))
	x.put("OrdrIdData/EvtTp/Cd", e.get("event"))
}

func (e orderEvent) writeOrder(x *xmlWriter) {
	x.put("OrdrData/SubmitgNtty", e.get("lei"))
	e.writeAuthors(x)
	x.put("OrdrData/NonExctgBrkr", e.get("non_executing_broker_lei"))
	x.put("OrdrData/OrdrClssfctn/OrdrTp", e.get("order_type"))
	x.put("OrdrData/OrdrClssfctn/OrdrTpClssfctn", e.get("order_class"))
	level, amount := e.notations()
	x.put("OrdrData/OrdrPrics/LmtPric/"+level, percentage(e.get("limit_price")))
	x.put("OrdrData/InstrData/BuySellInd", e.get("side"))
	x.put("OrdrData/InstrData/OrdrSts", e.get("order_status"))
	x.put("OrdrData/InstrData/InitlQty/"+amount, e.get("initial_quantity"))
	x.put("OrdrData/InstrData/RmngQty/"+amount, e.get("remaining_quantity"))
	x.put("OrdrData/InstrData/DispdQty/"+amount, e.get("displayed_quantity"))
	x.put("OrdrData/InstrData/MinAccptblQty/"+amount, e.get("minimum_acceptable_quantity"))
	x.put("OrdrData/InstrData/MinExctbl/Sz/"+amount, e.get("minimum_executable_size"))
	x.put("OrdrData/InstrData/PssvOnlyInd", e.get("passive_only"))
	x.put("OrdrData/InstrData/SlfExctnPrvntn", e.get("self_execution_prevention"))
	x.put("OrdrData/TxData/TxPric/Pric/"+level, percentage(e.get("transaction_price")))
	x.put("OrdrData/TxData/TraddQty/"+amount, e.get("traded_quantity"))
	x.put("OrdrData/TxData/PssvOrAggrssvInd", e.get("passive_or_aggressive"))
	x.put("OrdrData/TxData/StrtgyLkdOrdrId", e.get("linked_order"))
	x.put("OrdrData/TxData/TxId", e.get("trade"))
}

// writeAuthors has the trader decide and the algorithm execute. Either alone does both.
func (e orderEvent) writeAuthors(x *xmlWriter) {
	person, algorithm := fitted(e.get("trader"), 35), fitted(e.get("algorithm"), 50)
	if x.put("OrdrData/InvstmtDcsnPrsn/Prsn/Id", person); person == "" {
		x.put("OrdrData/InvstmtDcsnPrsn/Algo", algorithm)
	}
	if x.put("OrdrData/ExctgPrsn/Algo", algorithm); algorithm == "" {
		x.put("OrdrData/ExctgPrsn/Prsn/Id", person)
	}
}

// notations returns the elements for the event's levels and quantities.
func (e orderEvent) notations() (level, amount string) {
	m := e.market()
	level, amount = "Yld", "NmnlVal"
	if e.get("price_notation") == "PERC" {
		level = "Pctg"
	}
	if e.get("basket") != "" && m.GCInCash.Value {
		amount = "MntryVal"
	}
	return level, amount + ` Ccy="` + text(m.Currency) + `"`
}

// percentageDigits is how many ISO 20022 allows a rate or a price in per cent.
const percentageDigits = 11

func percentage(level string) string {
	if len(level) <= percentageDigits {
		return level
	}
	whole, _, _ := strings.Cut(strings.TrimPrefix(level, "-"), ".")
	return decimal.RequireFromString(level).Round(int32(percentageDigits - len(whole))).String()
}

// fitted cuts text that is too long for its element, and ends it with a hash that keeps it distinct.
func fitted(label string, most int) string {
	if utf8.RuneCountInString(label) <= most {
		return label
	}
	hash := sha256.Sum256([]byte(label))
	ending := fmt.Sprintf("~%x", hash[:4])
	return string([]rune(label)[:most-len(ending)]) + ending
}
