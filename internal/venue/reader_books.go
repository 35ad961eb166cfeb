package venue

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Depth lists what the books of the query's market show, screened for its participant.
func (r Reader) Depth() (Page[message.Depth], error) {
	q := r.query
	if !r.v.MaySee(r.user.name, q.Market, q.Participant) {
		return Page[message.Depth]{}, ErrNotEntitled
	}
	chosen := func(b *orderBook) bool {
		return b != nil && b.market == r.market && !b.orders.Empty() && unsetOr(q.ISIN, b.name.ISIN) && unsetOr(q.Basket, b.name.Basket)
	}
	page := pageOf(q, r.v.books.byTag, chosen, func(b *orderBook) message.Depth { return *r.v.depthOf(b, r.firm, q.Levels) })
	page.Items = slices.DeleteFunc(page.Items, func(d message.Depth) bool { return len(d.Bids)+len(d.Offers) == 0 })
	return page, nil
}

// OrderState is a resting order or quote.
type OrderState struct {
	Participant message.Participant `json:"participant"`
	ID          message.ID          `json:"id"`
	Order       message.OrderNumber `json:"order"`
	message.Book
	Side message.Side `json:"side"`
	Kind message.Kind `json:"kind,omitempty"`
	message.Quoted
	Open         unit.Nominal `json:"open"`
	Shown        unit.Nominal `json:"shown"`
	Filled       unit.Nominal `json:"filled"`
	Show         unit.Nominal `json:"show,omitempty"`
	MinPart      unit.Nominal `json:"min_part,omitempty"`
	AllOrNothing bool         `json:"all_or_nothing,omitempty"`
}

// Orders lists resting orders and quotes, oldest first.
func (r Reader) Orders() (page Page[OrderState]) {
	for _, ref := range r.earliestOrders(r.query.Limit + 1) {
		o, b := r.v.pool.Order(ref), r.v.bookOf(ref)
		page.add(r.query, uint64(o.Number), func() OrderState {
			return OrderState{
				Participant: r.v.firmOf(o.Firm).name, ID: message.ID(o.ID), Order: message.OrderNumber(o.Number), Book: b.name,
				Side: message.Side(o.Side), Kind: message.Kind(o.Kind), Quoted: quoted(o.Limit, b.byRate()),
				Open: o.Open, Shown: o.Shown, Filled: o.Filled, Show: o.Show, MinPart: o.MinPart, AllOrNothing: o.AllOrNothing,
			}
		})
	}
	return page
}

// earliestOrders sorts only a few at a time, since a firm may have millions.
func (r Reader) earliestOrders(count int) (kept []book.Ref) {
	pool := r.v.pool
	trim := func() {
		slices.SortFunc(kept, func(a, b book.Ref) int { return cmp.Compare(pool.Number(a), pool.Number(b)) })
		kept = kept[:min(len(kept), count)]
	}
	var refs []book.Ref
	beyond := book.Number(r.v.lastOrder + 1)
	for _, f := range r.v.firms {
		if !r.covers(f.id) {
			continue
		}
		refs = pool.AppendFirm(refs[:0], book.Firm(f.id))
		for _, ref := range slices.Backward(refs) {
			if number := pool.Number(ref); uint64(number) <= r.query.After || number >= beyond || !r.inMarket(r.v.bookOf(ref).market.id) {
				continue
			}
			if kept = append(kept, ref); len(kept) == 2*count {
				trim()
				beyond = pool.Number(kept[count-1])
			}
		}
	}
	trim()
	return kept
}
