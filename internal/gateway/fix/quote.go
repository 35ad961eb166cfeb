package fix

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// A QuoteID from the venue is one of these letters, then a number.
const (
	shownPrefix = "Q" // a quote in a book
	offerPrefix = "O" // an offer to this firm
	rfqPrefix   = "R"
)

// Values of QuoteRespType.
const (
	respondTake    = "1"
	respondCounter = "2"
)

// preArranged is a QuoteType.
const preArranged = "2"

// rfq is a live request for quote, made on this session or to its firm.
type rfq struct {
	Name  string // the peer's QuoteReqID, for its own request
	Terms terms
	Side  message.Side
}

func (r *rfq) code(c *codec) {
	codeText(c, &r.Name)
	r.Terms.code(c)
	codeNumber(c, &r.Side)
}

// offer is one that has been made to the firm, with the side that the firm would take.
type offer struct {
	Side     message.Side
	Level    unit.Level
	Quantity unit.Nominal
}

func (o *offer) code(c *codec) {
	codeNumber(c, &o.Side)
	codeNumber(c, &o.Level)
	codeNumber(c, &o.Quantity)
}

func (t *turn) rfq(number message.RFQNumber) *rfq {
	return load[rfq](&t.shelf, numbered(tableRFQs, number))
}

// quote answers the request in its QuoteReqID, or is an offer to its contra firm,
// or else rests in a book, where it may have both sides.
func (t *turn) quote(f *form) message.Command {
	side, levelTag, sizeTag := message.Bid, tag.BidPx, tag.BidSize
	bids, offers := f.has(tag.BidPx) || f.has(tag.BidSize), f.has(tag.OfferPx) || f.has(tag.OfferSize)
	to := f.contraFirms()
	if !bids && offers {
		side, levelTag, sizeTag = message.Offer, tag.OfferPx, tag.OfferSize
	} else if offers && (f.has(tag.QuoteReqID) || len(to) > 0) {
		f.refuse(message.ReasonInvalid, "an offer to one firm has a bid or an offer, not both")
	}
	if !f.has(sizeTag) && f.has(tag.OrderQty) {
		sizeTag = tag.OrderQty
	}
	f.require(tag.QuoteID, levelTag, sizeTag)
	c := &message.Quote{Participant: t.firm, ID: t.newID(), Book: f.book(f.Fields), Side: side, Quantity: f.nominal(sizeTag), Author: t.author(f)}
	c.Quoted = f.quoted(levelTag, &c.Book)
	o := &order{ID: c.ID, Terms: t.books.termsOf(&c.Book), Side: side, Level: c.Level(), Quantity: c.Quantity}
	var command message.Command = c
	switch {
	case f.has(tag.QuoteReqID):
		command = t.answerRequest(f, c, o)
	case len(to) == 1:
		command = &message.MakeOffer{
			Participant: c.Participant, ID: c.ID, To: to[0], Leg: message.Leg{Book: c.Book, Side: side, Quoted: c.Quoted, Quantity: c.Quantity},
			PreArranged: f.Fields[tag.QuoteType] == preArranged, ExpiresIn: f.secondsUntil(f.Fields, tag.ValidUntilTime), Author: c.Author,
		}
	case len(to) > 1 || f.Fields[tag.QuoteType] == preArranged:
		f.refuse(message.ReasonInvalid, "an addressed or pre-arranged offer names one contra firm")
	default:
		f.forbid("cancel a quote in a book instead", tag.ValidUntilTime)
	}
	if t.enter(f, o); bids && offers {
		c.OtherSide = message.Some(t.enterOffer(f, o))
	}
	return command
}

func (t *turn) answerRequest(f *form, c *message.Quote, o *order) message.Command {
	digits, isVenues := strings.CutPrefix(f.Fields[tag.QuoteReqID], rfqPrefix)
	number, _ := parseNumber(digits)
	switch asked := t.rfq(message.RFQNumber(number)); {
	case !isVenues || asked == nil:
		f.refuse(message.ReasonUnknownOrder, "this session has no live request %.64q", f.Fields[tag.QuoteReqID])
	case asked.Side != c.Side || asked.Terms.Fields[tag.Symbol] != o.Terms.Fields[tag.Symbol]:
		f.refuse(message.ReasonInvalid, "the quote's symbol and side must be those of the request")
	}
	return &message.QuoteRFQ{RFQ: message.RFQNumber(number), Response: message.Response{
		Participant: c.Participant, ID: c.ID, Rate: c.Rate.Value, Quantity: message.Some(c.Quantity),
		ExpiresIn: f.secondsUntil(f.Fields, tag.ValidUntilTime), Author: c.Author,
	}}
}

// secondsUntil goes by the peer's own clock, and rounds down.
func (f *form) secondsUntil(from fields, at tag.Tag) message.Seconds {
	until, given := from.Time(at)
	sent, _ := f.Fields.Time(tag.SendingTime)
	seconds := until.Sub(sent) / time.Second
	if !given {
		return 0
	} else if seconds < 1 || seconds > math.MaxUint32 {
		f.refuse(message.ReasonInvalid, "%s must be at least a second after SendingTime (52)", nameOf(at))
	}
	return message.Seconds(seconds)
}

// enterOffer adds a quote's second side, which is an order of its own under the same name.
func (t *turn) enterOffer(f *form, bid *order) message.OtherSide {
	f.require(tag.OfferPx, tag.OfferSize)
	other := message.OtherSide{ID: t.newID(), Rate: f.rate(tag.OfferPx), Quantity: f.nominal(tag.OfferSize)}
	if f.fault == nil {
		bid.Twin, t.request.Twin = other.ID, other.ID
		t.keep(bid)
		t.keep(&order{
			ID: other.ID, Twin: bid.ID, Name: bid.Name, EnteredAs: bid.EnteredAs, Echo: bid.Echo, Terms: bid.Terms, Side: message.Offer, Status: statusPending,
			Level: unit.Level(other.Rate), Quantity: other.Quantity,
		})
	}
	return other
}

