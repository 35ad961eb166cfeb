package reference

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Sizes are the least quantity, and the step between quantities.
type Sizes struct{ Minimum, Lot unit.Nominal }

// AnySize passes any positive quantity.
var AnySize = Sizes{1, 1}

func (in Instrument) sizes(now unit.Time) Sizes {
	t := &in.Market.Terms
	if in.Basket != nil {
		return Sizes{t.GCMinSize.Value, t.GCLot.Value}
	}
	for i := range t.SizeRules {
		if rule := &t.SizeRules[i]; in.Security.fits(rule, in.Market.Today(now)) {
			return Sizes{rule.MinSize, rule.Lot}
		}
	}
	return Sizes{t.MinSize.Value, t.Lot.Value}
}

// NegotiatedSizes hold for offers, requests and changes.
func (in Instrument) NegotiatedSizes(now unit.Time) Sizes {
	if in.Market.Terms.NegotiatedMinimum.Value {
		return in.sizes(now)
	}
	return AnySize
}

func (s *Security) fits(rule *message.SizeRule, today unit.Date) bool {
	maturity := s.Bond.Maturity
	return (!rule.Bill || s.Bond.Frequency == 0) && (!rule.InflationLinked || s.Terms.InflationLinked) &&
		(rule.MaturesOn == 0 || maturity == rule.MaturesOn) && (rule.MaturesBy == 0 || maturity <= rule.MaturesBy) &&
		(rule.UnderYears == 0 || maturity < finance.AddMonths(today, 12*int(rule.UnderYears)))
}

// Check refuses a size, which a command has in a field, that is too small or off the lot.
func (s Sizes) Check(field string, size unit.Nominal) refuse.Refusal {
	switch {
	case s.Fit(size):
		return refuse.None
	case size < s.Minimum:
		return refuse.Value(cause.BelowMinimum, field, size, s.Minimum)
	}
	return refuse.Value(cause.OffLot, field, size, s.Lot)
}

// Fit reports whether a size passes Check.
func (s Sizes) Fit(size unit.Nominal) bool { return size >= s.Minimum && size%s.Lot == 0 }
