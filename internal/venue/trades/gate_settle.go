package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// openTermDays stands in for the term of an open repo, whose end cash is not yet known.
const openTermDays = 365

// checkCanSettle refuses a repo that its seller could not deliver, or whose buyer would pay at both ends.
func (p *Part) checkCanSettle(b *reference.Book, level unit.Level, quantity unit.Nominal) refuse.Refusal {
	if !p.k.Has(rules.EntriesCanSettle) || b.Basket == nil && level >= 0 && b.Key.Contract != message.BuySellBack {
		return refuse.None
	}
	if b.NeedsAllocation() {
		if r := p.checkBasketDelivers(b.Instrument, &b.Key, b.Delivery); r.Refused() {
			return r
		}
	}
	h := holding{nominal: quantity}
	if b.Security != nil {
		h.security, h.dirty = b.Security.ID, b.DirtyPrice(level)
	}
	return p.checkEndCash(&b.Key, level, h)
}

func (p *Part) checkBasketDelivers(in reference.Instrument, key *reference.Key, delivery unit.Date) refuse.Refusal {
	if end := soonestEnd(in.Market, key, delivery); !p.canDeliver(in.Market, in.Basket.Securities, delivery, end) {
		return refuse.Value(cause.NothingToDeliver, in.Basket.Name, end, 0)
	}
	return refuse.None
}

// HasNothingToDeliver holds for a book in a basket, or a spread against one, in which no seller could allocate.
func (p *Part) HasNothingToDeliver(key *reference.Key) bool {
	if key.Spread != 0 {
		_, against := key.Legs()
		key = &against
	}
	in := p.ref.InstrumentOf(key)
	return p.k.Has(rules.EntriesCanSettle) && in.NeedsAllocation() && p.checkBasketDelivers(in, key, in.FirstDelivery(key, p.k.Now)).Refused()
}

// soonestEnd is the day that collateral must outlive.
func soonestEnd(m *reference.Market, key *reference.Key, delivery unit.Date) unit.Date {
	if key.End > delivery {
		return key.End
	}
	return m.NextBusinessDay(delivery)
}

// canDeliver starts with the newest of a basket's securities, which is the least likely to have matured.
func (p *Part) canDeliver(m *reference.Market, securities []reference.SecurityID, delivery, end unit.Date) bool {
	for _, id := range slices.Backward(securities) {
		if s := p.ref.Security(id); !checkDeliverable(m, s, delivery, end).Refused() && !p.checkTradable(m, s).Refused() {
			return true
		}
	}
	return false
}

func checkDeliverable(m *reference.Market, s *reference.Security, delivery, end unit.Date) refuse.Refusal {
	switch {
	case s.Terms.Currency != m.About.Currency:
		return refuse.Name(cause.CollateralCurrency, s.Terms.ISIN)
	case s.Bond.Maturity <= end:
		return refuse.Value(cause.CollateralMatures, s.Terms.ISIN, end, s.Bond.Maturity)
	case s.Bond.Issue > delivery:
		return refuse.Value(cause.CollateralNotIssued, s.Terms.ISIN, delivery, s.Bond.Issue)
	}
	return refuse.None
}

// checkTradable refuses a security that may not be traded in a market today.
func (p *Part) checkTradable(m *reference.Market, s *reference.Security) refuse.Refusal {
	switch today := m.Today(p.k.Now); {
	case !p.k.Has(rules.OnlyTradableIsDelivered):
		return refuse.None
	case s.Bond.Maturity <= today:
		return refuse.Value(cause.NotBeforeMaturity, s.Terms.ISIN, today, s.Bond.Maturity)
	}
	return s.CheckNotDelisted(m).Or(reference.Instrument{Market: m, Security: s}.CheckNotHalted())
}

func daysOf(key *reference.Key) unit.Date {
	if key.End == 0 {
		return openTermDays
	}
	return key.End - key.Start
}

// leastHarmlessRate is one at which interest cannot use up the cash, even over 360 days to the year.
func leastHarmlessRate(key *reference.Key) unit.Level {
	return 1 - 100*360*unit.Scale/unit.Level(max(daysOf(key), 1))
}

// checkEndCash is for one holding of a repo that has yet to be confirmed.
func (p *Part) checkEndCash(key *reference.Key, level unit.Level, h holding) refuse.Refusal {
	days, hasCoupons := daysOf(key), key.Contract == message.BuySellBack && h.security != 0
	isFarFromIt := level >= 0 || level >= leastHarmlessRate(key)
	if isFarFromIt && !hasCoupons || key.Contract == message.SecuritiesLending || !p.k.Has(rules.EntriesCanSettle) {
		return refuse.None
	}
	m, rate := p.ref.Market(key.Market), unit.Rate(level)
	start := h.firstCash(m, key.Haircut)
	end := start + m.Currency.Interest(start, rate, int(days))
	if hasCoupons {
		end -= p.couponsDue(&Trade{Key: *key, level: level}, h, key.Start, key.End)
	}
	if end < 0 {
		return refuse.Number(cause.EndCashBelowZero, level)
	}
	return refuse.None
}