func (t *turn) respond(f *form) message.Command {
	f.require(tag.QuoteID)
	id, kind := cmp.Or(f.Fields[tag.QuoteID], " "), f.Fields[tag.QuoteRespType]
	digits, err := parseNumber(id[1:])
	number := message.OrderNumber(digits)
	levelTag, sizeTag := f.firstOf(tag.Price, tag.BidPx, tag.OfferPx), f.firstOf(tag.OrderQty, tag.BidSize, tag.OfferSize)
	switch prefix := id[:1]; {
	case err != nil || prefix != shownPrefix && prefix != offerPrefix:
		f.refuse(message.ReasonUnknownOrder, "%.64q is not a QuoteID that the venue gave", id)
	case prefix == shownPrefix && kind == respondTake:
		f.require(levelTag, sizeTag)
		t.enterResponse(f, f.rate(levelTag), f.nominal(sizeTag))
		return &message.Take{Participant: t.firm, Order: number, Rate: f.rate(levelTag), Quantity: f.nominal(sizeTag), Author: t.author(f)}
	case prefix == shownPrefix:
		f.refuse(message.ReasonInvalid, "a quote in a book can only be taken")
	case kind == respondCounter:
		f.require(levelTag)
		if made := load[offer](&t.shelf, numbered(tableOffers, number)); made != nil && f.has(tag.Side) && sideOf(f.Fields[tag.Side]) != made.Side {
			f.refuse(message.ReasonInvalid, "Side (54) must be the one that the offer leaves to you")
		}
		id := t.enterResponse(f, f.rate(levelTag), 0)
		return &message.Counter{Order: number, Response: message.Response{
			Participant: t.firm, ID: id, Rate: f.rate(levelTag), Quantity: f.optionalNominal(sizeTag), Author: t.author(f),
		}}
	case kind == respondTake:
		made := cmp.Or(load[offer](&t.shelf, numbered(tableOffers, number)), new(offer))
		if f.has(levelTag) && unit.Level(f.rate(levelTag)) != made.Level || f.has(sizeTag) && f.nominal(sizeTag) != made.Quantity ||
			f.has(tag.Side) && sideOf(f.Fields[tag.Side]) != made.Side {
			f.refuse(message.ReasonInvalid, "an offer is taken whole: any Price (44), OrderQty (38) and Side (54) must be those of a live offer")
		}
		t.enterResponse(f, unit.Rate(made.Level), made.Quantity)
		return &message.AcceptOffer{Participant: t.firm, Order: number, Author: t.author(f)}
	default:
		return &message.RejectOffer{Participant: t.firm, Order: number}
	}
	return nil
}

// firstOf returns the first of some fields that is given, or else the first.
func (f *form) firstOf(tags ...tag.Tag) tag.Tag { return tags[max(slices.IndexFunc(tags, f.has), 0)] }

// enterResponse records a take or a counter as an order, under its ClOrdID if it has one.
func (t *turn) enterResponse(f *form, rate unit.Rate, quantity unit.Nominal) message.ID {
	o := &order{ID: t.newID(), Terms: unknownTerms, Side: cmp.Or(sideOf(f.Fields[tag.Side]), message.Bid), Level: unit.Level(rate), Quantity: quantity}
	if f.checkID(tag.ClOrdID); f.has(tag.ClOrdID) && t.isInUse(f.Fields[tag.ClOrdID]) {
		f.refuse(message.ReasonDuplicateID, "%q has been used on this session", f.Fields[tag.ClOrdID])
	}
	if t.enter(f, o); f.fault == nil && f.has(tag.ClOrdID) {
		o.Name, o.Echo = f.Fields[tag.ClOrdID], fields{tag.QuoteRespID: t.request.Name}.With(o.Echo)
		t.giveName(o.Name, o.ID)
	}
	return o.ID
}

func (t *turn) requestQuote(f *form) message.Command {
	if len(f.Groups[tag.NoRelatedSym]) != 1 {
		f.refuse(message.ReasonInvalid, "a QuoteRequest has one symbol")
		return nil
	}
	leg := f.Groups[tag.NoRelatedSym][0]
	t.request.Echo = leg.Only(tag.Symbol)
	f.requireIn(leg, tag.Side, tag.OrderQty)
	c := &message.RFQ{Participant: t.firm, To: f.contraFirms(), ExpiresIn: f.secondsUntil(leg, tag.ExpireTime), Author: f.author(), Leg: message.Leg{
		Book: f.book(leg), Side: sideOf(leg[tag.Side]), Quantity: read(f, leg, tag.OrderQty, parseNominal),
	}}
	t.claimName(f, 0)
	return c
}

// cancelQuote withdraws a request, by the peer's name for it or the venue's.
func (t *turn) cancelQuote(f *form) message.Command {
	if !f.has(tag.QuoteReqID) {
		f.refuse(message.ReasonInvalid, "QuoteReqID (131) is missing: to cancel a quote, send an OrderCancelRequest (F)")
	}
	c := &message.CancelRFQ{Participant: t.firm}
	t.flush()
	each(&t.shelf, tableRFQs, func(k key, r *rfq) {
		if r.Name == t.request.Name || c.RFQ == 0 && rfqPrefix+decimal(k.number()) == t.request.Name {
			c.RFQ = message.RFQNumber(k.number())
		}
	})
	if c.RFQ == 0 {
		f.refuse(message.ReasonUnknownOrder, "this session has no live request %.64q", t.request.Name)
	}
	return c
}
