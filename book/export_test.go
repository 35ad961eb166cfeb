package book

import (
	"fmt"
	"slices"

	"github.com/tenor/tenor/unit"
)

// ParkingPlaces is the most idle levels that a pool keeps.
const ParkingPlaces = parkingPlaces

// Cramp makes a new pool widen its ladders and drop idle levels soon, so that short tests get there.
func (p *Pool) Cramp(places, gap, rungs int) {
	p.levels.parking, p.levels.longestGap, p.levels.mostRungs = p.levels.parking[:places], gap, rungs
}

// ClearCache forgets where a book's level is, as a collision would.
func (p *Pool) ClearCache(b *Book, side Side, limit unit.Level) {
	if d := b.ladder(side); !d.isThin() {
		*d.hint(d.rank(limit)) = 0
	}
}

// IsThin reports whether a side has its levels in rungs.
func (b *Book) IsThin(side Side) bool { return b.ladder(side).isThin() }

// IsMovingIndex reports whether the index is part of the way into a larger one.
func (p *Pool) IsMovingIndex() bool { return p.index.moved != 0 }

// chains returns the first order of every bucket in use.
func (x *index) chains() (heads []Ref) {
	for place := x.moved; place <= x.buckets.mask; place++ {
		heads = append(heads, *x.buckets.at(place))
	}
	for place := range x.cleared {
		heads = append(heads, *x.next.at(place))
	}
	return heads
}

// Levels returns how many levels exist, idle ones included.
func (p *Pool) Levels() int { return int(p.levels.highest - p.levels.freed) }

// MeanProbes returns how many orders Find reads, on average, to find one.
func (p *Pool) MeanProbes() float64 {
	total := 0
	for _, ref := range p.index.chains() {
		for n := 1; ref != 0; n++ {
			total += n
			ref = p.orders.at(ref).chained
		}
	}
	return float64(total) / float64(p.Len())
}

// Check reports the first broken invariant of a pool, given all its books.
func (p *Pool) Check(books ...*Book) error {
	c := checker{Pool: p, live: map[Firm]int{}}
	for _, b := range books {
		c.checkLadder(b.ladder(Bid))
		c.checkLadder(b.ladder(Offer))
	}
	c.checkFirms()
	c.checkTotals()
	return c.err
}

type checker struct {
	*Pool
	live                            map[Firm]int
	orderCount, levelCount, parkees int
	err                             error
}

func (c *checker) expect(holds bool, invariant string) {
	if !holds && c.err == nil {
		c.err = fmt.Errorf("broken invariant: %s", invariant)
	}
}

func (c *checker) checkRungs(d *ladder) {
	best, before := rung{rank: noRank}, c.orderCount
	for _, each := range d.rungs {
		l := c.levels.at(each.level)
		c.expect(l.ladder == d && l.rank == each.rank, "a rung is its level's")
		c.expect(l.first != 0 && !l.parked, "a thin ladder has no idle or parked level")
		c.expect(each.rank < best.rank, "ranks fall")
		c.checkQueue(each.level, l)
		best = each
	}
	c.expect(d.best == best.level && d.bestRank == best.rank, "the best level is the last rung")
	c.expect(int(d.orders) == c.orderCount-before, "a ladder counts its orders")
	c.levelCount += len(d.rungs)
}

