package query

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/orders"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Resting is what rested in some books after a command, as only an operator may see it.
type Resting struct {
	Time        unit.Time // of that command
	KnownMarket bool
	Books       []RestingBook // those that have orders, by instrument and dates
}

// RestingBook is a book's bids and then its offers, each in rank and queue order.
type RestingBook struct {
	Name   message.Book
	ByRate bool
	Orders []RestingOrder
}

// RestingOrder is an order or a quote in a book.
type RestingOrder struct {
	Participant                  message.Participant
	ID                           message.ID
	Order                        message.OrderNumber
	Side                         message.Side
	Level                        unit.Level
	Open, Shown, Filled, MinPart unit.Nominal
	AllOrNothing                 bool
}

// Orders returns every order in the books of like.Market that agree with each
// other field that is set in like. A tenor stands for the dates that it has now.
func (v *View) Orders(like message.Book) Resting {
	m := v.ref.MarketNamed(like.Market)
	resting := Resting{Time: v.k.Now, KnownMarket: m != nil}
	for _, b := range v.orders.Books() {
		if b.HasOrders() && b.Market == m && v.isLike(b, like) {
			resting.Books = append(resting.Books, v.restingIn(b))
		}
	}
	slices.SortFunc(resting.Books, func(a, b RestingBook) int {
		x, y := &a.Name, &b.Name
		return cmp.Or(cmp.Compare(x.Basket, y.Basket), cmp.Compare(x.ISIN, y.ISIN), cmp.Compare(x.Start, y.Start), cmp.Compare(x.End, y.End),
			cmp.Compare(a.Orders[0].Order, b.Orders[0].Order))
	})
	return resting
}

func (v *View) isLike(b *orders.Book, like message.Book) bool {
	if like.Tenor != "" {
		key, r := v.ref.KeyOf(b.Instrument, &message.Book{Tenor: like.Tenor})
		if r.Refused() {
			return false
		}
		like.Start, like.End = key.Start, key.End
	}
	n := &b.Name
	return unsetOr(like.ISIN, n.ISIN) && unsetOr(like.Basket, n.Basket) && unsetOr(like.Start, n.Start) && unsetOr(like.End, n.End) &&
		unsetOr(like.Contract, n.Contract) && unsetOr(like.Haircut, n.Haircut) && unsetOr(like.OpenEnded, n.OpenEnded) &&
		unsetOr(like.RateIndex, n.RateIndex) && unsetOr(like.ExtendDays, n.ExtendDays) && unsetOr(like.Spread, n.Spread) &&
		unsetOr(like.Against, n.Against)
}

func unsetOr[T comparable](wanted, actual T) bool {
	var unset T
	return wanted == unset || wanted == actual
}

func (v *View) restingIn(b *orders.Book) RestingBook {
	resting := RestingBook{Name: b.Name, ByRate: b.ByRate}
	for _, o := range v.orders.OrdersIn(b) {
		resting.Orders = append(resting.Orders, RestingOrder{
			Participant: v.members.Firm(kernel.FirmID(o.Firm)).Name, ID: message.ID(o.ID), Order: message.OrderNumber(o.Number), Side: message.Side(o.Side),
			Level: o.Limit, Open: o.Open, Shown: o.Shown, Filled: o.Filled, MinPart: o.MinPart, AllOrNothing: o.AllOrNothing,
		})
	}
	return resting
}

// Depths calls visit for each book of a market that has orders. The depth is nil
// if it cannot have changed after the command numbered since. With a
// participant, it leaves out the firms with which that participant has no credit.
func (v *View) Depths(market message.Market, participant message.Participant, levels int, since message.Seq, visit func(message.Book, *message.Depth)) {
	m, viewer := v.ref.MarketNamed(market), v.members.FirmNamed(participant)
	for _, b := range v.orders.Books() {
		if !b.HasOrders() || !v.ref.Shows(m, &b.Book) {
			continue
		}
		name := b.Name
		name.Market = market
		// A market can begin to share a book without any change to the book.
		if b.Market != m || v.orders.DepthChanged(b, viewer, since) {
			visit(name, v.orders.DepthIn(market, b, viewer, levels))
		} else {
			visit(name, nil)
		}
	}
}
