package trades

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// This file is the gate. Whatever a firm enters, and whatever it is about to trade, comes
// here, and checkLeg is the one statement of what a single trade must pass.

// CheckEntry holds an outright order, quote or offer to the gate, for a firm that has a
// seat in its market. What has been filled counts towards its size, and is already in the day's value.
func (p *Part) CheckEntry(f *members.Firm, b *reference.Book, level unit.Level, open, filled unit.Nominal) refuse.Refusal {
	if r := p.checkLeg(p.members.Limits(f, b.Market), b, level, open+filled, 0); r.Refused() || !p.members.HasDailyCaps() {
		return r
	}
	return p.members.CheckDailyValue(f, b.Market, b.Value(level, open))
}

// CheckRequest is CheckEntry for a request that has no rate.
func (p *Part) CheckRequest(f *members.Firm, b *reference.Book, quantity unit.Nominal) refuse.Refusal {
	if !p.k.Has(rules.LegsKeepLimits) {
		return p.ref.CheckCash(b, 0, quantity)
	}
	limits := p.members.Limits(f, b.Market).WithoutCollars()
	if r := p.checkLeg(&limits, b, 0, quantity, 0); r.Refused() {
		return r
	}
	return p.members.CheckDailyValue(f, b.Market, b.Value(0, quantity))
}

// CheckSpread holds each leg of a spread to a firm's limits on one trade.
func (p *Part) CheckSpread(f *members.Firm, legs []Deal) (r refuse.Refusal) {
	if !p.k.Has(rules.LegsKeepLimits) {
		legs = legs[:1]
	}
	for i := range legs {
		d := &legs[i]
		r = r.Or(p.checkLeg(p.members.Limits(f, d.Book.Market), d.Book, d.Level, d.Quantity, d.Cash))
	}
	return r
}

// CheckPackage holds legs that have each passed the gate to a firm's limits together.
func (p *Part) CheckPackage(f *members.Firm, legs []Deal) refuse.Refusal {
	if len(legs) == 1 || !p.k.Has(rules.LegsKeepLimits) {
		return refuse.None
	}
	whole, b := risk.Entry{Value: ValueOf(legs)}, legs[0].Book
	for i := range legs {
		whole.Quantity += legs[i].Quantity
	}
	limits := p.members.Limits(f, b.Market).WithoutCollars()
	return members.RefuseBreach(limits.Check(&whole), &b.Instrument).Or(p.checkDailyValueOf(f, legs))
}

// CheckOtherParties holds whoever else is in some deals to its cap for the day, as a firm
// concludes them. It says neither who that is nor how much it has left.
func (p *Part) CheckOtherParties(f *members.Firm, deals ...Deal) refuse.Refusal {
	for _, other := range [...]*members.Firm{deals[0].Bid.Firm, deals[0].Offer.Firm} {
		if other != f && p.members.HasDailyCaps() && p.checkDailyValueOf(other, deals).Refused() {
			return refuse.For(cause.OtherPartyAtLimit)
		}
	}
	return refuse.None
}

// ValueOf returns the cash that some deals would first move, whichever way.
func ValueOf(deals []Deal) (value unit.Cash) {
	for i := range deals {
		value = risk.Gross(value, deals[i].value())
	}
	return value
}

// checkLeg asks that one trade can be priced and settled, and is within some limits. cash is as in a Deal.
func (p *Part) checkLeg(limits *risk.Limits, b *reference.Book, level unit.Level, quantity unit.Nominal, cash unit.Cash) refuse.Refusal {
	r := p.ref.CheckCash(b, level, quantity)
	if r.Refused() {
		return r
	}
	r = p.checkCanSettle(b, level, quantity)
	var entry risk.Entry
	entry.Quantity, entry.Level, entry.Value = quantity, level, cash
	entry.IsPrice, entry.Reference = b.CollarReference()
	if limits.HasMaxValue() && cash == 0 {
		entry.Value = b.ValueIfNear(limits.MaxValue, level, quantity)
	}
	if limits.Check(&entry).Bound == risk.NoBound && limits.MaxRateMove == 0 {
		return r
	}
	return r.Or(p.checkLimits(limits, &b.Key, &entry))
}

func (p *Part) checkLimits(limits *risk.Limits, key *reference.Key, entry *risk.Entry) refuse.Refusal {
	in, breach := p.ref.InstrumentOf(key), limits.Check(entry)
	if isFixedRepo := !entry.IsPrice && key.Index == 0 && key.Contract != message.SecuritiesLending; breach.Bound == risk.NoBound && limits.MaxRateMove != 0 && isFixedRepo {
		centre, r := p.goingRate(in, key)
		if r.Refused() {
			return r
		}
		breach = limits.CheckMove(unit.Rate(entry.Level), unit.Rate(centre))
	}
	return members.RefuseBreach(breach, &in)
}
