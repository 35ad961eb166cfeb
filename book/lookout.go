package book

import (
	"github.com/tenor/tenor/internal/venue/prefetch"
	"github.com/tenor/tenor/unit"
)

const (
	// stride is how many commands go by between two steps along a trail.
	stride = 2
	// From manyOrders on, their links no longer stay in the cache, and most sides are wide.
	manyOrders = 1 << 15
	cacheLine  = 64
)

// Visit tells [Pool.Expect] what a coming command is likely to do: enter, move or
// cancel an order.
type Visit struct {
	Firm  Firm
	ID    ID
	Book  *Book // of a new order, with its Side; nil for one that rests
	Side  Side
	Takes bool // it is meant to trade, not to rest
	Moves bool // it goes to Limit, as any new order does
	Limit unit.Level
}

// lookout follows the trails of the last few visits.
//
// A command goes from the index to an order, its level and its ladder, and each can be a
// wait for main memory. So every call to Expect takes one step along each of several
// trails: it reads what an earlier call asked the processor for, and asks for the next
// thing without waiting.
//
// A wrong guess leads to order 0, level 0 or the ladder nowhere, and needs no branch.
type lookout struct {
	trails  [prefetch.Lookahead]trail
	newest  uint
	nowhere ladder
	noLevel levelRef
}

type trail struct {
	id     ID
	limit  unit.Level
	bucket *Ref
	ladder *ladder
	slot   *levelRef // that names the level where the order is going
	order  Ref
	level  levelRef
	takes  bool
	_      [15]byte // to fill a cache line
}

func (o *lookout) start() {
	o.nowhere.other = &o.nowhere
	for i := range o.trails {
		o.trails[i] = trail{bucket: new(Ref), ladder: &o.nowhere, slot: &o.noLevel}
	}
}

func (o *lookout) at(step uint) *trail { return &o.trails[(o.newest-step*stride)%prefetch.Lookahead] }

// Expect has the processor fetch what a coming command will need. It changes no
// result, so its use is optional. A caller that works through a batch calls it once
// for each command, some 16 commands ahead. It returns a guess at the tag of the book
// that an earlier visit concerns, for a caller that has its own data to fetch.
func (p *Pool) Expect(v *Visit) Tag {
	o := &p.lookout
	o.newest++

	t := o.at(0)
	t.id, t.limit, t.takes = v.ID, v.Limit, v.Takes
	t.ladder = &o.nowhere
	if v.Book != nil {
		t.ladder = v.Book.ladder(v.Side)
	}
	// While the index grows this may be the wrong bucket, which does no harm.
	t.bucket = p.index.buckets.at(p.index.buckets.place(v.Firm, v.ID, p.index.salt))
	var lines [8]prefetch.Line
	lines[0] = prefetch.Of(t.bucket)

	t = o.at(1)
	t.order = *t.bucket
	lines[1] = prefetch.Of(p.orders.at(t.order))

	t = o.at(3)
	r := p.orders.at(t.order)
	tag := r.tag
	t.level = choose(r.id == t.id, r.level, 0)
	lines[2], lines[3] = prefetch.Of(p.levels.at(t.level)), prefetch.Of(p.orders.at(choose(r.id == t.id, 0, r.chained)))

	t = o.at(5)
	if d := p.levels.at(t.level).ladder; d != nil {
		t.ladder = d
	}
	d := t.ladder
	lines[4], lines[5], lines[6] = prefetch.Of(d), prefetch.Within(d, cacheLine), prefetch.Within(d, 2*cacheLine)

	lines[7] = prefetch.Of(o.at(7).ladder.other)

	prefetch.Eight(&lines)
	if p.index.count >= manyOrders {
		p.lookFurther()
	}
	return tag
}

// lookFurther fetches an order's links and its neighbours', and the level where it is going.
func (p *Pool) lookFurther() {
	o, orders := &p.lookout, &p.orders
	var lines [8]prefetch.Line

	t := o.at(1)
	lines[0], lines[1] = prefetch.Of(orders.queued.at(t.order)), prefetch.Of(orders.listed.at(t.order))

	t = o.at(3)
	inQueue, inList := orders.queued.at(t.order), orders.listed.at(t.order)
	lines[2], lines[3] = prefetch.Of(orders.queued.at(inQueue.ahead)), prefetch.Of(orders.queued.at(inQueue.behind))
	lines[4], lines[5] = prefetch.Of(orders.listed.at(inList.older)), prefetch.Of(orders.listed.at(inList.newer))

	t = o.at(6)
	t.slot = &t.ladder.other.best
	if d := t.ladder; !t.takes && !d.isThin() {
		t.slot = d.hints.at(d.rank(t.limit))
	}
	lines[6] = prefetch.Of(t.slot)

	lines[7] = prefetch.Of(p.levels.at(*o.at(7).slot))
	prefetch.Eight(&lines)
}

// choose is arithmetic, since the compiler would branch on a choice of address.
func choose[R ~uint32](condition bool, yes, no R) R {
	var chosen R
	if condition {
		chosen = 1
	}
	return no ^ (yes^no)&-chosen
}
