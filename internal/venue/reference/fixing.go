package reference

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// maxFixing bounds a fixing either way.
const maxFixing unit.Rate = 100 * unit.Scale

// Fixings returns an index's fixings, in order of date.
func (p *Part) Fixings(index message.RateIndex) []finance.RateStep { return *p.fixings(index) }

func (p *Part) fixings(index message.RateIndex) *[]finance.RateStep {
	if index == message.ESTR {
		return &p.ESTR
	}
	return &p.SONIA
}

// SetFixing gives or replaces an index's rate for a day.
func (p *Part) SetFixing(c *message.SetFixing) refuse.Refusal {
	if today := p.k.Now.Date(); c.Date > today {
		return refuse.Value(cause.FixingInFuture, "", c.Date, today)
	}
	if max(c.Rate, -c.Rate) > maxFixing {
		if p.k.Has(rules.FixingsGiveTheirRange) {
			return refuse.Value(cause.FixingOutOfRange, "", c.Rate, maxFixing)
		}
		return refuse.Name(cause.BadTerm, "rate")
	}
	fixings := p.fixings(c.RateIndex)
	at, known := searchSteps(*fixings, c.Date)
	if !known {
		*fixings = slices.Insert(*fixings, at, finance.RateStep{From: c.Date})
	}
	(*fixings)[at].Rate = c.Rate
	p.k.Emit(kernel.ToEveryone, &message.FixingSet{SetFixing: *c})
	return refuse.None
}

// HasFixing reports whether the venue has that very rate for the day.
func (p *Part) HasFixing(c *message.SetFixing) bool {
	rate, known := RateFixedOn(p.Fixings(c.RateIndex), c.Date)
	return known && rate == c.Rate
}

// RateFixedOn returns a day's own step, if it has one.
func RateFixedOn(steps []finance.RateStep, date unit.Date) (unit.Rate, bool) {
	at, known := searchSteps(steps, date)
	if !known {
		return 0, false
	}
	return steps[at].Rate, true
}

// RateOn gives a day without a step the one before.
func RateOn(steps []finance.RateStep, date unit.Date) unit.Rate {
	at, exact := searchSteps(steps, date)
	if !exact {
		at = max(at-1, 0)
	}
	return steps[at].Rate
}

func searchSteps(steps []finance.RateStep, date unit.Date) (int, bool) {
	return slices.BinarySearchFunc(steps, date, func(s finance.RateStep, date unit.Date) int { return cmp.Compare(s.From, date) })
}

// SetExchangeRate keeps nothing. Invoices read the event.
func (p *Part) SetExchangeRate(c *message.SetExchangeRate) refuse.Refusal {
	r := CheckCurrency(c.Currency)
	if !r.Refused() {
		p.k.Emit(kernel.ToEveryone, &message.ExchangeRateSet{SetExchangeRate: *c})
	}
	return r
}
