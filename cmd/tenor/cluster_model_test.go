//go:build unix

package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/anishathalye/porcupine"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	sharedIDs                 = 8
	lowestPrice, highestPrice = 100, 103
	million                   = 1_000_000
)

// request is a command on one book. Sizes are in millions.
type request struct {
	verb            string
	id, price, size int
	side            message.Side
}

func randomRequest() request {
	verbs := []string{"order", "order", "order", "amend", "amend", "cancel", "depth"}
	return request{
		verb: verbs[rand.N(len(verbs))], id: 1 + rand.N(sharedIDs), size: 1 + rand.N(4),
		price: lowestPrice + rand.N(highestPrice-lowestPrice+1), side: []message.Side{message.Bid, message.Offer}[rand.N(2)],
	}
}

func (r request) command() message.Command {
	firm, id := []message.Participant{"A", "B"}[r.id%2], message.ID(r.id)
	book, price, size := message.Book{Market: "M", ISIN: "DE0001135275"}, message.AtPrice(unit.Price(r.price)*unit.Scale), unit.Nominal(r.size*million)
	switch r.verb {
	case "order":
		return &message.Order{Participant: firm, ID: id, Book: book, Side: r.side, Kind: message.FillAndStore, Quoted: price, Quantity: size}
	case "amend":
		return &message.Amend{Participant: firm, ID: id, Quoted: price, Quantity: message.Some(size)}
	case "cancel":
		return &message.Cancel{Participant: firm, ID: id}
	}
	return &message.GetDepth{Book: book}
}

// answerOf writes a venue's events as the model writes its own.
func answerOf(events []client.Event) (answer string) {
	for _, e := range events {
		switch e := e.Event.(type) {
		case *message.Accepted:
			answer += fmt.Sprintf("accepted as %d;", e.Order)
		case *message.Amended:
			answer += fmt.Sprintf("%d amended to %d;", e.Order, e.Quantity/million)
		case *message.Cancelled:
			answer += fmt.Sprintf("%d cancelled with %d;", e.Order, e.Quantity/million)
		case *message.Match:
			answer += fmt.Sprintf("%d buys %d from %d at %d;", e.BidID, e.Quantity/million, e.OfferID, e.Price.Value/unit.Scale)
		case *message.Rejected:
			answer += fmt.Sprint(e.Reason)
		case *message.Depth:
			for i, levels := range [][]message.DepthLevel{e.Bids, e.Offers} {
				for _, l := range levels {
					answer += fmt.Sprintf("%s %d at %d;", []message.Side{message.Bid, message.Offer}[i], l.Shown.Low/million, l.Level/unit.Scale)
				}
			}
		}
	}
	return answer
}

// modelBook is one price-time book, written from docs/trading.md.
type modelBook struct {
	orders   [sharedIDs + 1]modelOrder // by id; live while open is above zero
	accepted int
}

type modelOrder struct {
	side                               message.Side
	number, place, price, open, filled int
}

var bookModel = porcupine.Model{
	Init: func() any { return modelBook{} },
	Step: func(state, input, output any) (bool, any) {
		book := state.(modelBook)
		answer := book.apply(input.(request))
		return answer == output, book.canonical()
	},
}

// canonical forgets what cannot matter again, which keeps the checker's search small.
func (b *modelBook) canonical() modelBook {
	tidy := modelBook{accepted: b.accepted}
	for id, o := range b.orders {
		if o.open == 0 {
			continue
		}
		tidy.orders[id] = o
		tidy.orders[id].place = 0
		for _, other := range b.orders {
			if other.open > 0 && other.price == o.price && other.place < o.place {
				tidy.orders[id].place++
			}
		}
	}
	return tidy
}

func (b *modelBook) apply(r request) string {
	o := &b.orders[r.id]
	switch {
	case r.verb == "depth":
		return b.depth(message.Bid, highestPrice, -1) + b.depth(message.Offer, lowestPrice, 1)
	case r.verb == "order" && o.open > 0:
		return "duplicate_id"
	case r.verb == "order":
		b.accepted++
		*o = modelOrder{side: r.side, number: b.accepted, price: r.price, open: r.size}
		return fmt.Sprintf("accepted as %d;", o.number) + b.enter(r.id)
	case o.open == 0:
		return "unknown_order"
	case r.verb == "cancel":
		defer func() { o.open = 0 }()
		return fmt.Sprintf("%d cancelled with %d;", o.number, o.open)
	case r.size <= o.filled:
		return "size"
	}
	keepsPlace := r.price == o.price && r.size-o.filled <= o.open
	o.price, o.open = r.price, r.size-o.filled
	answer := fmt.Sprintf("%d amended to %d;", o.number, o.open)
	if keepsPlace {
		return answer
	}
	return answer + b.enter(r.id)
}

func (b *modelBook) enter(id int) (matches string) {
	o := &b.orders[id]
	o.place = sharedIDs
	for _, restingID := range b.withinReach(o) {
		resting := &b.orders[restingID]
		size := min(o.open, resting.open)
		if size == 0 {
			break
		}
		o.open, o.filled, resting.open, resting.filled = o.open-size, o.filled+size, resting.open-size, resting.filled+size
		bid, offer := id, restingID
		if o.side == message.Offer {
			bid, offer = offer, bid
		}
		matches += fmt.Sprintf("%d buys %d from %d at %d;", bid, size, offer, resting.price)
	}
	return matches
}

// withinReach returns the ids of the orders that o could trade with, best first.
func (b *modelBook) withinReach(o *modelOrder) (ids []int) {
	sign := map[message.Side]int{message.Bid: 1, message.Offer: -1}[o.side]
	for id, resting := range b.orders {
		if resting.open > 0 && resting.side != o.side && sign*resting.price <= sign*o.price {
			ids = append(ids, id)
		}
	}
	slices.SortFunc(ids, func(i, j int) int {
		return cmp.Or(sign*(b.orders[i].price-b.orders[j].price), b.orders[i].place-b.orders[j].place)
	})
	return ids
}

func (b *modelBook) depth(side message.Side, best, step int) (levels string) {
	for price := best; lowestPrice <= price && price <= highestPrice; price += step {
		size := 0
		for _, o := range b.orders {
			if o.side == side && o.price == price {
				size += o.open
			}
		}
		if size > 0 {
			levels += fmt.Sprintf("%s %d at %d;", side, size, price)
		}
	}
	return levels
}
