package query

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/orders"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Depth lists what the books of the query's market show, screened for its participant.
func (r Reader) Depth() (Page[message.Depth], error) {
	q := r.query
	if !r.v.MaySee(r.user.Name, q.Market, q.Participant) {
		return Page[message.Depth]{}, ErrNotEntitled
	}
	chosen := func(b *orders.Book) bool {
		return b.HasOrders() && r.v.ref.Shows(r.market, &b.Book) && unsetOr(q.ISIN, b.Name.ISIN) && unsetOr(q.Basket, b.Name.Basket)
	}
	page := pageOf(q, r.v.orders.Books(), chosen, func(b *orders.Book) message.Depth { return *r.v.orders.DepthIn(q.Market, b, r.firm, q.Levels) })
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

	ClientOrderID message.Note `json:"client_order_id,omitempty"`
}

// Orders lists resting orders and quotes, oldest first.
func (r Reader) Orders() Page[OrderState] {
	resting := r.resting()
	page := Page[OrderState]{Next: resting.Next}
	for _, o := range resting.Items {
		page.Items = append(page.Items, OrderState{
			Participant: r.v.members.Firm(kernel.FirmID(o.Firm)).Name, ID: message.ID(o.ID), Order: message.OrderNumber(o.Number), Book: o.Book.Name,
			Side: message.Side(o.Side), Kind: message.Kind(o.Kind), Quoted: reference.Quoted(o.Limit, o.Book.ByRate),
			Open: o.Open, Shown: o.Shown, Filled: o.Filled, Show: o.Show, MinPart: o.MinPart, AllOrNothing: o.AllOrNothing,
			ClientOrderID: r.v.orders.ClientIDOf(&o.Order),
		})
	}
	return page
}

func (r Reader) resting() (page Page[orders.Resting]) {
	owner, known := r.owner()
	if !known {
		return page
	}
	inMarket := func(b *orders.Book) bool { return r.inMarket(b.Market.ID) }
	for _, o := range r.v.orders.Earliest(r.query.Limit+1, message.OrderNumber(r.query.After), r.coveredFirms(), owner, inMarket) {
		page.add(r.query, uint64(o.Number), func() orders.Resting { return o })
	}
	return page
}

// owner is zero if the query names no link.
func (r Reader) owner() (owner book.Owner, known bool) {
	if l := r.v.members.LinkNamed(message.LinkName{User: r.user.Name, Link: r.query.Link}); l != nil {
		return book.Owner(l.ID), true
	}
	return 0, r.query.Link == ""
}
