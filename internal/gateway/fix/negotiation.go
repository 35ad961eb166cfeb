package fix

import (
	"cmp"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
)

// concerns leaves out packages, which FIX would show as a single trade.
func (t *turn) concerns(firm message.Participant, legs []message.Leg) bool {
	return firm == t.firm && len(legs) == 0 && !t.isDropCopy()
}

func (t *turn) reportNegotiation(event message.Event) {
	switch e := event.(type) {
	case *message.RFQSent:
		if t.answers(msgQuoteRequest) {
			t.save(numbered(tableRFQs, e.RFQ), &rfq{t.request.Name, t.books.termsOf(&e.Book), e.Side})
			t.send(newBody(msgQuoteStatusReport, fields{
				tag.QuoteReqID: t.request.Name, tag.QuoteID: rfqPrefix + decimal(e.RFQ), tag.QuoteStatus: "0", tag.Symbol: symbolOf(&e.Book),
				tag.ValidUntilTime: timeText(e.Expires),
			}))
		}
	case *message.RFQReceived:
		t.asked(e)
	case *message.RFQEnded:
		if r := t.rfq(e.RFQ); r != nil && t.concerns(e.Participant, nil) {
			ended := requestEnded(t.rfqName(e.RFQ), r.Terms.Fields[tag.Symbol])
			ended.Fields[tag.Text] = endingText(e.Reason)
			t.send(ended)
			t.remove(numbered(tableRFQs, e.RFQ))
		}
	case *message.OfferMade:
		if len(e.Package) == 0 && e.Via != message.ViaBroker {
			t.accepted(e.Participant, e.Author, t.orderOfOffer(e))
		}
	case *message.OfferReceived:
		t.offered(e)
	case *message.OfferEnded:
		if e.ID != 0 && e.Reason != message.EndAccepted { // its fill ends an accepted one
			t.ended(e.Participant, e.ID, e.Reason, message.Author{})
		} else if e.ID == 0 && t.concerns(e.Participant, nil) {
			t.remove(numbered(tableOffers, e.Order))
			t.send(newBody(msgQuoteCancel, fields{tag.QuoteID: offerPrefix + decimal(e.Order), tag.QuoteCancelType: "5", tag.Text: endingText(e.Reason)}))
		}
	}
}

func (t *turn) orderOfOffer(e *message.OfferMade) order {
	return order{ID: e.ID, Number: e.Order, Terms: t.books.termsOf(&e.Book), Side: e.Side, Level: e.Level(), Quantity: e.Quantity}
}

func requestEnded(name, symbol string) body {
	return newBody(msgQuoteRequestReject, fields{tag.QuoteReqID: name, tag.QuoteRequestRejectReason: otherReason}).
		Group(tag.NoRelatedSym, fields{tag.Symbol: cmp.Or(symbol, noSymbol)})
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
	t.save(numbered(tableRFQs, e.RFQ), &rfq{Terms: t.books.termsOf(&e.Book), Side: e.Side})
	t.send(withParty(newBody(msgQuoteRequest, fields{tag.QuoteReqID: t.rfqName(e.RFQ), tag.MarketSegmentID: string(e.Market)}).Group(tag.NoRelatedSym, fields{
		tag.Symbol: symbolOf(&e.Book), tag.Side: sideText[opposite(e.Side)], tag.OrderQty: e.Quantity.String(),
		tag.StartDate: dateText(e.Start), tag.EndDate: dateText(e.End), tag.ExpireTime: timeText(e.Expires),
	}), roleContraFirm, e.From, ""))
}

// offered gives the maker's side: a firm that would buy is sent an offer.
func (t *turn) offered(e *message.OfferReceived) {
	if !t.concerns(e.Participant, e.Package) {
		return
	}
	levelTag, sizeTag := tag.BidPx, tag.BidSize
	if e.Side == message.Bid {
		levelTag, sizeTag = tag.OfferPx, tag.OfferSize
	}
	t.save(numbered(tableOffers, e.Order), &offer{e.Side, e.Level(), e.Quantity})
	t.send(withParty(newBody(msgQuote, bookFields(&e.Book).With(fields{
		tag.QuoteID: offerPrefix + decimal(e.Order), tag.QuoteReqID: t.rfqName(e.RFQ), levelTag: e.Level().String(), sizeTag: e.Quantity.String(),
		tag.ValidUntilTime: timeText(e.Expires), tag.TransactTime: timeText(t.stamp.Time),
	})), roleContraFirm, e.Counterparty, ""))
}
