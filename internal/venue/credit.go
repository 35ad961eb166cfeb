package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// marketCredit is the credit filter as one market's books see it.
type marketCredit struct {
	lines *risk.Credit
	cover risk.Cover
}

func (c *marketCredit) Left(a, b book.Firm) unit.Nominal {
	return c.lines.Left(risk.Firm(a), risk.Firm(b), c.cover)
}

func marketScope(m *market) risk.Scope { return risk.Scope(m.id) }

// currencyScope packs a known code's three letters, which puts it above every market's.
func currencyScope(code message.Currency) risk.Scope {
	return risk.Scope(code[0])<<16 | risk.Scope(code[1])<<8 | risk.Scope(code[2])
}

func (v *Venue) setCredit(f *firm, c *message.SetCredit) refusal {
	other, r := v.firm(c.Counterparty)
	if refused(r) {
		return r
	}
	scope, r := v.creditScope(c)
	if refused(r) {
		return r
	}
	if other == f {
		return refuse(cause.OwnCounterparty)
	}
	v.credit.Set(risk.Firm(f.id), risk.Firm(other.id), scope, risk.Setting{Blocked: c.Blocked, Limited: c.Limit.Set, Limit: c.Limit.Value})
	v.books.creditChanged = v.seq
	v.emit(toFirm(f), &message.CreditSet{SetCredit: *c})
	return done
}

func (v *Venue) creditScope(c *message.SetCredit) (risk.Scope, refusal) {
	if c.Market != "" {
		m, r := v.market(c.Market)
		if refused(r) {
			return 0, r
		}
		return marketScope(m), done
	}
	if c.Currency != "" {
		if _, known := finance.LookupCurrency(string(c.Currency)); !known {
			return 0, refuseOf(cause.UnknownCurrency, c.Currency)
		}
		return currencyScope(c.Currency), done
	}
	return risk.Everywhere, done
}

func (v *Venue) useCredit(t *trade, m *market) {
	if m.bilateral && t.buyer != t.seller && t.via != message.ViaReversal {
		v.credit.Use(risk.Firm(t.buyer), risk.Firm(t.seller), m.credit.cover, t.quantity)
		t.usesCredit, v.books.creditChanged = true, v.seq
	}
}

func (v *Venue) releaseCredit(t *trade) {
	if t.usesCredit {
		v.credit.Release(risk.Firm(t.buyer), risk.Firm(t.seller), v.marketOf(t).credit.cover, t.quantity)
		t.usesCredit, v.books.creditChanged = false, v.seq
	}
}

// checkCredit is for a trade that is made whole, outside a walk.
func (m *market) checkCredit(a, b FirmID, quantity unit.Nominal) refusal {
	if m.bilateral && a != b && m.credit.Left(book.Firm(a), book.Firm(b)) < quantity {
		return refuseNumber(cause.NoCredit, quantity)
	}
	return done
}
