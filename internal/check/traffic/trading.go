package traffic

import (
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	million unit.Nominal = 1_000_000
	bund    message.ISIN = "DE0001135275"
	long    message.ISIN = "DE0001135366"
)

func (t *Traffic) dealer() message.Participant { return pick(t, Firms[:3]...) }
func (t *Traffic) id() message.ID              { return message.ID(1 + t.random.IntN(30)) }
func (t *Traffic) side() message.Side          { return pick(t, message.Bid, message.Offer) }
func (t *Traffic) rate() unit.Rate             { return unit.Rate(t.random.IntN(4)-2) * unit.Scale / 100 }
func (t *Traffic) quantity() unit.Nominal {
	return pick(t, million, 2*million, 2_500_000, 5*million, 9*million)
}

func (t *Traffic) quoted(book message.Book) message.Quoted {
	if (book.Market == "BONDS" || book.Market == "OTC-BONDS") && book.Spread == 0 {
		return message.AtPrice(100*unit.Scale + unit.Price(t.rate()))
	}
	return message.AtRate(t.rate())
}

// book returns one that the market mostly has.
func (t *Traffic) book(market message.Market) message.Book {
	b := message.Book{Market: market, ISIN: bund, Tenor: pick[message.Tenor](t, "SN", "SN", "SN", "SN", "ON", "SPOT1W")}
	switch market {
	case "BONDS", "OTC-BONDS":
		b.Tenor = ""
	case "GC":
		b.ISIN, b.Basket = "", "POOL"
	case "POOLING", "INVEST", "TRIPARTY":
		b.ISIN, b.Basket = "", "AGENT"
	case "LOANS":
		b.ISIN, b.Basket, b.Against, b.Contract = "", "AGENT", "POOL", message.SecuritiesLending
	case "CLEARED", "BILATERAL", "FINANCE":
		if t.oneIn(4) {
			b.ISIN, b.Basket = "", pick[message.Basket](t, "POOL", "POOL", "AGENT")
		}
	}
	if t.oneIn(3) {
		t.vary(&b)
	}
	return b
}

func (t *Traffic) vary(b *message.Book) {
	switch {
	case b.Market == "BONDS":
		b.Spread, b.Against = message.DV01Weighted, message.Label(long)
	case b.Market == "CLEARED":
		b.Tenor, b.Spread, b.Against = "SN", pick(t, message.ParFilled, message.MoneyFilled), pick(t, message.Label(long), "POOL", "AGENT")
	case t.oneIn(2):
		b.Tenor, b.OpenEnded, b.Start = "", true, t.today
	case b.Market == "LOANS":
		b.Tenor, b.ExtendDays = "SPOT1W", 6
	case b.Market == "BILATERAL":
		b.Contract, b.Haircut = pick(t, message.BuySellBack, message.SecuritiesLending), 2*unit.Scale
	default:
		if t.oneIn(2) {
			b.RateIndex = message.ESTR
		} else {
			b.Tenor = "SPOT18M"
		}
	}
}

func (t *Traffic) onBook() message.Command {
	switch t.random.IntN(20) {
	case 0, 1:
		return &message.Amend{Participant: t.dealer(), ID: t.id(), Quoted: t.quoted(message.Book{Market: pick[message.Market](t, "BONDS", "GC", "GC")})}
	case 2:
		return &message.Amend{Participant: t.dealer(), ID: t.id(), Quantity: message.Some(t.quantity())}
	case 3:
		return &message.Cancel{Participant: t.dealer(), ID: t.id()}
	case 4:
		return pick[message.Command](t,
			&message.GetDepth{Book: t.book(pick[message.Market](t, "BILATERAL", "GC", "TRIPARTY")), Participant: t.dealer()},
			&message.GetUsage{Participant: t.dealer(), Market: "SPECIAL"})
	}
	b := t.book(pick[message.Market](t, "CLEARED", "CLEARED", "BILATERAL", "BILATERAL", "BONDS", "OTC-BONDS"))
	o := &message.Order{
		Participant: t.dealer(), ID: t.id(), Book: b, Side: t.side(), Quoted: t.quoted(b), Quantity: t.quantity(),
		Kind: pick(t, message.Store, message.FillAndStore, message.FillAndStore, message.FillAndStore, message.FillAndKill, message.FillOrKill),
	}
	switch t.random.IntN(12) {
	case 0, 1:
		o.Show = message.Some(pick(t, million, 2*million))
	case 2:
		o.MinPart = 2 * million
	case 3:
		o.Kind, o.AllOrNothing = message.Store, true
	case 4:
		o.ClientOrderID = "the firm's own name"
	}
	return o
}

