package venue

import (
	"errors"
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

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
	d := v.confirmationOf(t, t.whole())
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
	m.setPayDates(t)
	return t
}
