package message

import "github.com/tenor/tenor/unit"

// AddSecurity lists a bond or a bill in some markets.
//
//wire:command 10 add_security
type AddSecurity struct {
	Security
	Days BusinessDays `json:"-"`
}

// Security is a bond's terms. A bill has no coupon and a frequency of 0.
type Security struct {
	ISIN            ISIN      `json:"isin"`
	Markets         []Market  `json:"markets"`
	Currency        Currency  `json:"currency"`
	Coupon          unit.Rate `json:"coupon"`
	Frequency       uint8     `json:"frequency"`
	DayCount        DayCount  `json:"day_count"`
	IssueDate       unit.Date `json:"issue_date"`
	MaturityDate    unit.Date `json:"maturity_date"`
	FirstCouponDate unit.Date `json:"first_coupon_date,omitempty"`
	ExDividendDays  Days      `json:"ex_dividend_days,omitempty"`
	Calendar        Calendar  `json:"calendar,omitempty"`
}

// SecurityAdded gives a new security's terms.
//
//wire:event 10 security_added
type SecurityAdded struct{ Security }

// SetPrice sets the clean price from which repo cash is worked out.
//
//wire:command 11 set_price
type SetPrice struct {
	ISIN       ISIN       `json:"isin"`
	CleanPrice unit.Price `json:"clean_price"`
}

// PriceSet repeats SetPrice.
//
//wire:event 11 price_set
type PriceSet struct{ SetPrice }

// AddBasket lists a pool of general collateral in some markets.
//
//wire:command 12 add_basket
type AddBasket struct {
	Basket     Basket     `json:"basket"`
	Markets    []Market   `json:"markets"`
	ISINs      []ISIN     `json:"isins"`
	Allocation Allocation `json:"allocation,omitempty"`
	Bands      Bands      `json:"bands,omitempty"`
}

// BasketAdded repeats AddBasket.
//
//wire:event 12 basket_added
type BasketAdded struct{ AddBasket }

// AddParticipant admits a firm to some markets.
//
//wire:command 13 add_participant
type AddParticipant struct {
	Participant Participant `json:"participant"`
	Markets     []Market    `json:"markets"`
	SelfMatch   SelfMatch   `json:"self_match,omitempty"`
}

// ParticipantAdded repeats AddParticipant.
//
//wire:event 13 participant_added
type ParticipantAdded struct{ AddParticipant }

// Admit brings existing participants, securities and baskets into a market.
//
//wire:command 14 admit
type Admit struct {
	Market       Market        `json:"market"`
	Participants []Participant `json:"participants,omitempty"`
	ISINs        []ISIN        `json:"isins,omitempty"`
	Baskets      []Basket      `json:"baskets,omitempty"`
}

// Admitted repeats Admit.
//
//wire:event 14 admitted
type Admitted struct{ Admit }
