package trades

import (
	"strconv"
	"unsafe"

	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// This file says what is in a confirmation.

// confirmationOf is for the holding at a place in a trade, and is valid until the next call.
func (p *Part) confirmationOf(t *Trade, h holding, place int) *message.Confirmation {
	m, key := p.marketOf(t), t.Key
	if h.security != 0 {
		key.InstrumentID = reference.InstrumentID{Security: h.security}
	}
	c := &p.confirmation.Confirmation
	*c = message.Confirmation{} // a full literal would be built and then copied
	p.ref.Name(&c.Book, &key)
	c.Trade, c.Parties, c.Quoted, c.Nominal = t.Number, p.partiesOf(t), reference.Quoted(t.level, m.IsRepo), h.nominal
	c.Currency, c.DirtyPrice, c.Clearing = m.About.Currency, h.dirty, m.About.Clearing
	c.UTI, c.MatchedAt, c.Package = p.utiOf(t, place), t.matchedAt, t.firstLeg()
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

const maxUTIBytes = 52

// utiOf is the market's prefix, a T, the trade's number, an L, and the security's place
// in the trade from 1, and then any epoch. It is valid until the next call.
func (p *Part) utiOf(t *Trade, place int) message.UTI {
	prefix := p.marketOf(t).Terms.UTIPrefix.Value
	if t.history != nil {
		prefix = t.history.utiPrefix.Or(prefix)
	}
	b := append(p.uti[:0], prefix...)
	b = strconv.AppendUint(append(b, 'T'), uint64(t.Number), 10)
	b = strconv.AppendInt(append(b, 'L'), int64(int(read(t.allocation).withdrawn)+place+1), 10)
	b = appendEpoch(b, read(t.allocation).epoch)
	return message.UTI(unsafe.String(&b[0], len(b)))
}
