// Package plainbook is the order book's rules written the slow, obvious way,
// as a reference for tests. It takes its types from package book and none of
// its logic.
package plainbook

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

// Book keeps both sides in one slice, oldest first, and sorts when asked.
type Book struct {
	rules  *book.Rules
	orders []book.Order
}

// New returns an empty book.
func New(rules *book.Rules) *Book { return &Book{rules: rules} }

// Submit enters an order. It reports false for a crossing store order.
func (b *Book) Submit(o book.Order, self book.SelfMatch) ([]book.Effect, bool) {
	w := walk{Book: b, incoming: o, self: self, traded: map[book.Firm]unit.Nominal{}}
	if o.Kind == book.Store {
		if w.crosses() {
			return nil, false
		}
		b.rest(o)
		return nil, true
	}
	before := slices.Clone(b.orders)
	w.run()
	if o.Kind == book.FillOrKill && w.incoming.Open > 0 {
		b.orders = before
		return []book.Effect{cancellation(o, book.Unfilled)}, true
	}
	w.dealWithRemainder()
	return w.effects, true
}

// Amend changes a resting order. It reports false if that would cross.
func (b *Book) Amend(firm book.Firm, id book.ID, limit unit.Level, open unit.Nominal, self book.SelfMatch) ([]book.Effect, bool) {
	if o := b.find(firm, id); o.Limit == limit && open <= o.Open {
		o.Open, o.Shown = open, min(o.Shown, open)
		return nil, true
	}
	before := slices.Clone(b.orders)
	o := b.Cancel(firm, id)
	o.Limit, o.Open = limit, open
	effects, ok := b.Submit(o, self)
	if !ok {
		b.orders = before
	}
	return effects, ok
}

// Cancel removes a resting order and returns it.
func (b *Book) Cancel(firm book.Firm, id book.ID) book.Order {
	cancelled := *b.find(firm, id)
	b.orders = slices.DeleteFunc(b.orders, func(o book.Order) bool { return o == cancelled })
	return cancelled
}

// Restore adds an order as it is, behind all others.
func (b *Book) Restore(o book.Order) { b.orders = append(b.orders, o) }

// Orders returns the bids and then the offers, each in rank order.
func (b *Book) Orders() []book.Order { return append(b.ranked(book.Bid), b.ranked(book.Offer)...) }

// Depth returns what is shown at a side's best levels. A viewer other than 0
// does not see the firms with which it has no credit.
func (b *Book) Depth(side book.Side, viewer book.Firm, levels int) []book.Depth {
	var depth []book.Depth
	for _, o := range b.ranked(side) {
		if viewer != 0 && b.limited(viewer, o.Firm) && b.rules.Credit.Left(viewer, o.Firm) < b.rules.Minimum {
			continue
		}
		if len(depth) == 0 || depth[len(depth)-1].Level != o.Limit {
			depth = append(depth, book.Depth{Level: o.Limit})
		}
		last := &depth[len(depth)-1]
		last.Shown = last.Shown.Add(o.Shown)
	}
	return depth[:min(levels, len(depth))]
}

func (b *Book) find(firm book.Firm, id book.ID) *book.Order {
	for i, o := range b.orders {
		if o.Firm == firm && o.ID == id {
			return &b.orders[i]
		}
	}
	return nil
}

func (b *Book) rest(o book.Order) {
	show(&o)
	b.orders = append(b.orders, o)
}

func show(o *book.Order) {
	o.Shown = o.Open
	if o.Show != 0 && o.Show < o.Open {
		o.Shown = o.Show
	}
}

func (b *Book) ranked(side book.Side) []book.Order {
	orders := slices.DeleteFunc(slices.Clone(b.orders), func(o book.Order) bool { return o.Side != side })
	slices.SortStableFunc(orders, func(x, y book.Order) int { return b.compare(side, x.Limit, y.Limit) })
	return orders
}

// compare is negative if an order on side ranks better at x than at y.
func (b *Book) compare(side book.Side, x, y unit.Level) int {
	repoBid := b.rules.Ranking == book.ByRate && side == book.Bid
	bondOffer := b.rules.Ranking == book.ByPrice && side == book.Offer
	if repoBid || bondOffer {
		return cmp.Compare(x, y)
	}
	return cmp.Compare(y, x)
}

// limited reports whether credit applies between two firms.
func (b *Book) limited(x, y book.Firm) bool { return b.rules.Credit != nil && x != y }
