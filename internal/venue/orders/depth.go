package orders

import (
	"cmp"
	"math"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// These keep one user's question from holding up the loop.
const (
	maxLevelsForUsers = 1000
	maxQuotesShown    = 10_000
)

// GetDepth answers with what a book shows, to a viewer if that is not nil.
func (p *Part) GetDepth(viewer *members.Firm, c *message.GetDepth) refuse.Refusal {
	home := p.ref.AtHome(c.Book)
	in, r := p.ref.Locate(&home)
	if r.Refused() {
		return r
	}
	user := p.members.Sender()
	if viewer != nil && !viewer.IsIn(in.Market) || user != nil && !p.members.MaySee(user, in.Market) {
		return refuse.Name(cause.NotInMarket, in.Market.Name)
	}
	if r := in.CheckBondShape(&c.Book); r.Refused() {
		return r
	}
	key, r := p.ref.KeyOf(in, &c.Book)
	if r.Refused() {
		return r
	}
	levels := cmp.Or(int(c.Levels), math.MaxInt)
	if user != nil {
		levels = min(levels, maxLevelsForUsers)
	}
	depth := &message.Depth{Book: p.ref.NameOf(&key)}
	depth.Market = c.Market
	if b := p.books.byKey[key]; b != nil {
		depth = p.DepthIn(c.Market, b, viewer, levels)
	}
	p.told += uint64(len(depth.Bids) + len(depth.Offers) + len(depth.Quotes))
	p.k.Emit(kernel.ToSender, depth)
	return refuse.None
}

// DepthChanged is false only if a book shows a viewer what it did after some command.
func (p *Part) DepthChanged(b *Book, viewer *members.Firm, since message.Seq) bool {
	isScreened := viewer != nil && (b.Market.Bilateral || b.Market.Terms.Faces.Value == message.FacesListed)
	return b.changed > since || isScreened && p.members.CreditChanged() > since
}

// DepthIn names a book as one of a market's, which may only share it.
func (p *Part) DepthIn(market message.Market, b *Book, viewer *members.Firm, levels int) *message.Depth {
	depth := p.depth(b, viewer, levels)
	depth.Market = market
	return depth
}

// depth leaves out the firms with which a viewer, if there is one, has no credit.
func (p *Part) depth(b *Book, viewer *members.Firm, levels int) *message.Depth {
	if b.hasQuotes() {
		return p.quoteDepth(b, viewer, levels)
	}
	var screen book.Firm
	if viewer != nil {
		screen = book.Firm(viewer.ID)
	}
	side := func(side book.Side) (shown []message.DepthLevel) {
		for _, d := range p.pool.AppendDepth(nil, b.orders, side, screen, levels) {
			shown = append(shown, message.DepthLevel{Level: d.Level, Shown: d.Shown})
		}
		return shown
	}
	return &message.Depth{Book: b.Name, Bids: side(book.Bid), Offers: side(book.Offer)}
}

// quoteDepth lists a quote book's quotes too, since each is taken by its number.
func (p *Part) quoteDepth(b *Book, viewer *members.Firm, levels int) *message.Depth {
	depth := &message.Depth{Book: b.Name}
	var last book.Firm
	var seesLast bool
	sees := func(firm book.Firm) bool {
		if firm != last {
			maker := p.firmOf(firm)
			last, seesLast = firm, viewer == nil || viewer == maker || !p.members.CheckLine(&b.Book, viewer, maker, b.Sizes.Minimum).Refused()
		}
		return seesLast
	}
	side := func(side book.Side) (shown []message.DepthLevel) {
		for d, ref := range p.pool.DepthOf(b.orders, side, sees) {
			if len(shown) == levels {
				break
			}
			shown = append(shown, message.DepthLevel{Level: d.Level, Shown: d.Shown})
			for left := d.Shown; left != (unit.Volume{}) && len(depth.Quotes) < maxQuotesShown; ref = p.pool.Behind(ref) {
				if sees(p.pool.Firm(ref)) {
					o := p.pool.Order(ref)
					depth.Quotes, left = append(depth.Quotes, p.shownQuote(b, &o)), left.Sub(o.Shown)
				}
			}
		}
		return shown
	}
	depth.Bids = side(book.Bid)
	depth.Offers = side(book.Offer)
	return depth
}

func (p *Part) shownQuote(b *Book, o *book.Order) message.ShownQuote {
	q := p.quotes[message.OrderNumber(o.Number)]
	shown := message.ShownQuote{Order: q.number, Side: message.Side(o.Side), Rate: unit.Rate(o.Limit), Quantity: o.Open, ToAll: q.toAll}
	if q.toAll && b.Market.Discloses() {
		shown.Participant = p.firmOf(o.Firm).Name
	}
	return shown
}
