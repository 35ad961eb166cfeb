package report

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// confirmations lists what each trade's parties were sent, with what has since become of the trade.
type confirmations struct{ blotter }

type confirmation struct {
	*message.Confirmation
	at        unit.Time
	withdrawn bool // by a new allocation
}

// Confirmations returns each confirmation that was sent in the period, as it was sent.
func Confirmations(scope Scope) *Report {
	c := &confirmations{blotter{out: newTable(confirmationColumns)}}
	c.ledger = newLedger(scope, c.writeSent)
	return &Report{c.known, scope, c}
}

func (c *confirmations) observe(stamp message.Stamp, event message.Event) {
	c.ledger.observe(stamp, event)
	t := c.about(event)
	if t == nil {
		return
	}
	switch e := event.(type) {
	case *message.Confirmation:
		if c.scope.Period.has(t.market.dateAt(stamp.Time)) {
			t.sent = append(t.sent, confirmation{Confirmation: e, at: stamp.Time})
		}
	case *message.Allocated:
		for i := range t.sent {
			t.sent[i].withdrawn = t.sent[i].withdrawn || e.Reconfirms
		}
	}
}

var confirmationColumns = slices.Concat(
	columns(literal, "trade"), columns(words, "uti", "time", "matched_at", "status", "buyer", "seller"), bookColumns,
	columns(exact, "rate", "price"), columns(literal, "nominal"), columns(words, "currency"), columns(exact, "dirty_price", "cash", "end_cash", "loan_fee"),
	columns(words, "interest_payments", "clearing"), columns(literal, "package", "reverses"), columns(words, "seller_clearing"), columns(exact, "collateral_value"),
)

func (c *confirmations) writeSent(t *trade) {
	for _, e := range t.sent {
		status := t.status()
		if e.withdrawn {
			status = "withdrawn"
		}
		c.setParties(t)
		c.out.setBook(&e.Book, t.market)
		c.out.setAll(row{
			"uti": text(e.UTI), "time": text(e.at), "matched_at": text(e.MatchedAt), "status": status,
			"basket": text(t.Basket), "tenor": text(t.Tenor), "start": text(cmp.Or(e.Start, e.SettlementDate)),
			"rate": ifSet(e.Rate), "price": ifSet(e.Price), "nominal": text(e.Nominal), "currency": text(e.Currency), "dirty_price": unlessZero(e.DirtyPrice),
			"cash": ifSet(cmp.Or(e.StartCash, e.Cash, e.LoanValue)), "end_cash": ifSet(e.EndCash), "loan_fee": ifSet(e.LoanFee),
			"interest_payments": paymentsCell(e.Payments), "package": unlessZero(e.Package), "collateral_value": unlessZero(e.CollateralValue),
		})
		c.out.finish(byNumber(t))
	}
}
