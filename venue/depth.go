package venue

import (
	"math"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
)

// maxLevelsForUsers keeps one user's question from holding up the loop.
const maxLevelsForUsers = 1000

func (v *Venue) getDepth(viewer *firm, c *message.GetDepth) refusal {
	in, r := v.locate(&c.Book)
	if refused(r) {
		return r
	}
	if viewer != nil && viewer.seatIn(in.market) == nil || v.sender != nil && !v.maySee(v.sender.user, in.market) {
		return refuseOf(message.CauseNotInMarket, in.market.name)
	}
	if r := in.checkShape(&c.Book); refused(r) {
		return r
	}
	key, r := in.keyOf(&c.Book, v.now)
	if refused(r) {
		return r
	}
	levels := math.MaxInt
	if c.Levels != 0 {
		levels = int(c.Levels)
	}
	if v.sender != nil {
		levels = min(levels, maxLevelsForUsers)
	}
	depth := &message.Depth{Book: in.nameOf(&key)}
	if b := v.books.byKey[key]; b != nil {
		depth = v.depthOf(b, viewer, levels)
	}
	v.emit(toSender, depth)
	return done
}

func (v *Venue) maySee(u *user, m *market) bool {
	return u.role == message.Operator || slices.ContainsFunc(u.firms, func(id FirmID) bool { return v.firms[id-1].seatIn(m) != nil })
}

func (v *Venue) depthOf(b *orderBook, viewer *firm, levels int) *message.Depth {
	var screen book.Firm
	if viewer != nil {
		screen = book.Firm(viewer.id)
	}
	side := func(side book.Side) (shown []message.DepthLevel) {
		for _, d := range v.pool.AppendDepth(nil, b.orders, side, screen, levels) {
			shown = append(shown, message.DepthLevel{Level: d.Level, Shown: d.Shown})
		}
		return shown
	}
	return &message.Depth{Book: b.name, Bids: side(book.Bid), Offers: side(book.Offer)}
}
