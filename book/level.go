package book

import (
	"iter"

	"github.com/tenor/tenor/unit"
)

const (
	parkingPlaces = 1 << 16
	longestGap    = 32
)

type levelRef uint32

// level is the queue of orders at one rate or price. It fills one cache line.
type level struct {
	rank     rank
	ladder   *ladder // nil while the level is free
	shown    unit.Volume
	first    Ref // 0 while the level is idle
	last     Ref
	better   levelRef // the neighbours in a wide ladder, idle ones included
	worse    levelRef
	children [2]levelRef // in the ladder's tree: better, worse
	height   int8
	parked   bool
	place    uint16   // in the parking ring, if parked
	tally    tallyRef // 0 if it has none
}

func (l *level) limit() unit.Level { return l.ladder.limit(l.rank) }

// levelStore keeps the levels of every ladder in rank order.
//
// A thin ladder has them in its rungs. A wide ladder's form a balanced tree, which takes
// any rate on any tick in logarithmic time, and a list, which the walk follows. Orders keep
// coming back to the same rates, so two things keep most commands away from the tree:
//
//   - A ladder's hints remember where a level is. A miss costs only a descent.
//   - A level that empties stays in place, idle, for the next order at its
//     rate. The parking ring bounds their number: every idle level has a place
//     in it, and is removed if it is idle when that place comes round again.
//
// None of this can be seen from outside, so a snapshot needs only the orders.
type levelStore struct {
	slab[levelRef, level]
	parking    []levelRef
	nextPlace  int
	longestGap int // how many idle levels in a row a search leaves in place
	mostRungs  int
}

// descend returns a wide ladder's level of a rank, adding it if need be.
func (s *levelStore) descend(d *ladder, r rank) levelRef {
	var better, worse levelRef
	for ref := d.root; ref != 0; {
		switch l := s.at(ref); {
		case r < l.rank:
			worse, ref = ref, l.children[0]
		case r > l.rank:
			better, ref = ref, l.children[1]
		default:
			return ref
		}
	}
	ref := s.take()
	*s.at(ref) = level{rank: r, ladder: d}
	s.plant(d, ref, better, worse)
	return ref
}

// plant puts a level in its ladder's tree, and between two others in its list.
func (s *levelStore) plant(d *ladder, ref, better, worse levelRef) {
	l := s.at(ref)
	l.better, l.worse, l.children, l.height = better, worse, [2]levelRef{}, 1
	s.at(better).worse = ref
	s.at(worse).better = ref
	d.root = s.attach(d.root, ref, l.rank)
	d.planted++
	d.fitHints(l.rank)
}

// remove frees an idle level.
func (s *levelStore) remove(ref levelRef) {
	l := s.at(ref)
	s.at(l.better).worse = l.worse
	s.at(l.worse).better = l.better
	l.ladder.root = s.detach(l.ladder.root, l.rank)
	l.ladder.planted--
	s.unpark(l)
	l.ladder = nil
	s.give(ref)
}

func (s *levelStore) unpark(l *level) {
	if l.parked {
		s.parking[l.place], l.parked = 0, false
	}
}

// park gives a level the place in the ring that was given out longest ago.
func (s *levelStore) park(ref levelRef) {
	place := s.nextPlace
	if s.nextPlace++; s.nextPlace == len(s.parking) {
		s.nextPlace = 0
	}
	if oldest := s.parking[place]; oldest != 0 {
		l := s.at(oldest)
		l.parked = false
		if l.first == 0 {
			s.remove(oldest)
		}
	}
	s.parking[place] = ref
	l := s.at(ref)
	l.parked, l.place = true, uint16(place)
}

// after returns the next worse level that has orders, or 0. It cuts short a
// long run of idle levels, so that no later search has to cross it again.
func (s *levelStore) after(l *level) levelRef {
	ref := l.worse
	for gap := 0; ref != 0; gap++ {
		next := s.at(ref)
		if next.first != 0 {
			break
		}
		idle := ref
		ref = next.worse
		if gap >= s.longestGap {
			s.remove(idle)
		}
	}
	return ref
}

// emptied frees or parks a level, and keeps its ladder's best level up to date.
func (s *levelStore) emptied(ref levelRef, l *level) {
	d := l.ladder
	switch {
	case d.isThin():
		s.removeRung(d, ref, l)
		return
	case int(d.orders) <= s.mostRungs/narrowing:
		s.narrow(d)
		return
	case d.best == ref:
		d.best, d.bestRank = s.after(l), noRank
		if d.best != 0 {
			d.bestRank = s.at(d.best).rank
		}
	}
	if !l.parked {
		s.park(ref)
	}
}

// from yields a ladder's levels that have orders, from its best down to a rank.
func (s *levelStore) from(d *ladder, worst rank) iter.Seq[*level] {
	return func(yield func(*level) bool) {
		for ref, rung := d.best, len(d.rungs)-1; ref != 0; {
			l := s.at(ref)
			if l.rank > worst || !yield(l) {
				return
			}
			switch rung--; {
			case !d.isThin():
				ref = s.after(l)
			case rung >= 0:
				ref = d.rungs[rung].level
			default:
				return
			}
		}
	}
}
