package report

import (
	"crypto/sha256"
	"encoding/base32"
	"fmt"
	"slices"
	"strings"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var recordColumns = slices.Concat(
	columns(words, "time"), columns(literal, "seq", "index"), columns(words, "event", "participant", "trader", "algorithm"),
	columns(literal, "order", "id"), columns(words, "date_of_receipt"), bookColumns,
	columns(words, "spread", "order_type", "order_class", "validity", "valid_until", "priority_time", "side", "order_status"),
	columns(exact, "limit_price", "transaction_price"), columns(words, "price_notation", "currency"),
	columns(literal, "initial_quantity", "remaining_quantity", "displayed_quantity", "traded_quantity", "cancelled_quantity"),
	columns(literal, "minimum_acceptable_quantity", "minimum_executable_size", "passive_only"), columns(words, "passive_or_aggressive"),
	columns(literal, "self_execution_prevention", "linked_order", "trade"), columns(words, "reason", "non_executing_broker"),
	columns(words, "lei", "non_executing_broker_lei", "mic", "basket_isin", "order_book"),
)

// instant has all nine places, so that times sort as text.
func instant(t unit.Time) string {
	const padded = "2006-01-02T15:04:05.000000000Z"
	short := strings.TrimSuffix(t.String(), "Z")
	return short + padded[len(short):]
}

func (r *records) setEvent(event string) {
	r.out.set("time", instant(r.stamp.Time))
	r.out.set("seq", text(r.stamp.Seq))
	r.out.set("index", text(r.stamp.Index))
	r.out.set("event", event)
}

// setBook also gives the book a code of the 20 characters that RTS 24 allows, which is the same in every report.
func (r *records) setBook(b message.Book, m *market) {
	r.out.setBook(&b, m)
	if b.Start != 0 {
		b.Tenor = "" // the same dates have another name tomorrow
	}
	if b != r.lastBook {
		hash := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %d %d %q %d %d %t %d %d %d %q",
			b.Market, b.ISIN, b.Basket, b.Start, b.End, b.Tenor, b.Contract, b.Haircut, b.OpenEnded, b.RateIndex, b.ExtendDays, b.Spread, b.Against))
		r.lastBook, r.bookCode = b, base32.StdEncoding.EncodeToString(hash[:])[:20]
	}
	r.out.set("order_book", r.bookCode)
}

func (r *records) setOrder(o *record) {
	out, m := r.out, r.known.markets[o.Market]
	r.setBook(o.Book, m)
	r.setOwner(o)
	r.setQuantities(o)
	out.set("order", unlessZero(o.Order))
	out.set("date_of_receipt", text(o.received.Date()))
	out.set("spread", unlessZero(o.Spread))
	out.set("order_class", "LMTO")
	out.set("side", sideCodes[o.Side])
	r.setLimit(o.Quoted)
	out.set("currency", text(m.Currency))
	out.set("validity", validity(o))
	if o.expires != 0 {
		out.set("valid_until", instant(o.expires))
	}
	if o.inPackage {
		out.set("linked_order", text(o.Order))
	}
	if o.Via == message.ViaOrderBook {
		out.set("order_type", text(o.Kind))
		out.set("passive_only", text(o.Kind == message.Store))
		out.set("self_execution_prevention", text(r.known.firms[o.Participant].SelfMatch != message.AllowSelfMatch))
		return
	}
	out.set("order_type", text(o.Via))
	if o.Order < firstCode {
		out.set("order_status", "FIRM")
	}
}

func (r *records) setLimit(q message.Quoted) {
	r.out.set("limit_price", text(q.Level()))
	if q.Price.Set {
		r.out.set("price_notation", "PERC")
	} else {
		r.out.set("price_notation", "YIEL")
	}
}

func (r *records) setQuantities(o *record) {
	out := r.out
	out.set("initial_quantity", text(o.Quantity))
	out.set("remaining_quantity", text(o.open))
	out.set("minimum_executable_size", unlessZero(o.MinPart))
	if o.AllOrNothing || o.Kind == message.FillOrKill {
		out.set("minimum_acceptable_quantity", text(o.Quantity))
	}
	if o.Kind == message.Store || o.Kind == message.FillAndStore {
		out.set("displayed_quantity", text(o.shown))
		out.set("priority_time", instant(o.priority))
	} else {
		out.set("displayed_quantity", "0")
	}
}

// setOwner keeps a broker's own labels from the firm, and the firm's from the broker.
func (r *records) setOwner(o *record) {
	out, author := r.out, o.Participant
	out.set("participant", string(o.Participant))
	out.set("non_executing_broker", string(o.broker))
	if o.broker == "" || r.scope.covers(o.broker) {
		out.set("id", unlessZero(o.ID))
	}
	if o.byBroker {
		author = o.broker
	}
	if r.scope.covers(author) {
		out.set("trader", string(o.Trader))
		out.set("algorithm", string(o.Algorithm))
	}
}

var sideCodes = map[message.Side]string{message.Bid: "BUYI", message.Offer: "SELL"}

func validity(o *record) string {
	switch {
	case o.expires != 0:
		return "GTTV"
	case o.Kind == message.FillAndKill:
		return "IOCV"
	case o.Kind == message.FillOrKill:
		return "FOKV"
	}
	return "DAVY"
}
