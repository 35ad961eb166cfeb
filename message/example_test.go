package message_test

import (
	"fmt"
	"log"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// An offer of 50 million for a week from spot, of which 10 million shows.
func Example() {
	order := &message.Order{
		Participant: "BANK", ID: 1, Book: message.Book{Market: "DE", ISIN: "DE0001135275", Tenor: "1W"},
		Side: message.Offer, Kind: message.Store, Quoted: message.AtRate(195 * unit.Scale / 100),
		Quantity: 50_000_000, Show: message.Some[unit.Nominal](10_000_000),
	}
	fmt.Println(string(message.AppendJSON(nil, order)))

	order.Quoted = message.Quoted{}
	fmt.Println(order.Check())
	// Output:
	// {"type":"order","participant":"BANK","id":1,"market":"DE","isin":"DE0001135275","tenor":"1W","side":"offer","kind":"store","rate":"1.95","quantity":50000000,"show":10000000}
	// missing field "rate" or "price"
}

func ExampleParseCommand() {
	command, _, err := message.ParseCommand([]byte(`{"type":"amend","participant":"BANK","id":1,"rate":-0.125}`))
	if err != nil {
		log.Fatal(err)
	}
	if amend, ok := command.(*message.Amend); ok {
		fmt.Println(amend.Participant, amend.Rate.Value, amend.Quantity.Set)
	}
	// Output: BANK -0.125 false
}

func ExampleDecodeEvent() {
	data := (&message.Void{Trade: 7, Market: "DE", Reason: message.EndMatchRejected}).Append(nil)
	event, err := message.DecodeEvent(data)
	if err != nil {
		log.Fatal(err)
	}
	switch e := event.(type) {
	case *message.Void:
		fmt.Println("trade", e.Trade, "is void:", e.Reason)
	default:
		fmt.Println("something else:", e.Type())
	}
	// Output: trade 7 is void: match_rejected
}
