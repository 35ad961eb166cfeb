package venue

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// maxFixing bounds a fixing either way.
const maxFixing unit.Rate = 100 * unit.Scale

func (v *Venue) fixings(index message.RateIndex) *[]finance.RateStep {
	if index == message.ESTR {
		return &v.estr
	}
	return &v.sonia
}

func (v *Venue) setFixing(c *message.SetFixing) refusal {
	if today := v.now.Date(); c.Date > today {
		return refuseValue(cause.FixingInFuture, "", c.Date, today)
	}
	if max(c.Rate, -c.Rate) > maxFixing {
		return refuseOf(cause.BadTerm, "rate")
	}
	fixings := v.fixings(c.RateIndex)
	at, known := searchSteps(*fixings, c.Date)
	if !known {
		*fixings = slices.Insert(*fixings, at, finance.RateStep{From: c.Date})
	}
	(*fixings)[at].Rate = c.Rate
	v.emit(toEveryone, &message.FixingSet{SetFixing: *c})
	v.variables = slices.DeleteFunc(v.variables, func(number message.TradeNumber) bool { return v.trades.find(number) == nil })
	for _, t := range v.liveTrades(v.variables) {
		v.payVariableInterest(t)
	}
	return done
}

func (v *Venue) setExchangeRate(c *message.SetExchangeRate) refusal {
	if _, known := finance.LookupCurrency(string(c.Currency)); !known {
		return refuseOf(cause.UnknownCurrency, c.Currency)
	}
	v.emit(toEveryone, &message.ExchangeRateSet{SetExchangeRate: *c})
	return done
}

func searchSteps(steps []finance.RateStep, date unit.Date) (int, bool) {
	return slices.BinarySearchFunc(steps, date, func(s finance.RateStep, date unit.Date) int { return cmp.Compare(s.From, date) })
}
