package members

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
)

// SetLimits leaves resting orders alone: limits apply when an order enters. f is nil for a whole market's.
func (p *Part) SetLimits(f *Firm, c *message.SetLimits) refuse.Refusal {
	m, to := p.ref.MarketNamed(c.Market), kernel.ToEveryone
	if f != nil {
		to = kernel.ToFirm(f.ID)
	}
	limits := limitsOf(c)
	switch {
	case m == nil && c.Market != "":
		return refuse.Name(cause.UnknownMarket, c.Market)
	case c.MaxLiveOrders.Value > maxOrdersOfFirm:
		return refuse.Value(cause.OutOfRange, "max_live_orders", int(c.MaxLiveOrders.Value), maxOrdersOfFirm)
	case f == nil:
		p.ref.SetLimits(m, limits)
	case m == nil:
		p.setFirmLimits(f, limits, c.MaxLiveOrders.Or(maxOrdersOfFirm))
	case f.SeatIn(m) == nil:
		return f.CheckSeated(m)
	default:
		p.setSeatLimits(f.SeatIn(m), limits)
	}
	p.followDailyCaps(&limits)
	p.k.Emit(to, &message.LimitsSet{SetLimits: *c})
	return refuse.None
}

func limitsOf(c *message.SetLimits) risk.Limits {
	none := risk.NoLimits()
	return risk.Limits{
		MaxSize: c.MaxSize.Or(none.MaxSize), MaxValue: c.MaxValue.Or(none.MaxValue),
		MinRate: c.MinRate.Or(none.MinRate), MaxRate: c.MaxRate.Or(none.MaxRate),
		PriceCollar: c.PriceCollar.Or(none.PriceCollar), MaxRateMove: c.RateCollar.Value, MaxDailyValue: c.MaxDailyValue.Value,
	}
}

// SetMessageLimit only keeps the rate, which gateways enforce.
func (p *Part) SetMessageLimit(f *Firm, c *message.SetMessageLimit) refuse.Refusal {
	f.MessagesPerSecond = c.PerSecond
	p.k.Emit(kernel.ToFirm(f.ID), &message.MessageLimitSet{SetMessageLimit: *c})
	return refuse.None
}

// MaxLiveOrders returns how many orders and quotes a firm may have over all markets.
// It has a seat in m, which the order path has in cache.
func (p *Part) MaxLiveOrders(f *Firm, m *reference.Market) int {
	return int(p.admitted(f, f.seatByMarket[m.ID], m).maxLiveOrders)
}

// Limits returns all that hold for a firm in a market in which it has a seat. They are only to be read.
func (p *Part) Limits(f *Firm, m *reference.Market) *risk.Limits {
	return &p.admitted(f, f.seatByMarket[m.ID], m).limits
}

var causeOfBound = [...]message.Cause{
	risk.MaxSize: cause.AboveMaxSize, risk.MaxValue: cause.AboveMaxValue, risk.Floor: cause.BelowCollar, risk.Ceiling: cause.AboveCollar,
	risk.MaxDailyValue: cause.AboveDailyValue,
}

// RefuseBreach returns the refusal of an entry in an instrument, which is None for the zero Breach.
func RefuseBreach(breach risk.Breach, in *reference.Instrument) refuse.Refusal {
	if breach.Bound == risk.NeedsReference {
		return refuse.Name(cause.NoPrice, in.Label())
	}
	return refuse.Value(causeOfBound[breach.Bound], "", breach.Value, breach.Limit)
}
