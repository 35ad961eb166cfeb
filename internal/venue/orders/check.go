package orders

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/message"
)

// Check audits what is always true of the part.
func (p *Part) Check(a *kernel.Audit) {
	var books, orders, quotes, linked int
	for tag, b := range p.books.byTag {
		if b == nil {
			continue
		}
		books++
		a.That(int(b.tag) == tag && p.books.byKey[b.Key] == b, "book %d is found by its tag and key", uint64(tag))
		a.That(b.Book == p.ref.BookAt(&b.Key), "book %d has today's dates and sizes", uint64(tag))
		a.That(p.trades.IsSound(&b.clearance, &b.Book), "the clearance of book %d follows from its reference data", uint64(tag))
		for _, ref := range p.pool.AppendBook(nil, b.orders) {
			orders++
			p.checkResting(a, b, ref)
			if b.hasQuotes() {
				quotes++
			}
		}
	}
	for _, q := range p.restingQuotes() {
		ref := p.refOf(q)
		a.That(ref != 0 && p.pool.Number(ref) == book.Number(q.number) && p.bookOf(ref).hasQuotes(), "quote %d rests", uint64(q.number))
		group := p.linked[q.linkGroup()]
		if a.That(slices.Contains(group, q.number) == (q.group != 0), "quote %d is listed in its link group", uint64(q.number)) && q.group != 0 && group[0] == q.number {
			linked++
		}
	}
	a.That(books == len(p.books.byKey), "each of %d keys has its book", uint64(len(p.books.byKey)))
	a.That(orders == p.pool.Len(), "each of %d orders is in a book", uint64(p.pool.Len()))
	a.That(quotes == len(p.restingQuotes()), "each of %d orders in books of quotes is a quote", uint64(quotes))
	a.That(linked == len(p.linked), "each of %d link groups has a quote", uint64(len(p.linked)))
	p.checkUntold(a)
	for at, l := range p.lastLevels {
		a.That(p.levelAt[l.key] == at && len(p.levelAt) == len(p.lastLevels), "the level of trade %d is found by its book", uint64(l.trade))
	}
}

func (p *Part) checkResting(a *kernel.Audit, b *Book, ref book.Ref) {
	o := p.pool.Order(ref)
	number, firm, id := uint64(o.Number), kernel.FirmID(o.Firm), message.ID(o.ID)
	a.That(number <= uint64(p.last) && p.find(firm, id) == ref && p.bookOf(ref) == b, "order %d is found by its id", number)
	a.That(p.Claimant(firm, id) == 0, "order %d shares its id with no offer", number)
	a.That((o.Open >= b.Sizes.Minimum || p.ref.HasCashMinimum(&b.Instrument)) && 0 < o.Shown && o.Shown <= o.Open, "order %d has at least the minimum open, and shows some of that", number)
	a.That(p.mayRestFor(p.firmOf(o.Firm))(ref), "the firm of order %d may trade", number)
	a.That(!b.Market.CheckTakesEntries(p.k.Now).Or(b.CheckNotHalted()).Refused(), "order %d is in a market and an instrument that take entries", number)
}
