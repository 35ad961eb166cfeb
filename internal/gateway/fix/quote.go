package fix

import (
	"strings"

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

// rfq is a live request for quote, made on this session or to its firm.
type rfq struct {
	Name  string // the peer's QuoteReqID, for its own request
	Terms terms
	Side  message.Side
}

func (t *turn) rfq(number message.RFQNumber) *rfq {
	return load[rfq](t.change, numbered(tableRFQs, number))
}

// quote answers the request in its QuoteReqID, or else rests in a book, where it may have both sides.
func (t *turn) quote(f *form) message.Command {
	side, levelTag, sizeTag := message.Bid, tagBidPx, tagBidSize
	bids, offers := f.has(tagBidPx) || f.has(tagBidSize), f.has(tagOfferPx) || f.has(tagOfferSize)
	if !bids && offers {
		side, levelTag, sizeTag = message.Offer, tagOfferPx, tagOfferSize
	} else if offers && f.has(tagQuoteReqID) {
		f.refuse(message.ReasonInvalid, "the answer to a request has a bid or an offer, not both")
	}
	if f.has(tagValidUntilTime) {
		f.refuse(message.ReasonInvalid, "ValidUntilTime (62) cannot be chosen: cancel the quote instead")
	}
	f.require(levelTag, sizeTag)
	c := &message.Quote{Participant: t.session.firm, ID: t.newID(), Book: f.book(f.Fields), Side: side, Quantity: f.nominal(sizeTag), Author: f.author()}
	c.Quoted = f.quoted(levelTag, &c.Book)
	o := &order{ID: c.ID, Terms: termsOf(&c.Book), Side: side, Level: c.Level(), Quantity: c.Quantity}
	if !f.has(tagQuoteReqID) {
		t.enter(f, o)
		if bids && offers {
			c.OtherSide = message.Some(t.enterOffer(f, o))
		}
		return c
	}
	digits, isVenues := strings.CutPrefix(f.Fields[tagQuoteReqID], rfqPrefix)
	number, _ := parseNumber(digits)
	switch asked := t.rfq(message.RFQNumber(number)); {
	case !isVenues || asked == nil:
		f.refuse(message.ReasonUnknownOrder, "this session has no live request %.64q", f.Fields[tagQuoteReqID])
	case asked.Side != side || asked.Terms.Fields[tagSymbol] != o.Terms.Fields[tagSymbol]:
		f.refuse(message.ReasonInvalid, "the quote's symbol and side must be those of the request")
	}
	t.enter(f, o)
	return &message.QuoteRFQ{RFQ: message.RFQNumber(number), Response: message.Response{
		Participant: c.Participant, ID: c.ID, Rate: c.Rate.Value, Quantity: message.Some(c.Quantity), Author: c.Author,
	}}
}

// enterOffer adds a quote's second side, which is an order of its own under the same name.
func (t *turn) enterOffer(f *form, bid *order) message.OtherSide {
	f.require(tagOfferPx, tagOfferSize)
	other := message.OtherSide{ID: t.newID(), Rate: f.rate(tagOfferPx), Quantity: f.nominal(tagOfferSize)}
	if f.fault == nil {
		bid.Twin, t.request.Twin = other.ID, other.ID
		t.keep(bid)
		t.keep(&order{
			ID: other.ID, Twin: bid.ID, Name: bid.Name, EnteredAs: bid.EnteredAs, Terms: bid.Terms, Side: message.Offer, Status: statusPending,
			Level: unit.Level(other.Rate), Quantity: other.Quantity,
		})
	}
	return other
}

func (t *turn) respond(f *form) message.Command {
	id, kind, firm := f.Fields[tagQuoteID], f.Fields[tagQuoteRespType], t.session.firm
	digits, err := parseNumber(id[1:])
	number := message.OrderNumber(digits)
	switch prefix := id[:1]; {
	case err != nil || prefix != shownPrefix && prefix != offerPrefix:
		f.refuse(message.ReasonUnknownOrder, "%.64q is not a QuoteID that the venue gave", id)
	case prefix == shownPrefix && kind == respondTake:
		f.require(tagPrice, tagOrderQty)
		t.claimName(f, 0)
		return &message.Take{Participant: firm, Order: number, Rate: f.rate(tagPrice), Quantity: f.nominal(tagOrderQty), Author: f.author()}
	case prefix == shownPrefix:
		f.refuse(message.ReasonInvalid, "a quote in a book can only be taken")
	case kind == respondCounter:
		f.require(tagPrice)
		c := &message.Counter{Order: number, Response: message.Response{
			Participant: firm, ID: t.newID(), Rate: f.rate(tagPrice), Quantity: f.optionalNominal(tagOrderQty), Author: f.author(),
		}}
		t.enter(f, &order{ID: c.ID, Terms: terms{fields{tagSymbol: "[N/A]"}, true}, Side: message.Bid, Level: unit.Level(c.Rate)})
		return c
	case f.has(tagPrice) || f.has(tagOrderQty):
		f.refuse(message.ReasonInvalid, "an offer is taken or passed whole: leave out Price (44) and OrderQty (38)")
	case kind == respondTake:
		t.claimName(f, 0)
		return &message.AcceptOffer{Participant: firm, Order: number, Author: f.author()}
	default:
		return &message.RejectOffer{Participant: firm, Order: number}
	}
	return nil
}

func (t *turn) requestQuote(f *form) message.Command {
	if len(f.Groups[tagNoRelatedSym]) != 1 || f.Groups[tagNoRelatedSym][0][tagExpireTime] != "" {
		f.refuse(message.ReasonInvalid, "a QuoteRequest has one symbol, and no ExpireTime (126)")
		return nil
	}
	leg := f.Groups[tagNoRelatedSym][0]
	c := &message.RFQ{Participant: t.session.firm, Author: f.author(), Leg: message.Leg{
		Book: f.book(leg), Side: sideOf(leg[tagSide]), Quantity: read(f, leg, tagOrderQty, parseNominal),
	}}
	for _, party := range f.Groups[tagNoPartyIDs] {
		if party[tagPartyRole] == roleContraFirm {
			c.To = append(c.To, message.Participant(party[tagPartyID]))
		}
	}
	t.claimName(f, 0)
	return c
}

func (t *turn) cancelRequest(f *form) message.Command {
	f.require(tagQuoteReqID)
	c := &message.CancelRFQ{Participant: t.session.firm}
	each(t.change, tableRFQs, tableRFQs.key(), func(k key, r *rfq) {
		if r.Name == t.request.Name {
			c.RFQ = message.RFQNumber(k.number())
		}
	})
	if c.RFQ == 0 {
		f.refuse(message.ReasonUnknownOrder, "this session has no live request %.64q", t.request.Name)
	}
	return c
}

// concerns leaves out packages, which FIX would show as a single trade.
func (t *turn) concerns(firm message.Participant, legs []message.Leg) bool {
	return firm == t.session.firm && len(legs) == 0 && !t.session.isDropCopy()
}

func (t *turn) reportNegotiation() {
	switch e := t.event.Event.(type) {
	case *message.RFQSent:
		if t.answers(msgQuoteRequest) {
			save(t.change, numbered(tableRFQs, e.RFQ), rfq{t.request.Name, termsOf(&e.Book), e.Side})
			t.send(newBody(msgQuoteStatusReport, fields{
				tagQuoteReqID: t.request.Name, tagQuoteID: rfqPrefix + decimal(e.RFQ), tagQuoteStatus: "0", tagValidUntilTime: timeText(e.Expires),
			}))
		}
	case *message.RFQReceived:
		t.asked(e)
	case *message.RFQEnded:
		if t.concerns(e.Participant, nil) && t.rfq(e.RFQ) != nil {
			t.send(newBody(msgQuoteRequestReject, fields{tagQuoteReqID: t.rfqName(e.RFQ), tagQuoteRequestRejectReason: otherReason, tagText: endingText(e.Reason)}))
			t.remove(numbered(tableRFQs, e.RFQ))
		}
	case *message.OfferMade:
		if len(e.Package) == 0 && e.Via != message.ViaBroker {
			t.accepted(e.Participant, &order{ID: e.ID, Number: e.Order, Terms: termsOf(&e.Book), Side: e.Side, Level: e.Level(), Quantity: e.Quantity, Conditions: fields{}})
		}
	case *message.OfferReceived:
		t.offered(e)
	case *message.OfferEnded:
		if e.ID != 0 && e.Reason != message.EndAccepted { // its fill ends an accepted one
			t.ended(e.Participant, e.ID, e.Reason)
		} else if e.ID == 0 && t.concerns(e.Participant, nil) {
			t.send(newBody(msgQuoteCancel, fields{tagQuoteID: offerPrefix + decimal(e.Order), tagQuoteCancelType: "5", tagText: endingText(e.Reason)}))
		}
	}
}

func endingText(reason message.Ending) string {
	if reason == 0 {
		return "ended"
	}
	return reason.String()
}

func (t *turn) rfqName(number message.RFQNumber) string {
	switch r := t.rfq(number); {
	case number == 0:
		return ""
	case r != nil && r.Name != "":
		return r.Name
	}
	return rfqPrefix + decimal(number)
}

// asked gives the requester's side, as FIX does. The event has the dealer's.
func (t *turn) asked(e *message.RFQReceived) {
	if !t.concerns(e.Participant, e.Package) {
		return
	}
	save(t.change, numbered(tableRFQs, e.RFQ), rfq{Terms: termsOf(&e.Book), Side: e.Side})
	t.send(newBody(msgQuoteRequest, fields{tagQuoteReqID: t.rfqName(e.RFQ), tagMarketSegmentID: string(e.Market)}).group(tagNoRelatedSym, fields{
		tagSymbol: symbolOf(&e.Book), tagSide: sideText[opposite(e.Side)], tagOrderQty: e.Quantity.String(),
		tagStartDate: dateText(e.Start), tagEndDate: dateText(e.End), tagExpireTime: timeText(e.Expires),
	}).withContra(e.From))
}

// offered gives the maker's side: a firm that would buy is sent an offer.
func (t *turn) offered(e *message.OfferReceived) {
	if !t.concerns(e.Participant, e.Package) {
		return
	}
	levelTag, sizeTag := tagBidPx, tagBidSize
	if e.Side == message.Bid {
		levelTag, sizeTag = tagOfferPx, tagOfferSize
	}
	t.send(newBody(msgQuote, bookFields(&e.Book).with(fields{
		tagQuoteID: offerPrefix + decimal(e.Order), tagQuoteReqID: t.rfqName(e.RFQ), levelTag: e.Level().String(), sizeTag: e.Quantity.String(),
		tagValidUntilTime: timeText(e.Expires), tagTransactTime: timeText(t.event.Time),
	})).withContra(e.Counterparty))
}
