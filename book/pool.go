// Package book keeps order books and matches orders in them, in price and time
// priority, with hidden volume, minimum fills, bilateral credit and self-match
// prevention. docs/trading.md has the rules of the walk.
//
// Make a [Pool], a [Book] in it for each thing traded, and [Pool.Submit] orders. The
// caller checks sizes, ticks and ids beforehand, and turns each [Effect] into a trade
// or a cancellation. The package checks none of them, and a call that breaks a
// condition in its comment may panic or corrupt the pool.
//
// It is deterministic, and allocates only to grow beyond its largest size so far.
package book

import (
	"slices"

	"github.com/tenor/tenor/unit"
)

// Pool holds the orders and levels of every book.
//
// A venue has thousands of books and most are nearly empty, so a Book is only
// a header and all storage is shared here. An order is one record, linked into
// its level's queue and its firm's list, and indexed by firm and id.
//
// A Pool comes from [NewPool], and is for one goroutine: even reading may tidy it.
type Pool struct {
	orders  orderStore
	index   index
	firms   []account // by Firm
	walk    walk
	spare   []*Book
	levels  levelStore
	lookout lookout
	tallies slab[tallyRef, tally]

	withdrawn int // how many orders are
	work      uint64
	// owned counts the resting orders of the owners that share each place.
	owned [ownerPlaces]int32
}

const (
	ownerPlaces = 1 << 12
	// workOfChange is what it takes to change an order, where a look at one takes 1.
	workOfChange = 4
)

// account is what the pool knows of a firm.
type account struct {
	newest Ref
	live   int32
	drawn  unit.Nominal // traded with the incoming order, during a walk
}

// NewPool returns a pool without books.
func NewPool() *Pool {
	p := &Pool{tallies: newSlab[tallyRef, tally]()}
	p.orders.reserve(firstRoom)
	p.rebuildIndex(0)
	p.levels.slab = newSlab[levelRef, level]()
	p.levels.parking = make([]levelRef, parkingPlaces)
	p.levels.longestGap, p.levels.mostRungs = longestGap, mostRungs
	p.walk.pool = p
	p.lookout.start()
	return p
}

// Reserve makes room for that many orders. A pool also grows by itself, a little at
// a time, so this only spares it that work and its allocations.
func (p *Pool) Reserve(orders int) {
	p.orders.reserve(orders + 1)
	if orders > max(p.index.count, p.index.most) {
		p.rebuildIndex(orders)
	}
}

// Order returns a copy of a resting order.
func (p *Pool) Order(ref Ref) (o Order) {
	r := p.orders.at(ref)
	p.orders.get(&o, ref, r, p.levels.at(r.level))
	return o
}

// Terms returns the parts of Order that an amendment turns on, without the
// cost of copying the rest.
func (p *Pool) Terms(ref Ref) (side Side, limit unit.Level, open, filled unit.Nominal) {
	r := p.orders.at(ref)
	l := p.levels.at(r.level)
	return l.ladder.side, l.limit(), r.open, r.filled
}

// Tag returns the tag of the book in which an order rests.
func (p *Pool) Tag(ref Ref) Tag { return p.orders.at(ref).tag }

// Number returns a resting order's number.
func (p *Pool) Number(ref Ref) Number { return p.orders.at(ref).number }

// Len returns how many orders rest in all books.
func (p *Pool) Len() int { return p.index.count - p.withdrawn }

// Work returns a running count of the orders that have been gone through, which follows the time taken.
// It depends on what the pool has cached, so no result may depend on it.
func (p *Pool) Work() uint64 { return p.work }

// Firm returns whose a resting order is.
func (p *Pool) Firm(ref Ref) Firm { return p.orders.at(ref).firm }

// Live returns how many of a firm's orders rest in all books.
func (p *Pool) Live(firm Firm) int {
	if int(firm) >= len(p.firms) {
		return 0
	}
	return int(p.firms[firm].live)
}

// AppendFirm appends a firm's resting orders, in no promised order.
func (p *Pool) AppendFirm(refs []Ref, firm Firm) []Ref {
	if p.Live(firm) == 0 {
		return refs
	}
	refs = slices.Grow(refs, p.Live(firm))
	p.work += uint64(p.Live(firm))
	for ref := p.firms[firm].newest; ref != 0; ref = p.orders.listed.at(ref).older {
		refs = append(refs, ref)
	}
	return refs
}

// AppendOwned is AppendFirm for the orders of one owner. It looks no further back than it must.
func (p *Pool) AppendOwned(refs []Ref, firm Firm, owner Owner) []Ref {
	if p.Live(firm) == 0 {
		return refs
	}
	for ref, left := p.firms[firm].newest, p.owned[owner%ownerPlaces]; ref != 0 && left > 0; p.work++ {
		if p.orders.at(ref).owner == owner {
			refs, left = append(refs, ref), left-1
		}
		ref = p.orders.listed.at(ref).older
	}
	return refs
}

// register makes an order that is not yet in a queue known by its id and firm.
func (p *Pool) register(ref Ref, r *record) {
	p.addToIndex(ref, r)
	for int(r.firm) >= len(p.firms) {
		p.firms = append(p.firms, account{})
	}
	firm := &p.firms[r.firm]
	*p.orders.listed.at(ref) = listed{older: firm.newest}
	p.orders.listed.at(firm.newest).newer = ref
	firm.newest = ref
	firm.live++
	p.owned[r.owner%ownerPlaces]++
}

// forget undoes register and frees the record, which must be in no queue.
func (p *Pool) forget(ref Ref, r *record) {
	p.removeFromIndex(ref, r)
	p.disown(ref, r)
	p.orders.give(ref)
}

// disown takes an order from among its firm's.
func (p *Pool) disown(ref Ref, r *record) {
	firm, place := &p.firms[r.firm], *p.orders.listed.at(ref)
	p.orders.listed.at(place.older).newer = place.newer
	p.orders.listed.at(place.newer).older = place.older
	if place.newer == 0 {
		firm.newest = place.older
	}
	firm.live--
	p.owned[r.owner%ownerPlaces]--
	r.level = 0 // level 0 has no ladder, so using a stale Ref panics
}
