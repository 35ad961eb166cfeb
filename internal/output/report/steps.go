package report

import (
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// laterSteps returns the agreed changes that still follow a new one, each as a change of
// its own, in date order. So a view needs to know only of changes that hold to the end.
func laterSteps(e *message.TradeChanged) (steps []*message.TradeChanged) {
	var dates []unit.Date
	for _, later := range e.LaterRates {
		dates = append(dates, later.Effective)
	}
	for _, later := range e.LaterCollateral {
		dates = append(dates, later.Effective)
	}
	slices.Sort(dates)
	step := *e
	step.LaterRates, step.LaterCollateral, step.Redating, step.Interest = nil, nil, message.Redating{}, message.Optional[unit.Cash]{}
	for _, date := range slices.Compact(dates) {
		step.Effective, step.Payment = date, 0
		for _, later := range e.LaterRates {
			if later.Effective == date {
				step.Quoted = message.AtRate(later.Rate)
			}
		}
		for _, later := range e.LaterCollateral {
			if later.Effective == date {
				step.Quantity, step.Securities, step.Cash, step.Payment = later.Quantity, later.Securities, later.Cash, later.Payment
			}
		}
		steps = append(steps, new(step))
	}
	return steps
}
