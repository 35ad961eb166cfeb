package book

import (
	"unsafe"

	"github.com/tenor/tenor/internal/venue/prefetch"
	"github.com/tenor/tenor/unit"
)

// stride is how many commands go by between two steps along a trail.
const stride = 2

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
// A command goes from the index to an order, its level, its ladder, another level and
// that one's last order. In a busy venue each can be a wait for main memory, and
// the waits were half of a command's time. So every call to Expect takes one step
// along each of several trails: it reads what an earlier call asked the processor
// for, and asks for the next thing without waiting.
//
// A wrong guess leads to order 0, level 0 or the ladder nowhere, and needs no branch.
type lookout struct {
	trails  [prefetch.Lookahead]trail
	newest  uint
	nowhere ladder
	noLevel [1]levelRef
}

type trail struct {
	id           ID
	limit        unit.Level
	bucket       *Ref
	ladder       *ladder
	slot         *levelRef // that names the level where the order is going
	order        Ref
	level        levelRef
	takes, moves bool
}

func (o *lookout) start() {
	o.nowhere = ladder{other: &o.nowhere, hints: hints{slots: o.noLevel[:]}}
	for i := range o.trails {
		o.trails[i] = trail{bucket: new(Ref), ladder: &o.nowhere, slot: &o.noLevel[0]}
	}
}

func (o *lookout) at(step uint) *trail { return &o.trails[(o.newest-step*stride)%prefetch.Lookahead] }

// Expect has the processor fetch what a coming command will need. It changes no
// result, so its use is optional. A caller that works through a batch calls it once
// for each command, some 16 commands ahead. It returns a guess at the tag of the book
// that an earlier visit concerns, for a caller that has its own data to fetch.
func (p *Pool) Expect(v *Visit) Tag {
	o, orders, levels := &p.lookout, p.orders.values, p.levels.values
	var lines [16]prefetch.Line
	o.newest++

	t := o.at(0)
	t.id, t.limit, t.takes, t.moves = v.ID, v.Limit, v.Takes, v.Moves
	t.bucket, t.ladder = p.index.bucket(v.Firm, v.ID), &o.nowhere
	if v.Book != nil {
		t.ladder = v.Book.ladder(v.Side)
	}
	lines[0] = prefetch.Of(t.bucket)

	t = o.at(1)
	t.order = *t.bucket
	r := &orders[t.order]
	lines[1], lines[2] = prefetch.Of(r), prefetch.Of(&r.newer)

	t = o.at(2)
	r = &orders[t.order]
	t.order = choose(r.id == t.id, t.order, r.chained)
	r = &orders[t.order]
	lines[3], lines[4] = prefetch.Of(r), prefetch.Of(&r.newer)

	t = o.at(3)
	r = &orders[t.order]
	tag := r.tag
	t.level = choose(r.id == t.id, r.level, 0)
	lines[5], lines[6], lines[7] = prefetch.Of(&levels[t.level]), prefetch.Of(&orders[r.ahead]), prefetch.Of(&orders[r.behind])
	lines[8], lines[9] = prefetch.Of(&orders[choose(t.moves, 0, r.older)].newer), prefetch.Of(&orders[choose(t.moves, 0, r.newer)].older)

	t = o.at(4)
	if d := levels[t.level].ladder; d != nil {
		t.ladder = d
	}
	lines[10], lines[11] = prefetch.Of(t.ladder), prefetch.Within(t.ladder, unsafe.Offsetof(t.ladder.side))

	t = o.at(5)
	if t.slot = t.ladder.hints.at(t.ladder.rank(t.limit)); t.takes {
		t.slot = &t.ladder.other.best
	}
	lines[12], lines[13] = prefetch.Of(t.slot), prefetch.Of(t.ladder.other)

	t = o.at(6)
	t.level = choose(t.moves, *t.slot, 0)
	lines[14] = prefetch.Of(&levels[t.level])

	t = o.at(7)
	l := &levels[t.level]
	lines[15] = prefetch.Of(&orders[choose(t.takes, l.first, l.last)])

	prefetch.Sixteen(&lines)
	return tag
}

// choose is arithmetic, since the compiler would branch on a choice of address.
func choose[R ~uint32](condition bool, yes, no R) R {
	var chosen R
	if condition {
		chosen = 1
	}
	return no ^ (yes^no)&-chosen
}
