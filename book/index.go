package book

import "math/bits"

const (
	// golden is 2^64 over the golden ratio; stirrer is another odd constant
	// with evenly spread bits.
	golden  = 0x9e3779b97f4a7c15
	stirrer = 0xd6e8feb86659fd93

	firstSlots = 64
	// Up to sparseSlots the table is kept an eighth full, so that the first
	// probe nearly always decides. Beyond, memory matters more: half full.
	sparseSlots = 1 << 15
)

// index finds a resting order by its firm and id, with linear probing. A slot
// keeps the hash beside the Ref, so that probing, removing and growing read no
// order but the one sought.
type index struct {
	slots []slot // a power of two of them
	count int
	salt  uint64
}

type slot struct {
	hash uint32
	ref  Ref
}

// hash takes two rounds because one leaves ids of some strides in clusters.
func (x *index) hash(firm Firm, id ID) uint32 {
	high, low := bits.Mul64(uint64(id)^x.salt, golden)
	high, low = bits.Mul64(high^low^uint64(firm), stirrer)
	return uint32(high ^ low)
}

func (x *index) mask() uint32 { return uint32(len(x.slots) - 1) }

func (x *index) add(hash uint32, ref Ref) {
	x.count++
	if n := len(x.slots); x.count > n/2 || x.count > n/8 && n < sparseSlots {
		x.grow()
	}
	x.place(slot{hash, ref})
}

func (x *index) place(s slot) {
	mask := x.mask()
	i := s.hash & mask
	for x.slots[i].ref != 0 {
		i = (i + 1) & mask
	}
	x.slots[i] = s
}

func (x *index) grow() {
	old := x.slots
	x.slots = make([]slot, 2*len(old))
	for _, s := range old {
		if s.ref != 0 {
			x.place(s)
		}
	}
}

// remove closes the gap it leaves, so that no tombstones build up.
func (x *index) remove(hash uint32, ref Ref) {
	slots, mask := x.slots, x.mask()
	gap := hash & mask
	for slots[gap].ref != ref {
		if slots[gap].ref == 0 {
			panic("book: the order is not resting")
		}
		gap = (gap + 1) & mask
	}
	for i := (gap + 1) & mask; slots[i].ref != 0; i = (i + 1) & mask {
		if fromHome := (i - slots[i].hash) & mask; fromHome >= (i-gap)&mask {
			slots[gap], gap = slots[i], i
		}
	}
	slots[gap] = slot{}
	x.count--
}
