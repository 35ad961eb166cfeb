package book

const (
	// mostRungs is how many levels a thin ladder can have.
	mostRungs = 16
	// A wide ladder is thin again once its orders are this many times fewer, so that changing over is rare.
	narrowing = 4
)

// rung is a level of a thin ladder.
//
// Most sides have a handful of levels, and most commands make or empty one. So a side starts
// thin: its levels are a sorted array in the ladder itself, the best last, and none is idle.
type rung struct {
	rank  rank
	level levelRef
}

func (d *ladder) isThin() bool { return d.root == 0 }

// obtainRung returns a thin ladder's level of a rank, adding it if need be.
func (s *levelStore) obtainRung(d *ladder, r rank) levelRef {
	rungs := d.rungs[:d.height]
	place := len(rungs)
	for ; place > 0 && rungs[place-1].rank <= r; place-- {
		if rungs[place-1].rank == r {
			return rungs[place-1].level
		}
	}
	if len(rungs) >= s.mostRungs {
		s.widen(d)
		return s.obtain(d, r)
	}
	ref := s.take()
	l := s.at(ref)
	*l = level{}
	l.rank, l.ladder = r, d
	d.height++
	carried := rung{r, ref}
	for rungs = d.rungs[:d.height]; place < len(rungs); place++ {
		rungs[place], carried = carried, rungs[place]
	}
	return ref
}

// removeRung frees a thin ladder's level that has emptied.
func (s *levelStore) removeRung(d *ladder, ref levelRef, l *level) {
	d.height--
	rungs := d.rungs[:d.height]
	carried := d.rungs[d.height]
	for place := len(rungs) - 1; carried.level != ref; place-- {
		rungs[place], carried = carried, rungs[place]
	}
	d.best, d.bestRank = 0, noRank
	if top := len(rungs) - 1; top >= 0 {
		d.best, d.bestRank = rungs[top].level, rungs[top].rank
	}
	l.ladder = nil
	s.give(ref)
}

// widen moves a thin ladder's levels into a tree.
func (s *levelStore) widen(d *ladder) {
	d.hints.start()
	var worse levelRef
	for _, each := range d.rungs[:d.height] {
		s.plant(d, each.level, 0, worse)
		worse = each.level
	}
	d.height = 0
}

// narrow makes thin a wide ladder whose levels with orders fit, and frees its idle ones.
func (s *levelStore) narrow(d *ladder) {
	ref := d.root
	for s.at(ref).children[1] != 0 {
		ref = s.at(ref).children[1]
	}
	d.root, d.best, d.bestRank = 0, 0, noRank
	for ref != 0 {
		l := s.at(ref)
		s.unpark(l)
		if l.first == 0 {
			l.ladder = nil
			s.give(ref)
		} else {
			d.rungs[d.height] = rung{l.rank, ref}
			d.height++
			d.best, d.bestRank = ref, l.rank
		}
		ref = l.better
	}
}
