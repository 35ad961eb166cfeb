package message

import "github.com/tenor/tenor/unit"

// Parties names the two sides of a trade. A participant's copy lacks the other
// side unless the market discloses it.
type Parties struct {
	Buyer  Participant `json:"buyer,omitempty"`
	Seller Participant `json:"seller,omitempty"`
}

// Match says that two orders traded. It binds once it is confirmed.
//
//wire:event 30 match
type Match struct {
	Trade TradeNumber `json:"trade"`
	Parties
	BidID   ID `json:"bid_id,omitempty"`
	OfferID ID `json:"offer_id,omitempty"`
	Book
	Quoted
	Quantity    unit.Nominal `json:"quantity"`
	Aggressor   Side         `json:"aggressor,omitempty"`
	UnwindUntil unit.Time    `json:"unwind_until,omitempty"`
}

// Confirmation makes a trade binding. There is one for each security.
//
//wire:event 31 confirmation
type Confirmation struct {
	Trade TradeNumber `json:"trade"`
	Parties
	Book
	Quoted
	Nominal        unit.Nominal        `json:"nominal"`
	Currency       Currency            `json:"currency"`
	DirtyPrice     unit.Price          `json:"dirty_price,omitempty"`
	StartCash      Optional[unit.Cash] `json:"start_cash"`
	EndCash        Optional[unit.Cash] `json:"end_cash"`
	SettlementDate unit.Date           `json:"settlement_date,omitempty"`
	Cash           Optional[unit.Cash] `json:"cash"`
	MatchedAt      unit.Time           `json:"matched_at"`
}

// Void says that a match came to nothing. The trade feed gives no reason.
//
//wire:event 32 void
type Void struct {
	Trade  TradeNumber `json:"trade"`
	Market Market      `json:"market"`
	Reason Ending      `json:"reason,omitempty"`
}

// RejectMatch voids a bilateral repo match during its unwind period.
//
//wire:command 32 reject_match
type RejectMatch struct {
	Participant Participant `json:"participant"`
	Trade       TradeNumber `json:"trade"`
}

// Allocate names the securities that the seller delivers for a trade in a basket.
//
//wire:command 33 allocate
type Allocate struct {
	Participant Participant `json:"participant"`
	Trade       TradeNumber `json:"trade"`
	Securities  []Holding   `json:"securities"`
}

// Holding is an amount of one security.
type Holding struct {
	ISIN    ISIN         `json:"isin"`
	Nominal unit.Nominal `json:"nominal"`
}

// Allocated gives both parties a trade's collateral.
//
//wire:event 33 allocated
type Allocated struct {
	Trade      TradeNumber `json:"trade"`
	Securities []Holding   `json:"securities"`
}
