package journal

import (
	"crypto/sha256"
	"sort"
)

const pointSize = 3*8 + sha256.Size

// Point is the end of an entry, and identifies the whole history up to there.
// The zero Point comes before the first entry.
type Point struct {
	Index, Term uint64   // the entry's
	Last        Seq      // the last command so far
	Hash        [32]byte // SHA-256, chained through every entry so far
}

// Chain returns the end of b, given the end of the entry before it.
func Chain(previous Point, b Batch) Point {
	return new(hasher).endOf(record{b, previous.Hash})
}

// next returns where the following entry lies.
func (p Point) next() position { return position{p.Last + 1, p.Index + 1} }

func (p Point) appendTo(b []byte) []byte {
	b = be.AppendUint64(be.AppendUint64(be.AppendUint64(b, p.Index), p.Term), uint64(p.Last))
	return append(b, p.Hash[:]...)
}

func decodePoint(b []byte) Point {
	return Point{be.Uint64(b), be.Uint64(b[8:]), Seq(be.Uint64(b[16:])), chainHash(b[24:])}
}

func later(a, b Point) Point {
	if b.Index > a.Index {
		return b
	}
	return a
}

// recentPoints remembers the ends of the newest entries, so that work near the tail needs no search.
type recentPoints struct {
	ring      []Point
	low, high uint64 // the indexes held, inclusive
}

// add makes p the newest, forgetting any at or beyond its index.
func (r *recentPoints) add(p Point) {
	size := uint64(len(r.ring))
	switch {
	case p.Index < r.low || p.Index > r.high+1:
		r.low = p.Index
	case p.Index-r.low >= size:
		r.low++
	}
	r.ring[p.Index%size], r.high = p, p.Index
}

func (r *recentPoints) reset(p Point) {
	r.low, r.high = p.Index, p.Index
	r.add(p)
}

func (r *recentPoints) at(index uint64) (Point, bool) {
	return r.ring[index%uint64(len(r.ring))], r.low <= index && index <= r.high
}

// before returns the last point that comes before command seq.
func (r *recentPoints) before(seq Seq) (Point, bool) {
	n := sort.Search(int(r.high-r.low+1), func(i int) bool {
		p, _ := r.at(r.low + uint64(i))
		return p.Last >= seq
	})
	return r.at(r.low + uint64(n) - 1)
}