func (t *Traffic) leg(market message.Market) message.Leg {
	return message.Leg{Book: t.book(market), Side: t.side(), Quoted: message.AtRate(t.rate()), Quantity: t.quantity()}
}

func (t *Traffic) eurexMarket() message.Market {
	return pick[message.Market](t, "SPECIAL", "GC", "POOLING", "TRIPARTY", "LOANS")
}

func (t *Traffic) negotiation() message.Command {
	o := one(t, t.offers)
	switch t.random.IntN(16) {
	case 0, 1, 2:
		return t.quote()
	case 3, 4, 5:
		q := one(t, t.quotes)
		return &message.Take{Participant: t.dealer(), Order: q.Order, Rate: q.Rate.Value, Quantity: pick(t, million, million, q.Quantity)}
	case 6:
		return t.rfq()
	case 7, 8:
		q := one(t, t.rfqs)
		return &message.QuoteRFQ{RFQ: q.RFQ, Response: t.response(q.Participant, len(q.Package))}
	case 9, 10:
		return t.offer()
	case 11:
		return pick[message.Command](t,
			&message.Counter{Order: o.Order, Response: t.response(o.Participant, len(o.Package))},
			&message.RejectOffer{Participant: o.Participant, Order: o.Order},
			&message.CancelRFQ{Participant: t.dealer(), RFQ: one(t, t.rfqs).RFQ},
			&message.DeleteQuote{Order: one(t, t.quotes).Order})
	}
	return &message.AcceptOffer{Participant: o.Participant, Order: o.Order}
}

func (t *Traffic) quote() message.Command {
	l := t.leg(t.eurexMarket())
	q := &message.Quote{Participant: t.dealer(), ID: t.id(), Book: l.Book, Side: l.Side, Quoted: l.Quoted, Quantity: l.Quantity, ToAll: t.oneIn(4)}
	if t.oneIn(5) {
		q.OtherSide = message.Some(message.OtherSide{ID: t.id(), Rate: t.rate(), Quantity: t.quantity()})
	} else if t.oneIn(2) {
		q.Participant, q.Book, q.Side, q.LinkGroup, q.LinkCancels = "P", t.book("POOLING"), message.Bid, 1, t.oneIn(4)
	}
	return q
}

func (t *Traffic) rfq() message.Command {
	market := pick(t, "BILATERAL", "BILATERAL", "CLEARED", t.eurexMarket())
	c := &message.RFQ{Participant: "P", To: []message.Participant{"Q", "R"}, Leg: t.leg(market), ExpiresIn: pick[message.Seconds](t, 0, 600)}
	if market != "BILATERAL" && market != "CLEARED" {
		c.To, c.Indication = nil, t.oneIn(2)
	} else if t.oneIn(2) {
		c.Package = []message.Leg{t.leg(market)}
	}
	return c
}

func (t *Traffic) response(firm message.Participant, furtherLegs int) message.Response {
	r := message.Response{Participant: firm, ID: t.id() + 100, Rate: t.rate(), ExpiresIn: pick[message.Seconds](t, 0, 200)}
	for range furtherLegs {
		r.PackageRates = append(r.PackageRates, t.rate())
	}
	return r
}

func (t *Traffic) offer() message.Command {
	c := &message.MakeOffer{Participant: t.dealer(), ID: t.id() + 100, To: t.dealer(), Leg: t.leg(t.eurexMarket()), PreArranged: true}
	switch t.random.IntN(5) {
	case 0:
		c.To, c.Leg = "FUND", t.leg("INVEST")
		c.Book = message.Book{Market: "INVEST", Basket: "AGENT", Tenor: pick[message.Tenor](t, "ON", "ON", "TN")}
	case 1:
		c.To, c.Leg = "INSURER", t.leg("FINANCE")
	case 2:
		return &message.BrokerOffer{Participant: "BROKER", ID: c.ID, Buyer: c.Participant, Seller: c.To, Book: c.Book, Rate: t.rate(), Quantity: c.Quantity}
	case 3:
		c.PreArranged, c.ExpiresIn = false, 200
	}
	return c
}
