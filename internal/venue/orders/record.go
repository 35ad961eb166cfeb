package orders

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// edit returns the pool, for a change to a book's orders. Every such change goes
// through here, which is how readers of its depth learn of it.
func (p *Part) edit(b *Book) *book.Pool {
	b.changed = p.k.Seq
	return p.pool
}

var endingOf = [...]message.Ending{
	book.Unfilled:     message.EndUnfilled,
	book.BelowMinimum: message.EndBelowMinimum,
	book.Crossed:      message.EndCrossed,
	book.SelfMatched:  message.EndSelfMatch,
	book.Barred:       message.EndLimit,
}

// record turns what the walk of an incoming order did into trades and events.
func (p *Part) record(b *Book, incoming trades.Party, side message.Side, limit unit.Level, effects []book.Effect) {
	p.told += uint64(len(effects))
	for i := range effects {
		e := &effects[i]
		other := trades.Party{Firm: p.firmOf(e.Firm), ID: message.ID(e.ID), Order: message.OrderNumber(e.Number)}
		if e.Outcome != book.Fill {
			p.announceCancellation(other, e.Quantity, endingOf[e.Outcome], &nobody)
			continue
		}
		p.k.Must(e.Quantity >= b.Sizes.Minimum, "a fill is at least the minimum")
		p.k.Must(e.Level == limit || (e.Level > limit) == (b.ByRate == (side == message.Bid)), "a fill is within the incoming order's limit")
		d := trades.DealOf(&b.Book, side, incoming, other, e.Level, e.Quantity)
		d.Aggressor = side
		if b.Key.Spread != 0 {
			p.matchSpread(&d)
		} else if trade := p.trades.Match(&d); b.Market.Offers(message.CanSpread) {
			p.noteLastLevel(&d, trade)
		}
	}
}

// nobody is the author of what the venue does by itself.
var nobody flat.Name

func (p *Part) announceCancellation(of trades.Party, open unit.Nominal, reason message.Ending, author *flat.Name) {
	p.k.Answer(of.Firm.ID, flat.Cancelled(p.k.Room(), &of.Firm.Encoded, author, of.ID, of.Order, open, reason))
}
