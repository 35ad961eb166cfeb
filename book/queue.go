package book

import "github.com/tenor/tenor/unit"

// Whether a queue is empty is as good as random, so enqueue and dequeue are
// written for the compiler to use conditional moves rather than branches.

// enqueue puts an order at the back of the level of rank at.
func (p *Pool) enqueue(ref Ref, r *record, d *ladder, at rank) {
	var found levelRef
	var l *level
	if d.isThin() {
		found = p.levels.obtainRung(d, at)
		l = p.levels.at(found)
	} else {
		found = *d.hints.at(at)
		if l = p.levels.at(found); l.rank != at || l.ladder != d {
			found = p.levels.obtain(d, at)
			l, *d.hints.at(at) = p.levels.at(found), found
		}
	}
	first, last := l.first, l.last
	if first == 0 {
		first = ref
	}
	l.first, l.last = first, ref
	l.shown = l.shown.Add(r.shown)
	if d.orders++; l.tally != 0 {
		p.retally(l, r.firm, 0, r.shown)
	}
	r.level = found
	*p.orders.queued.at(ref) = queued{ahead: last}
	p.orders.queued.at(last).behind = ref
	if at < d.bestRank {
		d.best, d.bestRank = r.level, at
	}
}

// dequeue takes an order out of its level l, which may then be freed.
func (p *Pool) dequeue(ref Ref, r *record, l *level) {
	place := p.orders.queued.at(ref)
	ahead, behind := place.ahead, place.behind
	p.orders.queued.at(ahead).behind = behind
	p.orders.queued.at(behind).ahead = ahead
	first, last := l.first, l.last
	if ahead == 0 {
		first = behind
	}
	if behind == 0 {
		last = ahead
	}
	l.first, l.last = first, last
	l.shown = l.shown.Sub(r.shown)
	if l.ladder.orders--; l.tally != 0 {
		p.retally(l, r.firm, r.shown, 0)
	}
	if !l.parked || l.ladder.best == r.level {
		if first == 0 {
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
