package book

import (
	"cmp"

	"github.com/tenor/tenor/unit"
)

// Depth is the quantity shown at one level.
type Depth struct {
	Level unit.Level
	Shown unit.Volume
}

// AppendDepth appends up to levels of a side's levels, best first.
//
// Viewer 0 sees every order. Any other sees its own and those of the firms
// with which it has credit, which in a bilateral market takes a visit to each
// order on the way.
func (p *Pool) AppendDepth(d []Depth, b *Book, side Side, viewer Firm, levels int) []Depth {
	if levels <= 0 {
		return d
	}
	screened := viewer != 0 && b.rules.Credit != nil
	for l := range p.levels.from(b.ladder(side), noRank) {
		shown := l.shown
		if screened {
			if shown = p.shownTo(viewer, l, b.rules); shown == (unit.Volume{}) {
				continue
			}
		}
		d = append(d, Depth{l.limit(), shown})
		if levels--; levels == 0 {
			break
		}
	}
	return d
}

func (p *Pool) shownTo(viewer Firm, l *level, rules *Rules) (shown unit.Volume) {
	for ref := l.first; ref != 0; {
		r := p.orders.at(ref)
		if p.hasCredit(rules, viewer, r.firm) {
			shown = shown.Add(r.shown)
		}
		ref = r.behind
	}
	return shown
}

// First returns the order that AppendBook gives first, or 0.
func (p *Pool) First(b *Book) Ref {
	return p.levels.at(cmp.Or(b.ladders[0].best, b.ladders[1].best)).first
}

// AppendBook appends a book's bids and then its offers, each in rank and
// queue order.
func (p *Pool) AppendBook(refs []Ref, b *Book) []Ref {
	for i := range b.ladders {
		for l := range p.levels.from(&b.ladders[i], noRank) {
			for ref := l.first; ref != 0; ref = p.orders.at(ref).behind {
				refs = append(refs, ref)
			}
		}
	}
	return refs
}
