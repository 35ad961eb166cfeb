package book

import (
	"math"

	"github.com/tenor/tenor/unit"
)

const unlimited unit.Nominal = math.MaxInt64

// walk matches one incoming order against the other side.
//
// While it goes it changes only quantities, and notes each change as a step.
// An order that is done stays in its queue with nothing open. At the end the
// steps are either settled or, for a fill or kill that fell short, undone. So
// every kind of order takes the same walk, and there is no separate dry run
// that could disagree with it.
type walk struct {
	pool     *Pool
	rules    *Rules
	minimum  unit.Nominal
	incoming *record
	parts    parts // the incoming order's
	self     SelfMatch
	stopped  Outcome // SelfMatched or Barred, and zero until then
	ownMet   int     // changes to the orders of the incoming order's own firm
	steps    []step
	effects  []Effect
}

// step is a resting order as it was before the walk changed it.
type step struct {
	ref                 Ref
	open, shown, filled unit.Nominal
}

// run walks an order that belongs in d at a rank but is in no queue, and
// reports whether its remainder is to rest.
func (w *walk) run(ref Ref, incoming *record, d *ladder, at rank, self SelfMatch) (effects []Effect, rests bool) {
	w.rules, w.incoming, w.self, w.stopped, w.ownMet = d.rules, incoming, self, 0, 0
	w.minimum, w.steps, w.effects = w.rules.minimum(), w.steps[:0], w.effects[:0]
	w.parts = w.pool.orders.partsOf(ref, incoming)
	quantity := incoming.open
	for l := range w.pool.levels.from(d.other, -at) {
		if w.visitLevel(l); w.over() || l.rank == -at {
			break
		}
	}
	if incoming.kind == FillOrKill && incoming.open > 0 {
		w.undo()
		w.report(Unfilled, incoming, d.limit(at), quantity)
		return w.effects, false
	}
	w.settle()
	if incoming.open > 0 {
		why, cancelled := w.judgeRemainder(d, at)
		if cancelled {
			w.report(why, incoming, d.limit(at), incoming.open)
		}
		rests = !cancelled
	}
	w.clearDrawn()
	return w.effects, rests
}

func (w *walk) over() bool { return w.stopped != 0 || w.incoming.open < w.minimum }

func (w *walk) visitLevel(l *level) {
	orders := &w.pool.orders
	secondPass := false
	for ref := l.first; ref != 0 && !w.over(); {
		r, most := orders.at(ref), unlimited
		if w.rules.Hidden == HiddenByLevel && w.hides(r) {
			most, secondPass = r.shown, true
		}
		w.visit(ref, r, l, most)
		ref = orders.behind(ref)
	}
	for ref := l.first; secondPass && ref != 0 && !w.over(); {
		r := orders.at(ref)
		if w.hides(r) {
			w.visit(ref, r, l, unlimited)
		}
		ref = orders.behind(ref)
	}
}

// hides gives the same answer in both passes, as the first takes only from
// what such an order shows.
func (w *walk) hides(r *record) bool { return r.open-r.shown >= w.minimum }

// visit tries a fill of at most most against one resting order.
func (w *walk) visit(ref Ref, r *record, l *level, most unit.Nominal) {
	in := w.incoming
	w.pool.work++
	if r.firm == in.firm && w.self != AllowSelfMatch {
		if w.self == CancelIncoming {
			w.stopped = SelfMatched
			return
		}
		w.note(ref, r)
		w.cancel(SelfMatched, r, l)
		return
	}
	fill := w.rules.wholeLots(min(in.open, r.open, most, w.pool.creditLeft(w.rules, in.firm, r.firm)))
	smallest := max(w.minimum, w.pool.orders.partsOf(ref, r).smallestFill(r), w.parts.smallestFill(in))
	if fill < smallest || w.rules.Gate != nil && !w.admits(ref, r, l, fill) {
		return
	}
	w.note(ref, r)
	w.report(Fill, r, l.limit(), fill)
	w.pool.firms[r.firm].drawn += fill
	in.open -= fill
	in.filled += fill
	r.filled += fill
	w.pool.resize(l, r, r.open-fill, max(r.shown-fill, 0))
	if 0 < r.open && r.open < w.minimum {
		w.cancel(BelowMinimum, r, l)
	}
}

// admits asks the gate about a fill, and ends the order that it bars.
func (w *walk) admits(ref Ref, r *record, l *level, fill unit.Nominal) bool {
	switch w.rules.Gate.Admit(w.incoming.firm, r.firm, l.limit(), fill) {
	case BarIncoming:
		w.stopped = Barred
	case BarResting:
		w.note(ref, r)
		w.cancel(Barred, r, l)
	default:
		return true
	}
	return false
}

func (w *walk) note(ref Ref, r *record) {
	w.steps = append(w.steps, step{ref, r.open, r.shown, r.filled})
	w.pool.work += workOfChange
	if r.firm != w.incoming.firm {
		return
	}
	w.ownMet++
	if w.ownMet == w.rules.MostSelfMatches {
		w.stopped = Barred
	}
}

func (w *walk) cancel(why Outcome, r *record, l *level) {
	w.report(why, r, l.limit(), r.open)
	w.pool.resize(l, r, 0, 0)
}

func (w *walk) report(outcome Outcome, r *record, limit unit.Level, quantity unit.Nominal) {
	w.effects = append(w.effects, Effect{outcome, r.firm, r.id, r.number, limit, quantity})
}

// settle removes the orders that are done, and lets the others show afresh.
func (w *walk) settle() {
	p := w.pool
	for _, s := range w.steps {
		r := p.orders.at(s.ref)
		switch l := p.levels.at(r.level); {
		case r.level == 0: // met in both passes, and already removed
		case r.open == 0:
			p.dequeue(s.ref, r, l)
			p.forget(s.ref, r)
		case r.shown == 0:
			p.resize(l, r, r.open, p.orders.partsOf(s.ref, r).freshShow(r))
		}
	}
}

func (w *walk) undo() {
	for i := len(w.steps) - 1; i >= 0; i-- {
		s := w.steps[i]
		r := w.pool.orders.at(s.ref)
		w.pool.resize(w.pool.levels.at(r.level), r, s.open, s.shown)
		r.filled = s.filled
	}
	w.clearDrawn()
	w.effects = w.effects[:0]
}

func (w *walk) judgeRemainder(d *ladder, at rank) (why Outcome, cancelled bool) {
	switch in := w.incoming; {
	case w.stopped != 0:
		return w.stopped, true
	case in.kind == FillAndKill:
		return Unfilled, true
	case in.open < w.minimum:
		return BelowMinimum, true
	default:
		return Crossed, w.pool.crosses(d, at, in.firm)
	}
}

func (w *walk) clearDrawn() {
	for i := range w.effects {
		if e := &w.effects[i]; e.Outcome == Fill {
			w.pool.firms[e.Firm].drawn = 0
		}
	}
}

// creditLeft is how much more a firm may trade with the firm of a resting
// order, counting the fills of a walk in progress.
func (p *Pool) creditLeft(rules *Rules, firm, resting Firm) unit.Nominal {
	if rules.Credit == nil || firm == resting {
		return unlimited
	}
	return rules.Credit.Left(firm, resting) - p.firms[resting].drawn
}

func (p *Pool) hasCredit(rules *Rules, firm, resting Firm) bool {
	return p.creditLeft(rules, firm, resting) >= rules.minimum()
}
