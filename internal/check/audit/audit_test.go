package audit

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func TestEachFaultIsNoticed(t *testing.T) {
	market := func(clearing message.Clearing) message.Event {
		return &message.MarketAdded{MarketSpec: message.MarketSpec{MarketName: message.MarketName{Market: "M", Clearing: clearing}}}
	}
	book := message.Book{Market: "M", ISIN: "X"}
	order := func(firm message.Participant, side message.Side, rate unit.Rate) message.Event {
		return &message.Accepted{Participant: firm, ID: 1, Book: book, Side: side, Quoted: message.AtRate(rate), Quantity: 5}
	}
	match := func(rate unit.Rate, quantity unit.Nominal) message.Event {
		return &message.Match{Trade: 1, Parties: message.Parties{Buyer: "A", Seller: "B"}, BidID: 1, Book: book, Quoted: message.AtRate(rate), Quantity: quantity}
	}
	limit := &message.CreditSet{SetCredit: message.SetCredit{Participant: "B", Counterparty: "A", Market: "M", Limit: message.Some[unit.Nominal](4)}}
	bid, confirmation := order("A", message.Bid, 2), &message.Confirmation{Trade: 1}
	for fault, events := range map[string][]message.Event{
		"":                          {market("CCP"), bid, order("B", message.Offer, 2), match(2, 5), confirmation},
		"quantity is not conserved": {market("CCP"), bid, match(2, 6)},
		"outside the order's limit": {market("CCP"), bid, match(1, 5)},
		"crossed":                   {market("CCP"), bid, order("B", message.Offer, 3), &message.ClockAccepted{}},
		"breaks credit":             {market(message.Bilateral), limit, bid, match(2, 5)},
		"confirmed twice":           {market("CCP"), bid, match(2, 5), confirmation, confirmation},
		"outlived the close":        {market("CCP"), bid, &message.MarketPhase{Market: "M"}},
	} {
		a := New()
		var err error
		for i := 0; i < len(events) && err == nil; i++ {
			err = a.Follow(message.Stamp{Seq: message.Seq(i + 1)}, events[i])
		}
		if fault == "" {
			assert.NoError(t, err)
		} else {
			assert.ErrorContains(t, err, fault)
		}
	}
}
