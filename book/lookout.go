package book

import (
	"unsafe"

	"github.com/tenor/tenor/internal/venue/prefetch"
	"github.com/tenor/tenor/unit"
)

const (
	// stride is how many commands go by between two steps along a trail.
	stride = 3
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
// A wrong guess leads to order 0, level 0 or the ladder nowhere, and needs no branch. One
// into a table that has since moved reads old values, which are still in range.
type lookout struct {
	relays  [stride]relay
	turn    *relay
	nowhere ladder
}

// relay holds every third visit's trail. Each call moves them all on by a step.
type relay struct {
	near  near
	far   far
	sides [3]*ladder // of the visits that have yet to come to their ladders; nil unless the order is new
	aims  [4]aim     // likewise of those yet to come to their hints
	next  *relay
}

// near is eight lines that a call asks for, by the step at which a trail comes to them.
type near struct {
	bucket              *Ref
	order               *record
	level               *level
	ladder              *ladder
	restOfLadder        prefetch.Line
	other               *ladder
	worstRung, bestRung prefetch.Line
}

// far is eight more, which are worth asking for only among many orders.
type far struct {
	queued     *queued
	listed     *listed
	neighbours [4]prefetch.Line
	hint       *levelRef // of the level where the order is going
	goal       *level
}

// aim is where a visit's order is going.
type aim struct {
	limit unit.Level
	takes bool
}

func (o *lookout) start() {
	o.nowhere.other, o.turn = &o.nowhere, &o.relays[0]
	for i := range o.relays {
		o.relays[i] = relay{
			near: near{bucket: new(Ref), order: new(record), level: new(level), ladder: &o.nowhere},
			far:  far{queued: new(queued), listed: new(listed), hint: new(levelRef)},
			next: &o.relays[(i+1)%stride],
		}
	}
}

// Expect has the processor fetch what a coming command will need. It changes no
// result, so its use is optional. A caller that works through a batch calls it once
// for each command, some 16 commands ahead. It returns a guess at the tag of the book
// that an earlier visit concerns, for a caller that has its own data to fetch.
func (p *Pool) Expect(v *Visit) Tag {
	o := &p.lookout
	t := o.turn
	if p.index.count >= manyOrders {
		p.lookFurther(t, v)
	}
	// While the index grows this may be the wrong bucket, which does no harm.
	bucket := p.index.buckets.at(p.index.buckets.place(v.Firm, v.ID, p.index.salt))
	var side *ladder
	if v.Book != nil {
		side = v.Book.ladder(v.Side)
	}
	n := &t.near
	order, level := p.orders.at(*n.bucket), p.levels.at(n.order.level)
	chained, tag := p.orders.at(n.order.chained), n.order.tag
	d := &o.nowhere
	if resting := n.level.ladder; resting != nil {
		d = resting
	}
	if entered := t.sides[2]; entered != nil {
		d = entered
	}
	other, worstRung := n.ladder.other, unsafe.SliceData(n.ladder.rungs)
	bestRung := prefetch.Within(worstRung, uintptr(max(len(n.ladder.rungs)-1, 0))*unsafe.Sizeof(rung{}))

	n.bucket, n.order, n.level, n.ladder, n.restOfLadder = bucket, order, level, d, prefetch.Within(d, cacheLine)
	n.other, n.worstRung, n.bestRung = other, prefetch.Of(worstRung), bestRung
	t.sides[2], t.sides[1], t.sides[0] = t.sides[1], t.sides[0], side
	o.turn = t.next
	prefetch.Eight((*[8]prefetch.Line)(unsafe.Pointer(n)))
	prefetch.One(prefetch.Of(chained))
	return tag
}

// lookFurther fetches an order's links and its neighbours', and the level where it is going.
func (p *Pool) lookFurther(t *relay, v *Visit) {
	orders, f := &p.orders, &t.far
	d, to := t.near.ladder, t.aims[3]
	t.aims[3], t.aims[2], t.aims[1], t.aims[0] = t.aims[2], t.aims[1], t.aims[0], aim{v.Limit, v.Takes}

	f.goal = p.levels.at(*f.hint)
	f.hint = &d.other.best
	if !to.takes && !d.isThin() {
		f.hint = d.hint(d.rank(to.limit))
	}
	inQueue, inList, order := *f.queued, *f.listed, *t.near.bucket
	f.neighbours[0], f.neighbours[1] = prefetch.Of(orders.queued.at(inQueue.ahead)), prefetch.Of(orders.queued.at(inQueue.behind))
	f.neighbours[2], f.neighbours[3] = prefetch.Of(orders.listed.at(inList.older)), prefetch.Of(orders.listed.at(inList.newer))
	f.queued, f.listed = orders.queued.at(order), orders.listed.at(order)
	prefetch.Eight((*[8]prefetch.Line)(unsafe.Pointer(f)))
}
