package members

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// HasDailyCaps reports whether any firm or market has a cap on a day's value. Only then is that value counted.
func (p *Part) HasDailyCaps() bool { return p.hasDailyCaps }

func (p *Part) findDailyCap() bool {
	inMarket := func(m *reference.Market) bool { return m.Limits.MaxDailyValue != 0 }
	onSeat := func(s *Seat) bool { return s.limits.MaxDailyValue != 0 }
	onFirm := func(f *Firm) bool { return f.limits.MaxDailyValue != 0 || slices.ContainsFunc(f.Seats, onSeat) }
	return slices.ContainsFunc(p.ref.Markets, inMarket) || slices.ContainsFunc(p.Firms, onFirm)
}

// followDailyCaps forgets the count when the last cap is lifted, since it is about to go stale.
func (p *Part) followDailyCaps(set *risk.Limits) {
	if set.MaxDailyValue != 0 {
		p.hasDailyCaps = true
	} else if p.hasDailyCaps && !p.findDailyCap() {
		p.hasDailyCaps = false
		for _, f := range p.Firms {
			for _, s := range f.Seats {
				s.usage.TradedValue, s.elsewhere = 0, message.Optional[risk.Usage]{}
			}
		}
	}
}

// CountValue adds to what a firm has traded today in a market in which it has a seat.
func (p *Part) CountValue(f *Firm, m *reference.Market, value unit.Cash) {
	usage := p.UsageIn(f, m)
	usage.TradedValue = risk.Gross(usage.TradedValue, value)
}

// CountAtHome sets another market's trade in a shared book against the cap of the book's
// home. It is kept apart, since the sum over the firm's markets has the trade already.
func (p *Part) CountAtHome(f *Firm, home *reference.Market, value unit.Cash) {
	if s := f.SeatIn(home); s != nil {
		usage := s.elsewhere.Value.On(home.Today(p.k.Now))
		usage.TradedValue, s.elsewhere.Set = risk.Gross(usage.TradedValue, value), true
	}
}

// CheckDailyValue refuses more value than a firm has left for today. Its cap that names
// no market is on the sum over its markets in the currency, since the venue converts none.
func (p *Part) CheckDailyValue(f *Firm, m *reference.Market, value unit.Cash) refuse.Refusal {
	seat := f.SeatIn(m)
	inMarket := p.valueToday(seat)
	if seat.elsewhere.Set && seat.elsewhere.Value.Day == m.Today(p.k.Now) {
		inMarket = risk.Gross(inMarket, seat.elsewhere.Value.TradedValue)
	}
	breach := p.Limits(f, m).CheckDay(inMarket, value)
	if f.limits.MaxDailyValue != 0 {
		var traded unit.Cash
		for _, s := range f.Seats {
			if p.ref.Market(s.Market).About.Currency == m.About.Currency {
				traded = risk.Gross(traded, p.valueToday(s))
			}
		}
		if overall := f.limits.CheckDay(traded, value); overall.Bound != risk.NoBound && (breach.Bound == risk.NoBound || overall.Limit < breach.Limit) {
			breach = overall
		}
	}
	return RefuseBreach(breach, nil)
}

func (p *Part) valueToday(s *Seat) unit.Cash {
	if s.usage.Day != p.ref.Market(s.Market).Today(p.k.Now) {
		return 0
	}
	return s.usage.TradedValue
}
