package query

import (
	"errors"
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/trades"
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
	if r.firm == nil || !r.v.MaySee(r.user.Name, c.Market, c.Participant) {
		return Preview{}, ErrNotEntitled
	}
	if c.Spread != 0 {
		return Preview{}, errors.New("a spread has no cash of its own: preview its legs")
	}
	b, bad := r.v.bookToPreview(c)
	if bad.Refused() {
		rejected := bad.Event()
		rejected.Text = r.v.ref.MarketNamed(c.Market).Terms.Text.Value
		return Preview{}, errors.New(string(rejected.Explained().Message))
	}
	both := trades.Party{Firm: r.firm}
	d := r.v.trades.Preview(&trades.Deal{Book: &b, Bid: both, Offer: both, Level: c.Level(), Quantity: c.Quantity})
	return Preview{
		d.Book, d.Quoted, d.Nominal, d.Currency, d.DirtyPrice, d.StartCash, d.EndCash, d.TermDays, d.SettlementDate, d.Cash, d.LoanValue, d.LoanFee, d.Payments,
	}, nil
}

func (v *View) bookToPreview(c *message.Order) (reference.Book, refuse.Refusal) {
	anyWay := func(t *message.Terms) []message.Contract {
		return slices.Concat(t.BookContracts, t.NegotiatedContracts)
	}
	b, r := v.ref.Resolve(&c.Book, anyWay)
	if !r.Refused() {
		r = refuse.First(b.CheckShape(), reference.CheckQuoted(&c.Quoted, b.ByRate), reference.AnySize.Check("quantity", c.Quantity))
	}
	if !r.Refused() {
		r = b.CheckLevel(c.Level())
	}
	if !r.Refused() {
		r = v.ref.CheckCash(&b, c.Level(), c.Quantity)
	}
	return b, r
}
