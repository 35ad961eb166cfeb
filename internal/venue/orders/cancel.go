package orders

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Cancel removes a firm's order or quote, and reports whether it had one with that id.
func (p *Part) Cancel(f *members.Firm, c *flat.Command) bool {
	ref := p.find(f.ID, c.ID)
	if ref != 0 {
		p.cancelOnRequest(f, ref, p.members.EncodedAuthor(c))
	}
	return ref != 0
}

// CancelAll removes a firm's orders and quotes, and returns how many there were.
func (p *Part) CancelAll(f *members.Firm, c *message.CancelAll) int {
	refs := p.pool.AppendFirm(p.refs[:0], book.Firm(f.ID))
	if c.Scope != (message.Scope{}) {
		refs = slices.DeleteFunc(refs, func(ref book.Ref) bool {
			side, _, _, _ := p.pool.Terms(ref)
			return !p.ref.Covers(&c.Scope, p.bookOf(ref).Name, message.Side(side))
		})
	}
	count := len(refs)
	if p.areTooManyToTell(count) {
		p.countCancellations(f, refs)
	}
	var author flat.Name
	author.SetAuthor(p.members.AuthorOf(c.Author))
	for _, ref := range p.oldestFirst(p.endUntold(refs, p.members.EndingAskedFor(f), p.members.AuthorOf(c.Author))) {
		p.cancelOnRequest(f, ref, &author)
	}
	return count
}

func (p *Part) countCancellations(f *members.Firm, refs []book.Ref) {
	byMarket := make([]int, len(p.ref.Markets)+1)
	for _, ref := range refs {
		byMarket[p.bookOf(ref).Market.ID]++
	}
	for _, m := range p.ref.Markets {
		if byMarket[m.ID] != 0 {
			p.members.CountCancellations(f, m, byMarket[m.ID])
		}
	}
}

func (p *Part) cancelOnRequest(f *members.Firm, ref book.Ref, author *flat.Name) {
	b := p.bookOf(ref)
	id, number, open := p.takeOut(b, ref)
	p.k.Answer(f.ID, flat.Cancelled(p.k.Room(), &f.Encoded, author, id, number, open, p.members.EndingAskedFor(f)))
	p.members.CountCancellations(f, b.Market, 1)
}

// CancelBarred cancels those orders and quotes of some firms that they could not now enter.
func (p *Part) CancelBarred(firms []*members.Firm, reason message.Ending) {
	refs := p.refs[:0]
	for _, f := range firms {
		first := len(refs)
		if refs = p.pool.AppendFirm(refs, book.Firm(f.ID)); !f.Killed {
			refs = refs[:first+len(slices.DeleteFunc(refs[first:], p.mayRestFor(f)))]
		}
	}
	p.cancelEach(refs, reason)
}

// mayRestFor returns a test of a firm's orders, which asks once about a run of them in one book.
func (p *Part) mayRestFor(f *members.Firm) func(book.Ref) bool {
	var last *Book
	var plain, toAll bool
	return func(ref book.Ref) bool {
		b := p.bookOf(ref)
		switch {
		case b == last:
		case b.hasQuotes():
			plain, toAll = p.mayRestIn(f, b, members.FunctionOf(viaOf(false))), p.mayRestIn(f, b, members.FunctionOf(viaOf(true)))
		default:
			plain = p.mayRestIn(f, b, message.CanOrderBook)
			toAll = plain
		}
		if last = b; plain != toAll && p.quotes[message.OrderNumber(p.pool.Number(ref))].toAll {
			return toAll
		}
		return plain
	}
}

func (p *Part) mayRestIn(f *members.Firm, b *Book, function message.Function) bool {
	home, _ := p.ref.SharedLeg(&b.Key)
	return f.IsIn(p.ref.Market(home.Market)) && !p.members.CheckFirm(f, b.Market, function).Refused()
}

// CancelEnteredOn cancels the orders and quotes that came on a link.
func (p *Part) CancelEnteredOn(l *members.Link) {
	refs := p.refs[:0]
	for _, id := range l.Firms {
		refs = p.pool.AppendOwned(refs, book.Firm(id), book.Owner(l.ID))
	}
	p.cancelEach(refs, message.EndDisconnected)
}

// CancelRemainders is a trades.EndOrders.
func (p *Part) CancelRemainders(bid, offer trades.Party, reason message.Ending) {
	refs := p.refs[:0]
	for _, each := range []trades.Party{bid, offer} {
		if ref := p.find(each.Firm.ID, each.ID); ref != 0 && p.pool.Number(ref) == book.Number(each.Order) {
			refs = append(refs, ref)
		}
	}
	p.cancelEach(refs, reason)
}

// cancelEach is a mass cancellation by the venue.
func (p *Part) cancelEach(refs []book.Ref, reason message.Ending) {
	for _, ref := range p.oldestFirst(p.endUntold(refs, reason, message.Author{})) {
		p.cancel(ref, reason)
	}
}

// oldestFirst sorts refs by order number, and keeps their space for next time.
func (p *Part) oldestFirst(refs []book.Ref) []book.Ref {
	slices.SortFunc(refs, p.byNumber)
	p.refs = refs
	return refs
}

func (p *Part) byNumber(a, b book.Ref) int { return cmp.Compare(p.pool.Number(a), p.pool.Number(b)) }

// cancel is the venue's own doing.
func (p *Part) cancel(ref book.Ref, reason message.Ending) {
	f := p.firmOf(p.pool.Firm(ref))
	id, number, open := p.takeOut(p.bookOf(ref), ref)
	p.announceCancellation(trades.Party{Firm: f, ID: id, Order: number}, open, reason, &nobody)
}

// takeOut removes an order from its book without a word.
func (p *Part) takeOut(b *Book, ref book.Ref) (message.ID, message.OrderNumber, unit.Nominal) {
	if b.hasQuotes() {
		p.forgetQuote(p.quotes[message.OrderNumber(p.pool.Number(ref))])
	}
	o := p.edit(b).Cancel(ref)
	return message.ID(o.ID), message.OrderNumber(o.Number), o.Open
}
