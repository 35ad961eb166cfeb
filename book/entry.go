package book

import "github.com/tenor/tenor/unit"

// Submit enters an order for the positive quantity o.Open, and leaves *o as it is.
// The firm must have no resting order with the same id, in any book of the pool.
//
// The effects are in the order of the walk, with the incoming order's
// cancellation last, and are valid until the next Submit or Amend. A store
// order that would cross is refused: ok is false and nothing changes.
func (p *Pool) Submit(b *Book, o *Order, self SelfMatch) (effects []Effect, ok bool) {
	d := b.ladder(o.Side)
	at := d.rank(o.Limit)
	if o.Kind == Store && p.crosses(d, at, o.Firm) {
		return nil, false
	}
	ref, r := p.orders.add(o, d.tag)
	if r.mustWalk(d, at) {
		var rests bool
		if effects, rests = p.walk.run(ref, r, d, at, self); !rests {
			p.orders.give(ref)
			return effects, true
		}
	}
	r.shown = parts{show: o.Show}.freshShow(r)
	p.register(ref, r)
	p.enqueue(ref, r, d, at)
	return effects, true
}

// Amend gives a resting order a limit and a positive open quantity. At the same
// limit and no more quantity it keeps its place. Otherwise it enters again as its
// own kind, with results as for Submit, and keeps its Ref if it rests.
func (p *Pool) Amend(ref Ref, limit unit.Level, open unit.Nominal, self SelfMatch) (effects []Effect, ok bool) {
	r := p.orders.at(ref)
	l := p.levels.at(r.level)
	d := l.ladder
	at := d.rank(limit)
	if at == l.rank && open <= r.open {
		p.resize(l, r, open, min(r.shown, open))
		return nil, true
	}
	if r.kind == Store && p.crosses(d, at, r.firm) {
		return nil, false
	}
	p.dequeue(ref, r, l)
	r.open = open
	if r.mustWalk(d, at) {
		return p.walkAgain(ref, r, d, at, self), true
	}
	r.shown = p.orders.partsOf(ref, r).freshShow(r)
	p.enqueue(ref, r, d, at)
	return nil, true
}

// walkAgain is the rare end of Amend, kept apart so that the usual one has less to keep in hand.
func (p *Pool) walkAgain(ref Ref, r *record, d *ladder, at rank, self SelfMatch) []Effect {
	effects, rests := p.walk.run(ref, r, d, at, self)
	if !rests {
		p.forget(ref, r)
		return effects
	}
	r.shown = p.orders.partsOf(ref, r).freshShow(r)
	p.enqueue(ref, r, d, at)
	return effects
}

// Cancel removes a resting order and returns it as it was.
func (p *Pool) Cancel(ref Ref) (o Order) {
	r := p.orders.at(ref)
	l := p.levels.at(r.level)
	p.orders.get(&o, ref, r, l)
	p.dequeue(ref, r, l)
	p.forget(ref, r)
	return o
}

// Take fills part of a resting order that shows all it has, and leaves it in its
// place. To fill all of it, Cancel it.
func (p *Pool) Take(ref Ref, quantity unit.Nominal) {
	r := p.orders.at(ref)
	r.filled += quantity
	p.resize(p.levels.at(r.level), r, r.open-quantity, r.open-quantity)
}

// Restore puts an order at the back of its level exactly as given, Shown
// included, without matching or checks. Restoring the orders of AppendBook in
// turn rebuilds a book.
func (p *Pool) Restore(b *Book, o *Order) {
	d := b.ladder(o.Side)
	ref, r := p.orders.add(o, d.tag)
	p.register(ref, r)
	p.enqueue(ref, r, d, d.rank(o.Limit))
}

// mustWalk is false for the common order that can only come to rest.
func (r *record) mustWalk(d *ladder, at rank) bool {
	if r.kind == FillAndStore {
		return d.other.bestRank <= -at || r.open < d.rules.Minimum
	}
	return r.kind != Store
}

// crosses reports whether a firm's order, resting in d at a rank, would go
// strictly through an order that counts.
func (p *Pool) crosses(d *ladder, at rank, firm Firm) bool {
	if d.other.bestRank >= -at {
		return false
	}
	rules := d.rules
	if rules.MayCross || rules.Credit == nil || !rules.CreditExcusesCross {
		return !rules.MayCross
	}
	for l := range p.levels.from(d.other, -at-1) {
		if p.shownTo(firm, l, rules) != (unit.Volume{}) {
			return true
		}
	}
	return false
}
