package report

import (
	"slices"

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
)

// instant has all nine places, so that times sort as text.
func instant(t unit.Time) string { return t.UTC().Format("2006-01-02T15:04:05.000000000Z") }

func (r *records) eventCells(event string) row {
	return row{"time": instant(r.stamp.Time), "seq": text(r.stamp.Seq), "index": text(r.stamp.Index), "event": event}
}

func (r *records) orderCells(o *record) row {
	m := r.known.markets[o.Market]
	cells := amended(bookCells(o.Book, m), row{
		"participant": text(o.Participant), "trader": text(o.Trader), "algorithm": text(o.Algorithm), "order": unlessZero(o.Order), "id": unlessZero(o.ID),
		"date_of_receipt": text(o.received.Date()), "spread": unlessZero(o.Spread), "order_type": text(o.Via), "order_class": "LMTO",
		"side": sideCodes[o.Side], "limit_price": text(o.Level()), "price_notation": "YIEL", "currency": text(m.Currency),
		"initial_quantity": text(o.Quantity), "remaining_quantity": text(o.open), "displayed_quantity": "0",
		"minimum_executable_size": unlessZero(o.MinPart), "validity": validity(o),
	})
	if o.broker != "" {
		r.addBroker(cells, o)
	}
	if o.Price.Set {
		cells["price_notation"] = "PERC"
	}
	if o.AllOrNothing || o.Kind == message.FillOrKill {
		cells["minimum_acceptable_quantity"] = text(o.Quantity)
	}
	if o.Kind == message.Store || o.Kind == message.FillAndStore {
		cells["displayed_quantity"], cells["priority_time"] = text(o.shown), instant(o.priority)
	}
	if o.expires != 0 {
		cells["valid_until"] = instant(o.expires)
	}
	if o.inPackage {
		cells["linked_order"] = text(o.Order)
	}
	if o.Via == message.ViaOrderBook {
		cells["order_type"], cells["passive_only"] = text(o.Kind), text(o.Kind == message.Store)
		cells["self_execution_prevention"] = text(r.known.firms[o.Participant].SelfMatch != message.AllowSelfMatch)
	} else if o.Order < firstCode {
		cells["order_status"] = "FIRM"
	}
	return cells
}

// addBroker keeps the broker's own labels from the firm, and the firm's from the broker.
func (r *records) addBroker(cells row, o *record) {
	if cells["non_executing_broker"] = text(o.broker); !r.scope.covers(o.broker) {
		cells["id"] = ""
	}
	if o.byBroker && !r.scope.covers(o.broker) || !o.byBroker && !r.scope.covers(o.Participant) {
		cells["trader"], cells["algorithm"] = "", ""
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
