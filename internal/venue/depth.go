package venue

import (
	"math"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// These keep one user's question from holding up the loop.
const (
	maxLevelsForUsers = 1000
	maxQuotesShown    = 10_000
)

func (v *Venue) getDepth(viewer *firm, c *message.GetDepth) refusal {
	in, r := v.locate(&c.Book)
	if refused(r) {
		return r
	}
	if viewer != nil && viewer.seatIn(in.market) == nil || v.sender != nil && !v.maySee(v.sender.user, in.market) {
		return refuseOf(cause.NotInMarket, in.market.name)
	}
	if r := in.checkBondShape(&c.Book); refused(r) {
		return r
	}
	key, r := v.keyOf(in, &c.Book)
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
	depth := &message.Depth{Book: v.nameOf(&key)}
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
	if b.rules.MayCross {
		return v.quoteDepth(b, viewer, levels)
	}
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

// quoteDepth lists a quote book's quotes too, since each is taken by its number.
func (v *Venue) quoteDepth(b *orderBook, viewer *firm, levels int) *message.Depth {
	depth := &message.Depth{Book: b.name}
	for _, ref := range v.pool.AppendBook(nil, b.orders) {
		o := v.pool.Order(ref)
		maker, side := v.firmOf(o.Firm), &depth.Bids
		if o.Side == book.Offer {
			side = &depth.Offers
		}
		if viewer != nil && viewer != maker && refused(b.checkLine(viewer, maker, b.rules.Minimum)) {
			continue
		}
		if last := len(*side) - 1; last < 0 || (*side)[last].Level != o.Limit {
			if len(*side) == levels {
				continue
			}
			*side = append(*side, message.DepthLevel{Level: o.Limit})
		}
		level := &(*side)[len(*side)-1]
		level.Shown = level.Shown.Add(o.Open)
		if len(depth.Quotes) < maxQuotesShown {
			depth.Quotes = append(depth.Quotes, v.shownQuote(b, &o))
		}
	}
	return depth
}

func (v *Venue) shownQuote(b *orderBook, o *book.Order) message.ShownQuote {
	q := v.quotes.ledger[message.OrderNumber(o.Number)]
	shown := message.ShownQuote{Order: q.number, Side: message.Side(o.Side), Rate: unit.Rate(o.Limit), Quantity: o.Open, ToAll: q.toAll}
	if q.toAll && b.market.discloses() {
		shown.Participant = v.firmOf(o.Firm).name
	}
	return shown
}
