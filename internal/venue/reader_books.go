package venue

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/finance"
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

// Preview is the dates and the cash that an order would have if it traded whole, now, at its limit.
type Preview struct {
	message.Book
	message.Quoted
	Nominal        unit.Nominal                `json:"nominal"`
	Currency       message.Currency            `json:"currency"`
	DirtyPrice     unit.Price                  `json:"dirty_price,omitempty"`
	StartCash      message.Optional[unit.Cash] `json:"start_cash"`
	EndCash        message.Optional[unit.Cash] `json:"end_cash"`
	TermDays       uint32                      `json:"term_days,omitempty"`
	SettlementDate unit.Date                   `json:"settlement_date,omitempty"`
	Cash           message.Optional[unit.Cash] `json:"cash"`
	LoanValue      message.Optional[unit.Cash] `json:"loan_value"`
	LoanFee        message.Optional[unit.Cash] `json:"loan_fee"`
	Payments       []message.Payment           `json:"interest_payments,omitempty"`
}

// Preview works out an order that has passed its own Check, and whose participant and
// market are the query's. It does not say whether the order would be accepted.
func (r Reader) Preview(c *message.Order) (Preview, error) {
	v := r.v
	if r.firm == nil || !v.MaySee(r.user.name, c.Market, c.Participant) {
		return Preview{}, ErrNotEntitled
	}
	if c.Spread != 0 {
		return Preview{}, errors.New("a spread has no cash of its own: preview its legs")
	}
	defer func(cites message.RuleText) { v.cites = cites }(v.cites)
	b, bad := v.sketchBook(c)
	if refused(bad) {
		rejected := message.Rejected{Reason: bad.why.cause.Reason(), Text: v.cites, Refusal: bad.unpacked()}
		return Preview{}, errors.New(string(rejected.Explained().Message))
	}
	t := v.sketchTrade(b, r.firm, c)
	d := v.describe(t, t.whole())
	return Preview{
		d.Book, d.Quoted, d.Nominal, d.Currency, d.DirtyPrice, d.StartCash, d.EndCash, d.TermDays, d.SettlementDate, d.Cash, d.LoanValue, d.LoanFee, d.Payments,
	}, nil
}

// sketchBook checks an order's book, and makes one that the venue does not keep.
func (v *Venue) sketchBook(c *message.Order) (*orderBook, refusal) {
	in, r := v.locate(&c.Book)
	if refused(r) {
		return nil, r
	}
	m := in.market
	contracts := slices.Concat(m.terms.BookContracts, m.terms.NegotiatedContracts)
	if r := first(in.checkShape(&c.Book, contracts), checkQuoted(&c.Quoted, m.isRepo), sizes{1, 1}.check("quantity", c.Quantity)); refused(r) {
		return nil, r
	}
	key, r := v.keyOf(in, &c.Book)
	if refused(r) {
		return nil, r
	}
	if r := first(in.checkDates(&key, v.now), m.checkTick(c.Level(), m.isRepo)); refused(r) {
		return nil, r
	}
	b := &orderBook{instrument: in, key: key}
	b.date(v.now)
	return b, v.checkCash(b, c.Level(), c.Quantity)
}

func (v *Venue) sketchTrade(b *orderBook, f *firm, c *message.Order) *trade {
	m, t := b.market, &trade{key: b.key, buyer: f.id, seller: f.id, level: c.Level(), quantity: c.Quantity, delivery: b.delivery}
	if b.security != nil {
		t.dirty = b.dirtyPrice(t.level)
	} else if b.needsAllocation() {
		t.allocateBy, t.inCash = m.allocationDeadline(b.delivery, v.now), m.terms.GCInCash.Value
	}
	if m.terms.YearlyInterest.Value && t.key.contract == message.Classic && t.key.end-t.key.start > 365 {
		t.details().payDates = finance.YearlyPayments(t.key.start, t.key.end, m.calendar.days)
	}
	return t
}
