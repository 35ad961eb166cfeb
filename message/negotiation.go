package message

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tenor/tenor/unit"
)

// RFQNumber is the venue's number for a request for quote, from 1.
type RFQNumber uint64

// maxLegs bounds a package.
const maxLegs = 32

// Leg is one trade under negotiation. Its side is that of the firm that sends
// the command, and in an event that of the firm that gets it.
type Leg struct {
	Book
	Side Side `json:"side"`
	Quoted
	Quantity unit.Nominal `json:"quantity"`
}

func (l *Leg) consistent() error { return cmp.Or(l.Book.consistent(), l.atMostOne()) }

// RFQ asks chosen firms, or all, for a quote. It binds nobody, and a rate in it
// is only an indication. Package adds legs that trade all or nothing with the first.
//
//wire:command 80 rfq
type RFQ struct {
	Participant Participant   `json:"participant"`
	To          []Participant `json:"to,omitempty"` // all firms if empty
	Leg
	Package    []Leg   `json:"package,omitempty"`
	Indication bool    `json:"indication,omitempty"`
	ExpiresIn  Seconds `json:"expires_in,omitempty"`
	Author
}

func (m *RFQ) consistent() error {
	if len(m.Package) >= maxLegs {
		return fmt.Errorf("a package has at most %d legs", maxLegs)
	}
	return m.Leg.consistent()
}

// Enquiry is a request for quote as one firm sees it.
type Enquiry struct {
	Participant Participant `json:"participant"`
	RFQ         RFQNumber   `json:"rfq"`
	Leg
	Package    []Leg     `json:"package,omitempty"`
	Indication bool      `json:"indication,omitempty"`
	Expires    unit.Time `json:"expires"`
}

// RFQSent gives a request its number.
//
//wire:event 80 rfq_sent
type RFQSent struct {
	Enquiry
	To []Participant `json:"to,omitempty"`
	Author
}

// RFQReceived asks a firm to quote. It does not say who else was asked, nor who
// asks unless the market discloses names.
//
//wire:event 81 rfq_received
type RFQReceived struct {
	Enquiry
	From Participant `json:"from,omitempty"`
}

// CancelRFQ withdraws a request, and ends its quotes.
//
//wire:command 82 cancel_rfq
type CancelRFQ struct {
	Participant Participant `json:"participant"`
	RFQ         RFQNumber   `json:"rfq"`
}

// RFQEnded tells one firm that a request is over. Only its sender learns why.
//
//wire:event 82 rfq_ended
type RFQEnded struct {
	Participant Participant `json:"participant"`
	RFQ         RFQNumber   `json:"rfq"`
	Reason      Ending      `json:"reason,omitempty"`
}

// Response is a binding answer to a request or an offer. A package needs a rate
// for each further leg.
type Response struct {
	Participant  Participant            `json:"participant"`
	ID           ID                     `json:"id"`
	Rate         unit.Rate              `json:"rate"`
	PackageRates []unit.Rate            `json:"package_rates,omitempty"`
	Quantity     Optional[unit.Nominal] `json:"quantity"`
	ExpiresIn    Seconds                `json:"expires_in,omitempty"`
	Author
}

// QuoteRFQ answers a request with an offer that only its sender sees. It
// replaces the last offer between the two on that request.
//
//wire:command 83 quote_rfq
type QuoteRFQ struct {
	RFQ RFQNumber `json:"rfq"`
	Response
}

// Counter rejects an offer and makes another in return.
//
//wire:command 84 counter
type Counter struct {
	Order OrderNumber `json:"order"`
	Response
}

// MakeOffer makes an addressed or a pre-arranged offer to one firm, which can
// accept it only whole.
//
//wire:command 85 offer
type MakeOffer struct {
	Participant Participant `json:"participant"`
	ID          ID          `json:"id"`
	To          Participant `json:"to"`
	Leg
	PreArranged bool    `json:"pre_arranged,omitempty"`
	ExpiresIn   Seconds `json:"expires_in,omitempty"`
	Author
}

func (m *MakeOffer) consistent() error { return cmp.Or(m.Leg.consistent(), m.exactlyOne()) }

// BrokerOffer is a broker's entry for two firms, which trade once both accept it.
//
//wire:command 86 broker_offer
type BrokerOffer struct {
	Participant Participant `json:"participant"`
	ID          ID          `json:"id"`
	Buyer       Participant `json:"buyer"`
	Seller      Participant `json:"seller"`
	Book
	Rate     unit.Rate    `json:"rate"`
	Quantity unit.Nominal `json:"quantity"`
	Author
}

func (m *BrokerOffer) consistent() error {
	if m.Buyer == m.Seller {
		return errors.New(`"buyer" and "seller" are the same`)
	}
	return m.Book.consistent()
}

// Proposition is a binding offer as one firm sees it. Counterparty is absent
// unless the market discloses names or the firm chose it.
type Proposition struct {
	Participant  Participant `json:"participant"`
	Order        OrderNumber `json:"order"`
	Via          Via         `json:"via"`
	RFQ          RFQNumber   `json:"rfq,omitempty"`
	Counterparty Participant `json:"counterparty,omitempty"`
	Leg
	Package []Leg     `json:"package,omitempty"`
	Expires unit.Time `json:"expires"`
}

// OfferMade gives an offer its number. A broker's is from the buyer's side.
//
//wire:event 85 offer_made
type OfferMade struct {
	ID ID `json:"id"`
	Proposition
	Author
}

// OfferReceived asks a firm to accept, reject or counter.
//
//wire:event 86 offer_received
type OfferReceived struct {
	Proposition
	Broker Participant `json:"broker,omitempty"`
}

// AcceptOffer takes an offer whole. An offer never changes, so its number says
// what is accepted.
//
//wire:command 87 accept_offer
type AcceptOffer struct {
	Participant Participant `json:"participant"`
	Order       OrderNumber `json:"order"`
	Author
}

// OfferTaken says that one side has accepted a broker's offer.
//
//wire:event 87 offer_taken
type OfferTaken struct {
	Participant Participant `json:"participant"`
	Order       OrderNumber `json:"order"`
}

// RejectOffer ends an offer that was made to the participant.
//
//wire:command 88 reject_offer
type RejectOffer struct {
	Participant Participant `json:"participant"`
	Order       OrderNumber `json:"order"`
}

// OfferEnded tells one firm that an offer is over. Only its maker has ID. A reason
// that concerns one firm's standing or connection is given to that firm alone.
//
//wire:event 88 offer_ended
type OfferEnded struct {
	Participant Participant `json:"participant"`
	Order       OrderNumber `json:"order"`
	ID          ID          `json:"id,omitempty"`
	Reason      Ending      `json:"reason,omitempty"`
}
