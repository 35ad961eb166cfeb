package book

const (
	// A thin ladder has room for firstRungs levels, which fill a cache line, and then for mostRungs.
	firstRungs, mostRungs = 4, 16
	// A wide ladder is thin again once its orders are this many times fewer, so that changing over is rare.
	narrowing = 4
)

// rung is a level of a thin ladder.
//
// Most sides have a handful of levels, and most commands make or empty one. So a side starts
// thin: its levels are a sorted array, the best last, and none is idle.
type rung struct {
	rank  rank
	level levelRef
}

func (d *ladder) isThin() bool { return d.root == 0 }

// obtain returns a ladder's level of a rank, adding it if need be.
func (s *levelStore) obtain(d *ladder, r rank) (levelRef, *level) {
	if !d.isThin() {
		ref := s.descend(d, r)
		*d.hint(r) = ref
		return ref, s.at(ref)
	}
	rungs := d.rungs
	worse := len(rungs) - 1
	for ; worse >= 0; worse-- {
		if each := &rungs[worse]; each.rank >= r {
			if each.rank == r {
				return each.level, s.at(each.level)
			}
			break
		}
	}
	if len(rungs) == cap(rungs) || s.freed == 0 {
		s.makeRoom(d)
		return s.obtain(d, r)
	}
	ref, _ := s.reuse()
	d.rungs = d.rungs[:len(rungs)+1]
	rungs = d.rungs[worse+1:]
	for i := len(rungs) - 1; i > 0; i-- {
		rungs[i] = rungs[i-1]
	}
	rungs[0] = rung{r, ref}
	l := s.at(ref)
	*l = level{} // a literal would be built aside and copied
	l.rank, l.ladder = r, d
	return ref, l
}

// makeRoom provides one of the things that a thin ladder lacks for another level.
func (s *levelStore) makeRoom(d *ladder) {
	switch height := len(d.rungs); {
	case height < cap(d.rungs):
		s.give(s.takeNew())
	case height == 0:
		d.rungs = make([]rung, 0, min(firstRungs, s.mostRungs))
	case height < s.mostRungs:
		d.rungs = append(make([]rung, 0, s.mostRungs), d.rungs...)
	default:
		s.widen(d)
	}
}

// removeRung frees a thin ladder's level that has emptied.
func (s *levelStore) removeRung(d *ladder, ref levelRef, l *level) {
	top := len(d.rungs) - 1
	rungs, carried := d.rungs[:top], d.rungs[top]
	for place := len(rungs) - 1; place >= 0 && carried.level != ref; place-- {
		rungs[place], carried = carried, rungs[place]
	}
	d.rungs = d.rungs[:top]
	best := rung{rank: noRank}
	if top > 0 {
		best = rungs[top-1]
	}
	d.best, d.bestRank = best.level, best.rank
	l.ladder = nil
	s.give(ref)
}

// widen moves a thin ladder's levels into a tree.
func (s *levelStore) widen(d *ladder) {
	d.startHints()
	var worse levelRef
	for _, each := range d.rungs {
		s.plant(d, each.level, 0, worse)
		worse = each.level
	}
	d.rungs = d.rungs[:0]
}

// narrow makes thin a wide ladder whose levels with orders fit, and frees its idle ones.
func (s *levelStore) narrow(d *ladder) {
	ref := d.root
	for s.at(ref).children[1] != 0 {
		ref = s.at(ref).children[1]
	}
	d.root, d.planted, d.best, d.bestRank = 0, 0, 0, noRank
	for ref != 0 {
		l := s.at(ref)
		s.unpark(l)
		if l.first == 0 {
			l.ladder = nil
			s.give(ref)
		} else {
			d.rungs = append(d.rungs, rung{l.rank, ref})
			d.best, d.bestRank = ref, l.rank
		}
		ref = l.better
	}
}
