package members

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// credit is the lines between firms. Every write to them goes through changeCredit.
type credit struct {
	lines   risk.Credit
	changed message.Seq
}

func (p *Part) changeCredit() *risk.Credit {
	p.credit.changed = p.k.Seq
	return &p.credit.lines
}

// CreditChanged returns the last command that can have changed which two firms may trade.
func (p *Part) CreditChanged() message.Seq { return p.credit.changed }

// CreditLines returns every line, in an order that New keeps.
func (p *Part) CreditLines() []risk.Line { return p.credit.lines.Lines() }

// CoverOf returns the two scopes whose lines a market's trades use.
func CoverOf(m *reference.Market) risk.Cover {
	return risk.Cover{Market: risk.Scope(m.ID), Currency: currencyScope(m.About.Currency)}
}

// currencyScope packs a known code's three letters, which puts it above every market's.
func currencyScope(code message.Currency) risk.Scope {
	return risk.Scope(code[0])<<16 | risk.Scope(code[1])<<8 | risk.Scope(code[2])
}

// NameScope returns the market or the currency of a scope, or neither for risk.Everywhere.
func (p *Part) NameScope(scope risk.Scope) (message.Market, message.Currency) {
	switch {
	case scope == risk.Everywhere:
		return "", ""
	case scope > reference.MaxMarkets:
		return "", message.Currency([]byte{byte(scope >> 16), byte(scope >> 8), byte(scope)})
	}
	return p.ref.Market(reference.MarketID(scope)).Name, ""
}

// MarketCredit is the credit filter as one market's books see it.
type MarketCredit struct {
	lines *risk.Credit
	cover risk.Cover
}

// CreditIn returns a market's filter, which follows the lines as they change.
func (p *Part) CreditIn(m *reference.Market) MarketCredit {
	return MarketCredit{&p.credit.lines, CoverOf(m)}
}

// Left makes it a book.Credit.
func (c *MarketCredit) Left(a, b book.Firm) unit.Nominal {
	return c.lines.Left(risk.Firm(a), risk.Firm(b), c.cover)
}

// SetCredit replaces what a firm says of another in a scope.
func (p *Part) SetCredit(f *Firm, c *message.SetCredit) refuse.Refusal {
	other, r := p.FindFirm(c.Counterparty)
	if r.Refused() {
		return r
	}
	scope, r := p.scopeOf(c)
	if r.Refused() {
		return r
	}
	if other == f {
		return refuse.For(cause.OwnCounterparty)
	}
	p.changeCredit().Set(risk.Firm(f.ID), risk.Firm(other.ID), scope, risk.Setting{Blocked: c.Blocked, Limited: c.Limit.Set, Limit: c.Limit.Value})
	p.k.Emit(kernel.ToFirm(f.ID), &message.CreditSet{SetCredit: *c})
	return refuse.None
}

// DescribeCredit returns the line that a command would replace, if both firms and the scope exist.
func (p *Part) DescribeCredit(c *message.SetCredit) (message.SetCredit, bool) {
	line := message.SetCredit{Participant: c.Participant, Counterparty: c.Counterparty, Market: c.Market, Currency: c.Currency}
	by, of := p.FirmNamed(c.Participant), p.FirmNamed(c.Counterparty)
	scope, r := p.scopeOf(c)
	if by == nil || of == nil || r.Refused() {
		return line, false
	}
	setting := p.credit.lines.Setting(risk.Firm(by.ID), risk.Firm(of.ID), scope)
	if line.Blocked = setting.Blocked; setting.Limited {
		line.Limit = message.Some(setting.Limit)
	}
	return line, setting != risk.Setting{}
}

// HasLineFor reports whether a firm has said anything of another that takes in a market or its currency.
func (p *Part) HasLineFor(by, of *Firm, m *reference.Market) bool {
	cover := CoverOf(m)
	return slices.ContainsFunc([]risk.Scope{cover.Market, cover.Currency, risk.Everywhere}, func(scope risk.Scope) bool {
		return p.credit.lines.Setting(risk.Firm(by.ID), risk.Firm(of.ID), scope) != risk.Setting{}
	})
}

func (p *Part) scopeOf(c *message.SetCredit) (risk.Scope, refuse.Refusal) {
	switch {
	case c.Market != "":
		m, r := p.ref.FindMarket(c.Market)
		if r.Refused() {
			return 0, r
		}
		return CoverOf(m).Market, refuse.None
	case c.Currency != "":
		if r := reference.CheckCurrency(c.Currency); r.Refused() {
			return 0, r
		}
		return currencyScope(c.Currency), refuse.None
	}
	return risk.Everywhere, refuse.None
}

// UseCredit counts a trade against the lines between two firms, even beyond what is left.
func (p *Part) UseCredit(a, b kernel.FirmID, m *reference.Market, quantity unit.Nominal) {
	p.changeCredit().Use(risk.Firm(a), risk.Firm(b), CoverOf(m), quantity)
}

// ReleaseCredit gives back what UseCredit took.
func (p *Part) ReleaseCredit(a, b kernel.FirmID, m *reference.Market, quantity unit.Nominal) {
	p.changeCredit().Release(risk.Firm(a), risk.Firm(b), CoverOf(m), quantity)
}

// CheckCredit is for a quantity that must trade whole.
func (p *Part) CheckCredit(a, b kernel.FirmID, m *reference.Market, quantity unit.Nominal) refuse.Refusal {
	if m.Bilateral && a != b && p.credit.lines.Left(risk.Firm(a), risk.Firm(b), CoverOf(m)) < quantity {
		return refuse.Number(cause.NoCredit, quantity)
	}
	return refuse.None
}
