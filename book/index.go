package book

import "math/bits"

const (
	// golden is 2^64 over the golden ratio; stirrer is another odd constant
	// with evenly spread bits.
	golden  = 0x9e3779b97f4a7c15
	stirrer = 0xd6e8feb86659fd93

	firstIndexBits = 6
	// A small index has eight buckets an order, so that a chain is rarely
	// longer than one. From sparseBuckets on, memory matters more: it has two.
	sparseBuckets = 1 << 16
)

// index is a hash table of the resting orders by firm and id, chained through
// their records.
//
// An id's low bits count on from a starting bucket that is hashed from its high
// bits and its firm. Ids that differ only in their low bits thus never collide,
// and a firm's consecutive ids share cache lines; any other two collide only
// by chance, whatever their stride.
type index struct {
	buckets []Ref // 1<<bits of them
	bits    uint8
	count   int
	salt    uint64
}

func newIndex() index {
	return index{buckets: make([]Ref, 1<<firstIndexBits), bits: firstIndexBits}
}

func (x *index) bucket(firm Firm, id ID) *Ref {
	high, low := bits.Mul64(uint64(id)>>(x.bits%64)^x.salt, golden)
	high, low = bits.Mul64(high^low^uint64(firm), stirrer)
	return &x.buckets[((high^low)+uint64(id))&uint64(len(x.buckets)-1)]
}

func (x *index) tooSmallFor(orders int) bool {
	n := 1 << (x.bits % 64)
	return orders > n/2 || orders > n/8 && n < sparseBuckets
}

// Find returns a firm's resting order, or 0.
func (p *Pool) Find(firm Firm, id ID) Ref { return p.find(firm, id, false) }

func (p *Pool) find(firm Firm, id ID, withdrawn bool) Ref {
	ref := *p.index.bucket(firm, id)
	for ref != 0 {
		r := p.orders.at(ref)
		if r.id == id && r.firm == firm && r.withdrawn == withdrawn {
			break
		}
		ref = r.chained
	}
	return ref
}

func (p *Pool) addToIndex(ref Ref, r *record) {
	if p.index.count++; p.index.tooSmallFor(p.index.count) {
		p.growIndex(p.index.count)
	}
	bucket := p.index.bucket(r.firm, r.id)
	r.chained, *bucket = *bucket, ref
}

// Salt mixes a secret into the hash of ids, so that a firm cannot choose ids that
// collide. It changes no result.
func (p *Pool) Salt(secret uint64) {
	p.index.salt = secret
	p.rebuildIndex()
}

func (p *Pool) growIndex(orders int) {
	for p.index.tooSmallFor(orders) {
		p.index.bits++
	}
	p.rebuildIndex()
}

func (p *Pool) rebuildIndex() {
	x := &p.index
	x.buckets = make([]Ref, 1<<x.bits)
	for i := range p.orders.values {
		if r := &p.orders.values[i]; r.level != 0 || r.withdrawn {
			bucket := x.bucket(r.firm, r.id)
			r.chained, *bucket = *bucket, Ref(i)
		}
	}
}

func (p *Pool) removeFromIndex(ref Ref, r *record) {
	link := p.index.bucket(r.firm, r.id)
	for *link != ref {
		if *link == 0 {
			panic("book: the order is not resting")
		}
		link = &p.orders.at(*link).chained
	}
	*link = r.chained
	p.index.count--
}
