package book

import "math/bits"

const (
	// golden is 2^64 over the golden ratio; stirrer is another odd constant
	// with evenly spread bits.
	golden  = 0x9e3779b97f4a7c15
	stirrer = 0xd6e8feb86659fd93

	firstBuckets = 1 << 6
	// A small index has eight buckets an order, so that a chain is rarely
	// longer than one. From sparseBuckets on, memory matters more: it has two.
	sparseBuckets = 1 << 16

	// While the index grows, each new order clears so many new buckets, or else moves so many old ones.
	clearedAtOnce, movedAtOnce = 64, 8
)

// index is a hash table of the resting orders by firm and id, chained through
// their records. It grows a little with each new order, so that none waits for long.
type index struct {
	buckets buckets
	moved   uint32 // how many of them have been emptied into next
	salt    uint64
	count   int
	most    int // the count beyond which it grows

	next    buckets // zero unless it is growing
	cleared uint32  // how many of next are ready
}

// buckets are a power of two of chains.
//
// An id's low bits count on from a starting bucket that is hashed from its high
// bits and its firm. Ids that differ only in their low bits thus never collide,
// and a firm's consecutive ids share cache lines; any other two collide only
// by chance, whatever their stride.
type buckets struct {
	table[uint32, Ref]
	mask uint32
	bits uint8
}

func bucketsFor(orders int) buckets {
	n := firstBuckets
	for ordersIn(n) < orders {
		n *= 2
	}
	return buckets{mask: uint32(n - 1), bits: uint8(bits.TrailingZeros(uint(n)))}
}

func ordersIn(buckets int) int {
	if buckets < sparseBuckets {
		return buckets / 8
	}
	return buckets / 2
}

func (b *buckets) size() int { return int(b.mask) + 1 }

func (b *buckets) place(firm Firm, id ID, salt uint64) uint32 {
	high, low := bits.Mul64(uint64(id)>>(b.bits%64)^salt, golden)
	high, low = bits.Mul64(high^low^uint64(firm), stirrer)
	return (uint32(high^low) + uint32(id)) & b.mask
}

func (x *index) bucket(firm Firm, id ID) *Ref {
	if place := x.buckets.place(firm, id, x.salt); place >= x.moved {
		return x.buckets.at(place)
	}
	return x.next.at(x.next.place(firm, id, x.salt))
}

// Find returns a firm's resting order, or 0.
func (p *Pool) Find(firm Firm, id ID) Ref { return p.find(firm, id, false) }

func (p *Pool) find(firm Firm, id ID, withdrawn bool) Ref {
	// This is bucket, as far as it is worth having in line.
	x := &p.index
	var ref Ref
	if x.moved == 0 {
		ref = *x.buckets.at(x.buckets.place(firm, id, x.salt))
	} else {
		ref = *x.bucket(firm, id)
	}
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
	x := &p.index
	x.count++
	if x.count > x.most {
		p.growIndex()
	}
	bucket := x.bucket(r.firm, r.id)
	r.chained, *bucket = *bucket, ref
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

// growIndex takes one step towards a larger index.
func (p *Pool) growIndex() {
	switch x := &p.index; {
	case x.next.mask == 0:
		x.next, x.most = bucketsFor(x.count), 0
	case int(x.cleared) < x.next.size():
		// They are zero already. Writing to them in order spreads out the faults of their first touch.
		for range clearedAtOnce {
			x.next.include(x.cleared)
			*x.next.at(x.cleared) = 0
			x.cleared++
		}
	case int(x.moved) < x.buckets.size():
		for range movedAtOnce {
			p.moveBucket()
		}
	default:
		x.use(x.next)
	}
}

func (p *Pool) moveBucket() {
	x := &p.index
	for ref := *x.buckets.at(x.moved); ref != 0; {
		r := p.orders.at(ref)
		bucket := x.next.at(x.next.place(r.firm, r.id, x.salt))
		ref, r.chained, *bucket = r.chained, *bucket, ref
	}
	x.moved++
}

func (x *index) use(b buckets) {
	*x = index{buckets: b, most: ordersIn(b.size()), salt: x.salt, count: x.count}
}

// Salt mixes a secret into the hash of ids, so that a firm cannot choose ids that
// collide. It changes no result.
func (p *Pool) Salt(secret uint64) {
	p.index.salt = secret
	p.rebuildIndex(max(p.index.count, p.index.most))
}

// rebuildIndex makes, all at once, an index for so many orders.
func (p *Pool) rebuildIndex(orders int) {
	x := &p.index
	x.use(bucketsFor(orders))
	x.buckets.reserve(x.buckets.size())
	for ref := Ref(1); ref <= p.orders.highest; ref++ {
		if r := p.orders.at(ref); r.level != 0 || r.withdrawn {
			bucket := x.bucket(r.firm, r.id)
			r.chained, *bucket = *bucket, ref
		}
	}
}
