package members

import (
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
)

// DescribeLimits returns the command that would set the limits that one scope has: a firm's,
// a market's, or with both a seat's, which must exist.
func (p *Part) DescribeLimits(f *Firm, m *reference.Market) (c message.SetLimits) {
	var limits risk.Limits
	switch {
	case f == nil:
		c.Market, limits = m.About.Market, m.Limits
	case m == nil:
		c.Participant, limits, c.MaxLiveOrders = f.Name, f.limits, unless(f.maxLiveOrders, maxOrdersOfFirm)
	default:
		c.Participant, c.Market, limits = f.Name, m.About.Market, f.seatByMarket[m.ID].limits
	}
	none := risk.NoLimits()
	c.MaxSize, c.MaxValue = unless(limits.MaxSize, none.MaxSize), unless(limits.MaxValue, none.MaxValue)
	c.MinRate, c.MaxRate = unless(limits.MinRate, none.MinRate), unless(limits.MaxRate, none.MaxRate)
	c.PriceCollar, c.RateCollar = unless(limits.PriceCollar, none.PriceCollar), unless(limits.MaxRateMove, none.MaxRateMove)
	c.MaxDailyValue = unless(limits.MaxDailyValue, none.MaxDailyValue)
	return c
}

func unless[T comparable](value, absent T) message.Optional[T] {
	if value == absent {
		return message.Optional[T]{}
	}
	return message.Some(value)
}
