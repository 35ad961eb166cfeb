package book

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/unit"
)

// longLevel is how many orders a level needs for a tally to be worth its upkeep.
const longLevel = 64

type tallyRef uint32

// tally is what each firm shows at a long level, in order of firm. The first screened
// look at the level makes it, and it lasts until the level shows nothing.
type tally []firmShown

type firmShown struct {
	firm  Firm
	shown unit.Volume
}

// change follows an order of a firm that showed one quantity, and now shows another.
func (t *tally) change(firm Firm, was, now unit.Nominal) (place int) {
	at, found := slices.BinarySearchFunc(*t, firm, func(each firmShown, firm Firm) int { return cmp.Compare(each.firm, firm) })
	if !found {
		*t = slices.Insert(*t, at, firmShown{firm: firm})
	}
	each := &(*t)[at]
	if each.shown = each.shown.Add(now).Sub(was); each.shown == (unit.Volume{}) {
		*t = slices.Delete(*t, at, at+1)
	}
	return at
}

func (p *Pool) retally(l *level, firm Firm, was, now unit.Nominal) {
	t := p.tallies.at(l.tally)
	if t.change(firm, was, now); len(*t) == 0 {
		p.tallies.give(l.tally)
		l.tally = 0
	}
}

// shownBy adds up what some firms show at a level.
func (p *Pool) shownBy(l *level, counts func(Firm) bool) (shown unit.Volume) {
	if l.tally == 0 {
		ref := l.first
		for n := 0; ref != 0 && n < longLevel; n++ {
			r := p.orders.at(ref)
			if p.work++; counts(r.firm) {
				shown = shown.Add(r.shown)
			}
			ref = p.orders.behind(ref)
		}
		if ref == 0 {
			return shown
		}
		p.startTally(l)
	}
	shown = unit.Volume{}
	for _, each := range *p.tallies.at(l.tally) {
		if p.work++; counts(each.firm) {
			shown = shown.Plus(each.shown)
		}
	}
	return shown
}

func (p *Pool) startTally(l *level) {
	l.tally = p.tallies.take()
	t, at := p.tallies.at(l.tally), 0
	for ref := l.first; ref != 0; p.work++ {
		r := p.orders.at(ref)
		if len(*t) != 0 && (*t)[at].firm == r.firm { // most follow another of their firm's
			(*t)[at].shown = (*t)[at].shown.Add(r.shown)
		} else {
			at = t.change(r.firm, 0, r.shown)
		}
		ref = p.orders.behind(ref)
	}
}
