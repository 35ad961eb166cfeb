package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// timeline is a value that changes from certain days on. Before the first it is zero.
type timeline[T comparable] []step[T]

type step[T comparable] struct {
	from  unit.Date
	value T
}

// set replaces everything from a day on.
func (t *timeline[T]) set(from unit.Date, value T) {
	*t = slices.DeleteFunc(*t, func(s step[T]) bool { return s.from >= from })
	if len(*t) == 0 || t.at(from) != value {
		*t = append(*t, step[T]{from, value})
	}
}

func (t *timeline[T]) at(date unit.Date) (value T) {
	for _, s := range *t {
		if s.from <= date {
			value = s.value
		}
	}
	return value
}

func (t *timeline[T]) latest() T { return t.at(unit.MaxDate) }

// account is a firm as the tariff sees it. A profile holds in the venue at once,
// but some of it reaches the invoice only after notice.
type account struct {
	admitted              unit.Date // to its first market with a segment
	specialAndGC, pooling unit.Date // when it registered

	group   timeline[message.FeeGroup]
	limited timeline[bool] // it has waived the quote function
	status  timeline[status]

	charges []line
	excess  map[message.Segment][]unit.Date // the month's days over the limit
}

// status is the part of a profile that needs no notice.
type status struct{ couldQuote, broker, reports bool }

func (a *account) quotes(date unit.Date) bool {
	return a.status.at(date).couldQuote && !a.limited.at(date)
}

func (a *account) register(segment message.Segment, today unit.Date) {
	switch segment {
	case 0:
		return
	case message.SegmentSpecial, message.SegmentGC:
		a.specialAndGC = cmp.Or(a.specialAndGC, today)
	case message.SegmentGCPooling:
		a.pooling = cmp.Or(a.pooling, today)
	default:
	}
	a.admitted = cmp.Or(a.admitted, today)
}

func (a *account) noteExcess(e *message.ExcessiveUsage) {
	if a.excess == nil {
		a.excess = map[message.Segment][]unit.Date{}
	}
	if !slices.Contains(a.excess[e.Segment], e.Date) {
		a.excess[e.Segment] = append(a.excess[e.Segment], e.Date)
	}
}

// someDay reports whether something holds on any day of a period since the firm's admission.
func (a *account) someDay(p Period, holds func(unit.Date) bool) bool {
	for date := max(p.from, a.admitted); a.admitted != 0 && date < p.until; date++ {
		if holds(date) {
			return true
		}
	}
	return false
}

func (f *fees) setProfile(a *account, p message.Profile) {
	groupFrom, limitedFrom := f.today, f.today
	if a.admitted != 0 && a.admitted < f.today { // until then the firm is still applying
		groupFrom, limitedFrom = f.afterNotice(aYear), f.afterNotice(aQuarter)
		if f.annual(p.FeeGroup).GreaterThan(f.annual(a.group.at(f.today))) {
			groupFrom = f.afterNotice(aMonth)
		}
	}
	giveNotice(&a.group, f.today, groupFrom, p.FeeGroup)
	giveNotice(&a.limited, f.today, limitedFrom, p.NoQuote)
	p.NoQuote = false
	a.status.set(f.today, status{p.MayQuote(), p.Class == message.Broker, p.Reports})
}

// giveNotice withdraws any notice that is still running, unless it is for the same value.
func giveNotice[T comparable](t *timeline[T], today, from unit.Date, value T) {
	if value != t.latest() {
		t.set(today+1, t.at(today))
		t.set(from, value)
	}
}

// afterNotice returns the start of the first month, quarter or year that today's notice is in time for.
func (f *fees) afterNotice(months time.Month) unit.Date {
	return partOf(f.calendar.AddBusinessDays(f.today, int(*f.tariff.NoticeDays)), months).until
}

func (f *fees) annual(group message.FeeGroup) decimal.Decimal {
	return f.tariff.group(group).Annual.value
}

// highestAnnual returns the highest annual fee that applied to a firm in a period.
func (f *fees) highestAnnual(a *account, p Period) (fee decimal.Decimal) {
	for date := max(p.from, a.admitted); a.admitted != 0 && date < p.until; date++ {
		if a.quotes(date) {
			fee = decimal.Max(fee, f.annual(a.group.at(date)))
		}
	}
	return fee
}
