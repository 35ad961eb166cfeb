package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// setLimits leaves resting orders alone: limits apply when an order enters.
func (v *Venue) setLimits(f *firm, c *message.SetLimits) refusal {
	m := v.names.markets[c.Market]
	to := toEveryone
	switch limits := limitsOf(c); {
	case m == nil && c.Market != "":
		return refuseOf(cause.UnknownMarket, c.Market)
	case c.MaxLiveOrders.Value > maxOrdersOfFirm:
		return refuseValue(cause.OutOfRange, "max_live_orders", int(c.MaxLiveOrders.Value), maxOrdersOfFirm)
	case f == nil:
		m.limits = limits
	case m == nil:
		f.limits, f.maxLiveOrders, to = limits, c.MaxLiveOrders.Or(maxOrdersOfFirm), toFirm(f)
	case f.seatIn(m) == nil:
		return refuseOf(cause.NotInMarket, m.name)
	default:
		f.seatIn(m).limits, to = limits, toFirm(f)
	}
	if f != nil {
		v.indexSeats(f)
	} else {
		v.indexAllSeats()
	}
	v.emit(to, &message.LimitsSet{SetLimits: *c})
	return done
}

func limitsOf(c *message.SetLimits) risk.Limits {
	none := risk.NoLimits()
	return risk.Limits{
		MaxSize: c.MaxSize.Or(none.MaxSize), MaxValue: c.MaxValue.Or(none.MaxValue),
		MinRate: c.MinRate.Or(none.MinRate), MaxRate: c.MaxRate.Or(none.MaxRate),
		PriceCollar: c.PriceCollar.Or(none.PriceCollar),
	}
}

func (v *Venue) setMessageLimit(f *firm, c *message.SetMessageLimit) refusal {
	f.messagesPerSecond = c.PerSecond
	v.emit(toFirm(f), &message.MessageLimitSet{SetMessageLimit: *c})
	return done
}

// checkLimits holds an order against the operator's limits.
func checkLimits(limits *risk.Limits, b *orderBook, level unit.Level, quantity unit.Nominal) refusal {
	if quantity > limits.MaxSize {
		return refuseValue(cause.AboveMaxSize, "", quantity, limits.MaxSize)
	}
	if limits.HasMaxValue() {
		if value := b.value(level, quantity); value > limits.MaxValue {
			return refuseValue(cause.AboveMaxValue, "", value, limits.MaxValue)
		}
	}
	collar := limits.RateCollar()
	if !b.market.isRepo {
		if !limits.HasPriceCollar() {
			return done
		}
		if b.security.clean == 0 {
			return refuseOf(cause.NoPrice, b.name.ISIN)
		}
		collar = limits.CollarAround(b.security.clean)
	}
	if level < collar.Floor {
		return refuseValue(cause.BelowCollar, "", level, collar.Floor)
	}
	if level > collar.Ceiling {
		return refuseValue(cause.AboveCollar, "", level, collar.Ceiling)
	}
	return done
}

// value is the cash that an order would first move.
func (b *orderBook) value(level unit.Level, quantity unit.Nominal) unit.Cash {
	if b.basket != nil {
		return asCash(quantity)
	}
	return b.market.currency.Value(quantity, b.dirtyPrice(level), b.key.haircut)
}
