package book

import "github.com/tenor/tenor/unit"

// record is an order as the pool keeps it. It fills one cache line. Its side and limit are its level's.
type record struct {
	id           ID
	firm         Firm
	level        levelRef // 0 unless the order rests
	open         unit.Nominal
	shown        unit.Nominal
	filled       unit.Nominal
	number       Number
	chained      Ref // the next in its bucket of the index
	tag          Tag // its book's, which spares a wait for the level
	owner        Owner
	kind         Kind
	allOrNothing bool
	withdrawn    bool
	hasParts     bool
}

// parts are the terms that most orders lack.
type parts struct{ show, minPart unit.Nominal }

// queued is an order's place in its level's queue.
type queued struct{ ahead, behind Ref }

// listed is an order's place among its firm's.
type listed struct{ older, newer Ref }

// orderStore keeps each order under one Ref in four tables. The links lie apart from the
// records because a command changes its neighbours' too, and small tables stay in the cache.
type orderStore struct {
	slab[Ref, record]
	queued table[Ref, queued]
	listed table[Ref, listed]
	parts  table[Ref, parts] // only where the record says so
}

func (s *orderStore) reserve(n int) {
	s.slab.reserve(n)
	s.queued.reserve(n)
	s.listed.reserve(n)
	s.parts.reserve(n)
}

// add makes the record of an order, which is in no list yet.
func (s *orderStore) add(o *Order, tag Tag) (Ref, *record) {
	ref, reused := s.reuse()
	if !reused {
		ref = s.takeNew()
		s.queued.include(ref)
		s.listed.include(ref)
		s.parts.include(ref)
	}
	r := s.at(ref)
	r.tag = tag
	r.id, r.number, r.firm, r.owner = o.ID, o.Number, o.Firm, o.Owner
	r.kind, r.allOrNothing, r.hasParts = o.Kind, o.AllOrNothing, o.Show|o.MinPart != 0
	r.open, r.filled, r.shown = o.Open, o.Filled, o.Shown
	if r.hasParts {
		*s.parts.at(ref) = parts{o.Show, o.MinPart}
	}
	return ref, r
}

func (s *orderStore) get(o *Order, ref Ref, r *record, l *level) {
	o.ID, o.Number, o.Firm, o.Owner = r.id, r.number, r.firm, r.owner
	o.Side, o.Kind, o.AllOrNothing, o.Limit = l.ladder.side, r.kind, r.allOrNothing, l.limit()
	o.Open, o.Filled, o.Shown = r.open, r.filled, r.shown
	parts := s.partsOf(ref, r)
	o.Show, o.MinPart = parts.show, parts.minPart
}

func (s *orderStore) partsOf(ref Ref, r *record) parts {
	if !r.hasParts {
		return parts{}
	}
	return *s.parts.at(ref)
}

func (s *orderStore) behind(ref Ref) Ref { return s.queued.at(ref).behind }

// freshShow is what an order shows when it starts to rest or has used up what it showed.
func (p parts) freshShow(r *record) unit.Nominal {
	if p.show == 0 {
		return r.open
	}
	return min(p.show, r.open)
}

func (p parts) smallestFill(r *record) unit.Nominal {
	if r.allOrNothing {
		return r.open
	}
	return min(p.minPart, r.open)
}
