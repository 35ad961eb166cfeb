package book

import (
	"cmp"
	"iter"
	"slices"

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
// with which it has credit, which in a bilateral market takes a look at each
// firm at each level on the way.
func (p *Pool) AppendDepth(d []Depth, b *Book, side Side, viewer Firm, levels int) []Depth {
	if levels <= 0 {
		return d
	}
	rules := b.ladder(side).rules
	screened := viewer != 0 && rules.Credit != nil
	for l := range p.levels.from(b.ladder(side), noRank) {
		p.work++
		shown := l.shown
		if screened {
			if shown = p.shownTo(viewer, l, rules); shown == (unit.Volume{}) {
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

func (p *Pool) shownTo(viewer Firm, l *level, rules *Rules) unit.Volume {
	return p.shownBy(l, func(firm Firm) bool { return p.hasCredit(rules, viewer, firm) })
}

// DepthOf yields the levels of a side at which some firms show anything, best first,
// each with the first order in its queue, whoever's that is.
func (p *Pool) DepthOf(b *Book, side Side, counts func(Firm) bool) iter.Seq2[Depth, Ref] {
	return func(yield func(Depth, Ref) bool) {
		for l := range p.levels.from(b.ladder(side), noRank) {
			if shown := p.shownBy(l, counts); shown != (unit.Volume{}) && !yield(Depth{l.limit(), shown}, l.first) {
				return
			}
		}
	}
}

// Behind returns the next order in a resting order's queue, or 0.
func (p *Pool) Behind(ref Ref) Ref {
	p.work++
	return p.orders.behind(ref)
}

// First returns the order that AppendBook gives first, or 0.
func (p *Pool) First(b *Book) Ref {
	return p.levels.at(cmp.Or(b.ladders[0].best, b.ladders[1].best)).first
}

// AppendBook appends a book's bids and then its offers, each in rank and
// queue order.
func (p *Pool) AppendBook(refs []Ref, b *Book) []Ref {
	refs = slices.Grow(refs, b.Len(Bid)+b.Len(Offer))
	for i := range b.ladders {
		for l := range p.levels.from(&b.ladders[i], noRank) {
			for ref := l.first; ref != 0; ref = p.orders.behind(ref) {
				refs = append(refs, ref)
			}
		}
	}
	return refs
}
