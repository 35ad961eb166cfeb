package trades

import (
	"slices"
	"strconv"
	"unsafe"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// confirmOrWait follows a match. One that cannot be confirmed at once gets a primary confirmation.
func (p *Part) confirmOrWait(t *Trade) {
	p.confirmIfReady(t)
	if t.Stage == Matched {
		p.confirmationOf(t, t.wholeOrFixed(), 0)
		p.k.Emit(p.toParties(t, kernel.Sided), &p.confirmation)
	}
}

func (t *Trade) wholeOrFixed() holding {
	if len(t.collateral) == 1 {
		return t.collateral[0]
	}
	return t.whole()
}

// isReady holds once a trade is past its unwind period, its collateral is known,
// and it needs nobody's approval.
func (p *Part) isReady(t *Trade) bool {
	return p.k.Now >= t.unwindUntil && !t.awaitsAllocation() && !t.awaitsApproval()
}

func (p *Part) areReady(legs []*Trade) bool {
	return !slices.ContainsFunc(legs, func(leg *Trade) bool { return !p.isReady(leg) })
}

// confirmIfReady follows anything that a trade can wait for. It confirms the legs
// of a spread or package only together.
func (p *Part) confirmIfReady(t *Trade) {
	if t.Stage != Matched || !p.isReady(t) {
		return
	}
	if t.group == nil {
		p.confirm(t)
	} else if legs := p.legsOf(t); p.areReady(legs) {
		for _, leg := range legs {
			p.confirm(leg)
		}
	}
}

func (p *Part) confirm(t *Trade) {
	p.k.Must(t.Stage == Matched, "a trade is confirmed only once")
	t.Stage, t.confirmedAt = Confirmed, p.k.Now
	if !p.k.Has(rules.MatchFixesItsTerms) {
		p.setPayDates(t)
	}
	if t.collateral == nil {
		p.k.Emit(p.toParties(t, kernel.Sided), p.confirmationOf(t, t.whole(), 0))
	}
	p.confirmHoldings(t)
	if t.Key.ExtendDays != 0 {
		p.setTimer(t, p.extendsAt(t), kernel.LoanExtends)
	}
	if p.k.Now >= t.leaves {
		p.setTimer(t, p.k.Now, kernel.TradeLeaves)
	}
}

func (p *Part) confirmHoldings(t *Trade) {
	for place, h := range t.collateral {
		p.k.Emit(p.toParties(t, kernel.Sided), p.confirmationOf(t, h, place))
	}
	if t.Key.OpenEnded && t.collateral != nil {
		p.moveEnd(t) // its collateral's maturity is known only now
	}
}

// confirmationOf is for the holding at a place in a trade, and is valid until the next call.
func (p *Part) confirmationOf(t *Trade, h holding, place int) *message.Confirmation {
	m, key := p.marketOf(t), t.Key
	if h.security != 0 {
		key.InstrumentID = reference.InstrumentID{Security: h.security}
	}
	c := &p.confirmation.Confirmation
	*c = message.Confirmation{
		Trade: t.Number, Parties: p.partiesOf(t), Book: p.ref.NameOf(&key), Quoted: reference.Quoted(t.level, m.IsRepo), Nominal: h.nominal,
		Currency: m.About.Currency, DirtyPrice: h.dirty, Clearing: m.About.Clearing, UTI: p.utiOf(t, place), MatchedAt: t.matchedAt,
		Package: t.firstLeg(),
	}
	if t.houses != nil {
		t.houses.describe(c)
	}
	if key.End != 0 {
		c.TermDays = uint32(key.End - key.Start)
	}
	switch {
	case !m.IsRepo:
		c.SettlementDate, c.Cash = t.delivery, message.Some(h.firstCash(m, 0))
	case h.security != 0 || t.allocateBy == 0 || t.inCash:
		p.describeCash(c, t, h)
	}
	return c
}

func (p *Part) describeCash(c *message.Confirmation, t *Trade, h holding) {
	m, key, rate := p.marketOf(t), &t.Key, unit.Rate(t.level)
	start, fixed := h.firstCash(m, t.discount()), key.End != 0 && key.Index == 0
	if key.Contract == message.SecuritiesLending {
		c.LoanValue = message.Some(start)
		if t.atFullValue && key.Haircut != 0 {
			c.CollateralValue = m.Currency.WithMargin(start, key.Haircut)
		}
		if fixed {
			c.LoanFee = message.Some(m.Currency.Interest(start, rate, int(key.End-key.Start)))
		}
		return
	}
	c.StartCash = message.Some(start)
	if !fixed {
		return
	}
	from := key.Start
	if t.history != nil {
		for _, date := range t.history.payDates {
			c.Payments = append(c.Payments, message.Payment{Date: date, Cash: m.Currency.Interest(start, rate, int(date-from))})
			from = date
		}
	}
	coupons := h.coupons.Value
	if key.Contract == message.BuySellBack && !h.coupons.Set {
		coupons = p.couponsDue(t, h, key.Start, key.End)
	}
	c.EndCash = message.Some(start + m.Currency.Interest(start, rate, int(key.End-from)) - coupons)
}

// firstCash returns what is first paid for a holding.
func (h holding) firstCash(m *reference.Market, haircut unit.Rate) unit.Cash {
	switch {
	case h.cash != 0:
		return h.cash
	case h.security == 0:
		return reference.AsCash(h.nominal)
	}
	return m.Currency.Value(h.nominal, h.dirty, haircut)
}

const maxUTIBytes = 52

// utiOf is the market's prefix, a T, the trade's number, an L, and the security's place
// in the trade from 1. It is valid until the next call.
func (p *Part) utiOf(t *Trade, place int) message.UTI {
	prefix := p.marketOf(t).Terms.UTIPrefix.Value
	if t.history != nil {
		prefix = t.history.utiPrefix.Or(prefix)
	}
	b := append(p.uti[:0], prefix...)
	b = strconv.AppendUint(append(b, 'T'), uint64(t.Number), 10)
	b = strconv.AppendInt(append(b, 'L'), int64(int(read(t.allocation).withdrawn)+place+1), 10)
	return message.UTI(unsafe.String(&b[0], len(b)))
}
