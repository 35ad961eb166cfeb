package book

import (
	"math"

	"github.com/tenor/tenor/unit"
)

// Tag is the caller's own number for a book, by which [Pool.Tag] says where an order rests.
type Tag uint32

// Book is the bids and offers for one thing. Its orders live in a Pool.
type Book struct {
	ladders [2]ladder // bids, offers
}

// rank is a level times its side's sign, so that on both sides and under both
// rankings lower is better. The two sides have opposite signs: an order of
// rank r reaches the other side's orders up to rank −r.
type rank int64

const noRank rank = math.MaxInt64

// ladder is one side of a book. It is thin, with its levels in rungs, or wide, with them in a tree.
// Two fill three cache lines. Its slices stay with the Book when that is used again.
type ladder struct {
	bestRank rank     // noRank if there are no orders
	best     levelRef // the first level that has orders
	root     levelRef // 0 while it is thin
	other    *ladder
	rules    *Rules // nil once the book is released
	tag      Tag
	orders   int32
	sign     int8
	side     Side

	hintShift uint8
	planted   int32 // how many levels the tree has
	hints     []levelRef

	rungs []rung
}

func (d *ladder) rank(limit unit.Level) rank { return rank(int64(limit) * int64(d.sign)) }

func (d *ladder) limit(r rank) unit.Level { return unit.Level(int64(r) * int64(d.sign)) }

func (b *Book) ladder(side Side) *ladder { return &b.ladders[side-Bid] }

// Empty reports whether no order rests in the book.
func (b *Book) Empty() bool { return b.ladders[0].best == 0 && b.ladders[1].best == 0 }

// Len returns how many orders rest on a side.
func (b *Book) Len(side Side) int { return int(b.ladder(side).orders) }

// Best returns the best level of a side that has orders.
func (b *Book) Best(side Side) unit.Level {
	d := b.ladder(side)
	return d.limit(d.bestRank)
}

// NewBook returns an empty book, for use with this pool only. It keeps the pointer
// to rules, which may not be nil.
func (p *Pool) NewBook(rules *Rules, tag Tag) *Book {
	var b *Book
	if n := len(p.spare) - 1; n >= 0 {
		b, p.spare = p.spare[n], p.spare[:n]
	} else {
		b = new(Book)
	}
	sign := rules.Ranking.signOfBids()
	bids, offers := b.ladder(Bid), b.ladder(Offer)
	*bids = ladder{bestRank: noRank, sign: sign, other: offers, rules: rules, tag: tag, side: Bid, hints: bids.hints, rungs: bids.rungs}
	*offers = ladder{bestRank: noRank, sign: -sign, other: bids, rules: rules, tag: tag, side: Offer, hints: offers.hints, rungs: offers.rungs}
	return b
}

// Release takes back an empty book, which the caller must not use again. It panics
// if the book has orders.
func (p *Pool) Release(b *Book) {
	if !b.Empty() || b.ladders[0].rules == nil {
		panic("book: released a book that has orders or was already released")
	}
	b.ladders[0].rules, b.ladders[1].rules = nil, nil
	p.spare = append(p.spare, b)
}
