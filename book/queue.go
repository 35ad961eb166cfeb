package book

import "github.com/tenor/tenor/unit"

// Whether a queue is empty is as good as random, so enqueue and dequeue are
// written for the compiler to use conditional moves rather than branches.

// enqueue puts an order at the back of the level of rank at.
func (p *Pool) enqueue(ref Ref, r *record, d *ladder, at rank) {
	var l *level
	if !d.isThin() {
		r.level = *d.hint(at)
		l = p.levels.at(r.level)
	}
	if l == nil || l.rank != at || l.ladder != d {
		r.level, l = p.levels.obtain(d, at)
	}
	if at < d.bestRank {
		d.best, d.bestRank = r.level, at
	}
	d.orders++
	first, last := l.first, l.last
	if first == 0 {
		first = ref
	}
	l.first, l.last = first, ref
	l.shown = l.shown.Add(r.shown)
	links := &p.orders.queued
	place, ahead := links.at(ref), links.at(last)
	*place = queued{ahead: last}
	ahead.behind = ref
	if l.tally != 0 {
		p.retally(l, r.firm, 0, r.shown)
	}
}

// dequeue takes an order out of its level l, which may then be freed.
func (p *Pool) dequeue(ref Ref, r *record, l *level) {
	links := &p.orders.queued
	place := *links.at(ref)
	ahead, behind := links.at(place.ahead), links.at(place.behind)
	ahead.behind, behind.ahead = place.behind, place.ahead
	first, last := l.first, l.last
	if place.ahead == 0 {
		first = place.behind
	}
	if place.behind == 0 {
		last = place.ahead
	}
	l.first, l.last = first, last
	l.shown = l.shown.Sub(r.shown)
	l.ladder.orders--
	if l.tally != 0 {
		p.retally(l, r.firm, r.shown, 0)
	}
	if !l.parked || l.ladder.best == r.level {
		if l.first == 0 {
			p.levels.emptied(r.level, l)
		}
	}
}

// resize changes the quantities of an order in the level, which keeps its place.
func (p *Pool) resize(l *level, r *record, open, shown unit.Nominal) {
	if l.tally != 0 {
		p.retally(l, r.firm, r.shown, shown)
	}
	l.shown = l.shown.Sub(r.shown).Add(shown)
	r.open, r.shown = open, shown
}
