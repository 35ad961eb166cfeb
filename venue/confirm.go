package venue

import (
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// confirmIfReady confirms a trade that is past its unwind period and whose
// collateral is known.
func (v *Venue) confirmIfReady(t *trade) {
	in := v.instrumentOf(&t.key)
	if t.confirmed || v.now < t.unwindUntil || in.needsAllocation() && t.collateral == nil {
		return
	}
	t.confirmed = true
	switch {
	case in.security != nil:
		v.confirm(t, in, holding{in.security.id, t.quantity, t.dirty})
	case in.needsAllocation():
		for _, h := range t.collateral {
			v.confirm(t, instrument{market: in.market, security: v.securities[h.security-1]}, h)
		}
	default:
		v.confirm(t, in, holding{nominal: t.quantity})
	}
	if v.now >= t.ends {
		v.endTrade(t.number)
	}
}

func (in instrument) needsAllocation() bool {
	return in.basket != nil && in.basket.allocation == message.BySeller
}

// confirm emits the confirmation for one security of a trade, or for a triparty basket.
func (v *Venue) confirm(t *trade, in instrument, h holding) {
	m := in.market
	c := &v.out.confirmation
	*c = message.Confirmation{
		Trade: t.number, Parties: v.partiesOf(t), Book: in.nameOf(&t.key), Quoted: m.quoted(t.level),
		Nominal: h.nominal, Currency: m.about.Currency, DirtyPrice: h.dirty, MatchedAt: t.matchedAt,
	}
	if m.isRepo {
		start, end := in.repoCash(&t.key, unit.Rate(t.level), h)
		c.StartCash, c.EndCash = message.Some(start), message.Some(end)
	} else {
		c.SettlementDate, c.Cash = t.delivery, message.Some(m.currency.Value(h.nominal, h.dirty, 0))
	}
	v.emit(v.toParties(t, Sided), c)
}

func (in instrument) repoCash(key *bookKey, rate unit.Rate, h holding) (start, end unit.Cash) {
	m := in.market
	start = cashOf(h.nominal)
	if in.security != nil {
		start = m.currency.Value(h.nominal, h.dirty, key.haircut)
	}
	end = start + m.currency.Interest(start, rate, int(key.end-key.start))
	if in.security != nil && key.contract == message.BuySellBack {
		end -= m.currency.CouponsDue(&in.security.bond, h.nominal, rate, key.start, key.end, m.calendar.days)
	}
	return start, end
}