func (c *checker) checkLadder(d *ladder) {
	if d.isThin() {
		c.checkRungs(d)
		return
	}
	c.expect(len(d.rungs) == 0 && d.orders > 0, "a wide ladder has orders, and no rungs")
	var previous, best levelRef
	bestRank := noRank
	sorted, before := c.checkTree(nil, d.root), c.orderCount
	for i, ref := range sorted {
		l := c.levels.at(ref)
		c.expect(l.ladder == d, "a level knows its ladder")
		c.expect(l.better == previous, "a level links to the one before it in the tree")
		c.expect(i == 0 || c.levels.at(previous).worse == ref, "a level links to the one after it in the tree")
		c.expect(i == 0 || c.levels.at(previous).rank < l.rank, "ranks rise")
		c.expect(l.first != 0 || l.parked, "an idle level is parked")
		if l.parked {
			c.expect(c.levels.parking[l.place] == ref, "a parked level has its place")
			c.parkees++
		}
		if best == 0 && l.first != 0 {
			best, bestRank = ref, l.rank
		}
		c.checkQueue(ref, l)
		previous = ref
	}
	c.expect(previous == 0 || c.levels.at(previous).worse == 0, "the list ends where the tree does")
	c.expect(d.best == best && d.bestRank == bestRank, "the best level is the first with orders")
	c.expect(int(d.planted) == len(sorted), "a ladder counts its levels")
	c.expect(int(d.orders) == c.orderCount-before, "a ladder counts its orders")
	c.levelCount += len(sorted)
}

func (c *checker) checkTree(sorted []levelRef, root levelRef) []levelRef {
	if root == 0 {
		return sorted
	}
	l := c.levels.at(root)
	left, right := c.levels.at(l.children[0]).height, c.levels.at(l.children[1]).height
	c.expect(l.height == 1+max(left, right), "heights are right")
	c.expect(max(left, right)-min(left, right) <= 1, "the tree is balanced")
	return c.checkTree(append(c.checkTree(sorted, l.children[0]), root), l.children[1])
}

func (c *checker) checkQueue(at levelRef, l *level) {
	var shown unit.Volume
	var ahead Ref
	var byFirm tally
	for ref := l.first; ref != 0 && c.err == nil; ahead, ref = ref, c.orders.behind(ref) {
		r := c.orders.at(ref)
		c.expect(r.level == at && c.orders.queued.at(ref).ahead == ahead, "an order knows its level and the order ahead")
		c.expect(0 < r.shown && r.shown <= r.open, "an order shows something, and no more than is open")
		show := c.orders.partsOf(ref, r).show
		c.expect(show == 0 && r.shown == r.open || r.shown <= show, "an order shows all, or at most show")
		c.expect(c.Find(r.firm, r.id) == ref, "an order is found by its id")
		shown = shown.Add(r.shown)
		byFirm.change(r.firm, 0, r.shown)
		c.live[r.firm]++
		c.orderCount++
	}
	if l.tally != 0 {
		c.expect(slices.Equal(*c.tallies.at(l.tally), byFirm), "a level's tally is its orders'")
	}
	c.expect(l.last == ahead, "a level knows its last order")
	c.expect(l.shown == shown, "a level's shown volume is its orders'")
}

func (c *checker) checkFirms() {
	for firm, account := range c.firms {
		c.expect(account.drawn == 0, "no credit stays drawn after a call")
		var newer Ref
		listed := 0
		for ref := account.newest; ref != 0 && c.err == nil; newer, ref = ref, c.orders.listed.at(ref).older {
			r := c.orders.at(ref)
			c.expect(r.firm == Firm(firm) && r.level != 0 && c.orders.listed.at(ref).newer == newer, "a firm's list has its resting orders")
			listed++
		}
		c.expect(listed == c.live[Firm(firm)], "a firm's list has all its orders")
		c.expect(listed == int(account.live), "a firm's count is right")
	}
}

func (c *checker) checkTotals() {
	indexed, places := 0, 0
	for _, ref := range c.index.chains() {
		for ; ref != 0 && indexed <= c.orderCount; ref = c.orders.at(ref).chained {
			indexed++
		}
	}
	for _, ref := range c.levels.parking {
		if ref != 0 {
			places++
		}
	}
	c.expect(indexed == c.orderCount && c.Len() == c.orderCount, "the index has only the resting orders")
	c.expect(places == c.parkees, "the parking ring has only parked levels")
	c.expect(int(c.orders.highest-c.orders.freed) == c.orderCount, "no record leaks")
	c.expect(c.Levels() == c.levelCount, "no level leaks")
	none := c.levels.at(0)
	c.expect(none.ladder == nil && none.height == 0 && none.first == 0 && c.orders.at(0).level == 0, "value 0 stays none")
}
