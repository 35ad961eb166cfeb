package report

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// account is a firm as the tariff sees it, day by day.
type account struct {
	admitted  unit.Date // to its first market with a segment
	markets   map[message.Market]bool
	suspended map[message.Segment]bool // with no end; segment zero is all

	registered, active timeline[segments] // the second leaves out those suspensions
	group              timeline[message.FeeGroup]
	status             timeline[status]

	charges []line
	excess  map[message.Segment][]unit.Date // the month's days over the limit
}

// status is what the venue lets a firm do.
type status struct {
	couldQuote, broker, reports bool
	waiver                      members.Waiver
	quotesAsListed              segments // where lists of counterparties take the place of classes
}

// segments has a bit for each.
type segments uint64

const allSegments = ^segments(1) // zero is no segment

func segmentsOf(all ...message.Segment) (set segments) {
	for _, segment := range all {
		set |= 1 << segment
	}
	return set & allSegments
}

func newAccount() *account {
	return &account{markets: map[message.Market]bool{}, suspended: map[message.Segment]bool{}}
}

// quotes reports whether a firm has the quote function in any of some segments on a day.
func (f *fees) quotes(a *account, in segments, date unit.Date) bool {
	s := a.status.at(date)
	for segment := message.Segment(1); s.couldQuote && in>>segment != 0; segment++ {
		if in&segmentsOf(segment) != 0 && !s.waiver.Covers(segment, date, f.byQuarter.at(date)) {
			return true
		}
	}
	return false
}

func (f *fees) owesBasicFees(a *account, date unit.Date) bool {
	active := a.active.at(date)
	return f.quotes(a, active, date) || f.byTerms.at(date) && active&a.status.at(date).quotesAsListed != 0
}

// listedSegmentsFor returns those in which a firm can quote without being qualified.
func listedSegmentsFor(p *message.Profile) segments {
	switch {
	case p.Domicile != message.Elsewhere, p.Class == message.Broker, p.Class == message.ClearingAgent:
		return 0
	case p.Class == message.RealEconomy:
		return segmentsOf(message.SegmentETriParty)
	}
	return segmentsOf(message.SegmentETriParty, message.SegmentHQLAx)
}

func (f *fees) setMembership(a *account, markets []message.Market, isIn bool) {
	for _, name := range markets {
		a.markets[name] = isIn
	}
	f.followSegments(a)
}

// followSuspension takes one that has no end for the firm's leaving, until it is lifted.
// It reads the command, since the event does not tell a new suspension from an old one.
func (f *fees) followSuspension(e *message.ParticipantStanding) {
	a := f.accounts[e.Participant]
	switch c := f.known.applied.Command().(type) {
	case *message.Suspend:
		if c.Participant == e.Participant && e.Standing == message.StandingSuspended {
			a.suspended[c.Segment] = c.Until == 0 && !c.RestOfDay
		}
	case *message.Reinstate:
		if c.Participant == e.Participant {
			if delete(a.suspended, c.Segment); c.Segment == 0 {
				clear(a.suspended)
			}
		}
	}
	f.followSegments(a)
}

// followSegments counts the day on which a firm comes, and that on which it goes.
func (f *fees) followSegments(a *account) {
	var registered, active segments
	for name, isIn := range a.markets {
		if segment := f.known.markets[name].Segment; isIn {
			if registered |= segmentsOf(segment); !a.suspended[0] && !a.suspended[segment] {
				active |= segmentsOf(segment)
			}
		}
	}
	keep := func(t *timeline[segments], now segments) {
		t.set(f.today, t.at(f.today)|now)
		t.set(f.today+1, now)
	}
	keep(&a.registered, registered)
	keep(&a.active, active)
	if registered != 0 {
		a.admitted = cmp.Or(a.admitted, f.today)
	}
}

func (a *account) noteExcess(e *message.ExcessiveUsage) {
	if a.excess == nil {
		a.excess = map[message.Segment][]unit.Date{}
	}
	if !slices.Contains(a.excess[e.Segment], e.Date) {
		a.excess[e.Segment] = append(a.excess[e.Segment], e.Date)
	}
}

// someDay reports whether something holds on any day of a period on which the firm takes part.
func (a *account) someDay(p Period, holds func(unit.Date) bool) bool {
	for date := p.from; date < p.until; date++ {
		if a.active.at(date) != 0 && holds(date) {
			return true
		}
	}
	return false
}

func (f *fees) setProfile(a *account, p message.Profile, noQuoteFrom unit.Date) {
	groupFrom := f.today
	if a.admitted != 0 && a.admitted < f.today { // until then the firm is still applying
		to := finance.Year
		if f.annual(p.FeeGroup).GreaterThan(f.annual(a.group.at(f.today))) {
			to = finance.Month
		}
		groupFrom = f.calendar.AfterNotice(f.today, int(*f.tariff.NoticeDays), to)
	}
	if p.FeeGroup != a.group.latest() { // it withdraws any notice that is still running
		a.group.set(f.today+1, a.group.at(f.today))
		a.group.set(groupFrom, p.FeeGroup)
	}
	waiver := members.Waiver{NoQuote: p.NoQuote, From: noQuoteFrom}
	p.NoQuote = false
	a.status.set(f.today, status{p.MayQuote(), p.Class == message.Broker, p.Reports, waiver, listedSegmentsFor(&p)})
}

func (f *fees) annual(group message.FeeGroup) decimal.Decimal {
	return f.tariff.group(group).Annual.value
}

// highestAnnual returns the highest annual fee that applied to a firm in a period.
func (f *fees) highestAnnual(a *account, p Period) (fee decimal.Decimal) {
	for date := p.from; date < p.until; date++ {
		if f.owesBasicFees(a, date) {
			fee = decimal.Max(fee, f.annual(a.group.at(date)))
		}
	}
	return fee
}
