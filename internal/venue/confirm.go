package venue

import (
	"slices"
	"strconv"
	"unsafe"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// confirmOrWait follows a match. One that cannot be confirmed at once gets a primary confirmation.
func (v *Venue) confirmOrWait(t *trade) {
	v.confirmIfReady(t)
	if !t.confirmed {
		v.confirmationOf(t, t.wholeOrFixed())
		v.emit(v.toParties(t, Sided), &v.out.confirmation)
	}
}

func (t *trade) wholeOrFixed() holding {
	if len(t.collateral) == 1 {
		return t.collateral[0]
	}
	return t.whole()
}

// isReady holds once a trade is past its unwind period, its collateral is known,
// and it needs nobody's approval.
func (v *Venue) isReady(t *trade) bool {
	return v.now >= t.unwindUntil && (t.allocateBy == 0 || t.collateral != nil) && (t.more == nil || t.more.approver == 0)
}

// confirmIfReady confirms the legs of a spread or package only together.
func (v *Venue) confirmIfReady(t *trade) {
	if t.confirmed || !v.isReady(t) {
		return
	}
	if t.more == nil {
		v.confirm(t)
		return
	}
	legs := v.legsOf(t)
	if !slices.ContainsFunc(legs, func(leg *trade) bool { return !v.isReady(leg) }) {
		for _, leg := range legs {
			v.confirm(leg)
		}
	}
}

func (v *Venue) confirm(t *trade) {
	t.confirmed, t.confirmedAt = true, v.now
	v.marketOf(t).setPayDates(t)
	if t.collateral == nil {
		v.confirmationOf(t, t.whole())
		v.emit(v.toParties(t, Sided), &v.out.confirmation.Confirmation)
	}
	for i, h := range t.collateral {
		v.confirmationOf(t, h).UTI = v.uti(t, i)
		v.emit(v.toParties(t, Sided), &v.out.confirmation.Confirmation)
	}
	if t.key.openEnded && t.collateral != nil {
		v.moveEnd(t) // its collateral's maturity is known only now
	}
	if t.key.extendDays != 0 {
		v.setTimer(v.extendsAt(t), loanExtends, uint64(t.number))
	}
	if v.now >= t.leaves {
		v.setTimer(v.now, tradeLeaves, uint64(t.number))
	}
}

// setPayDates is for a repo of over a year, in a market where that pays interest yearly.
func (m *market) setPayDates(t *trade) {
	if m.terms.YearlyInterest.Value && t.key.contract == message.Classic && t.key.end-t.key.start > 365 {
		t.details().payDates = finance.YearlyPayments(t.key.start, t.key.end, m.calendar.days)
	}
}

// confirmationOf fills in the confirmation for one holding of a trade.
func (v *Venue) confirmationOf(t *trade, h holding) *message.Confirmation {
	m, key := v.marketOf(t), t.key
	if h.security != 0 {
		key.instrumentID = instrumentID{security: h.security}
	}
	c := &v.out.confirmation.Confirmation
	*c = message.Confirmation{
		Trade: t.number, Parties: v.partiesOf(t), Book: v.nameOf(&key), Quoted: quoted(t.level, m.isRepo), Nominal: h.nominal,
		Currency: m.about.Currency, DirtyPrice: h.dirty, Clearing: m.about.Clearing, UTI: v.uti(t, 0), MatchedAt: t.matchedAt,
	}
	if t.more != nil && len(t.more.legs) != 0 {
		c.Package = t.more.legs[0]
	}
	if key.end != 0 {
		c.TermDays = uint32(key.end - key.start)
	}
	switch {
	case !m.isRepo:
		c.SettlementDate, c.Cash = t.delivery, message.Some(m.cashOf(h, 0))
	case h.security != 0 || t.allocateBy == 0 || t.inCash:
		v.describeCash(c, t, h)
	}
	return c
}

func (v *Venue) describeCash(c *message.Confirmation, t *trade, h holding) {
	m, key, rate := v.marketOf(t), &t.key, unit.Rate(t.level)
	start, fixed := m.cashOf(h, key.haircut), key.end != 0 && key.index == 0
	if key.contract == message.SecuritiesLending {
		if c.LoanValue = message.Some(start); fixed {
			c.LoanFee = message.Some(m.currency.Interest(start, rate, int(key.end-key.start)))
		}
		return
	}
	if c.StartCash = message.Some(start); !fixed {
		return
	}
	from := key.start
	if t.more != nil {
		for _, date := range t.more.payDates {
			c.Payments, from = append(c.Payments, message.Payment{Date: date, Cash: m.currency.Interest(start, rate, int(date-from))}), date
		}
	}
	c.EndCash = message.Some(start + m.currency.Interest(start, rate, int(key.end-from)) - v.couponsDue(t, h))
}

// cashOf returns what is first paid for a holding.
func (m *market) cashOf(h holding, haircut unit.Rate) unit.Cash {
	switch {
	case h.cash != 0:
		return h.cash
	case h.security == 0:
		return asCash(h.nominal)
	}
	return m.currency.Value(h.nominal, h.dirty, haircut)
}

// couponsDue returns what comes off a buy/sell-back's end cash.
func (v *Venue) couponsDue(t *trade, h holding) unit.Cash {
	if t.key.contract != message.BuySellBack || h.security == 0 {
		return 0
	}
	m := v.marketOf(t)
	return m.currency.CouponsDue(&v.securities[h.security-1].bond, h.nominal, unit.Rate(t.level), t.key.start, t.key.end, m.calendar.days)
}

const maxUTIBytes = 52

// uti is the market's prefix, a T, the trade's number, an L, and the security's place
// in the trade from 1. It is valid until the next call.
func (v *Venue) uti(t *trade, place int) message.UTI {
	b := append(v.out.uti[:0], v.marketOf(t).terms.UTIPrefix.Value...)
	b = strconv.AppendUint(append(b, 'T'), uint64(t.number), 10)
	b = strconv.AppendInt(append(b, 'L'), int64(place+1), 10)
	return message.UTI(unsafe.String(&b[0], len(b)))
}

// asCash is for a quantity that is an amount of money.
func asCash(quantity unit.Nominal) unit.Cash { return unit.Cash(quantity) * unit.CashScale }
