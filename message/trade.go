package message

import "github.com/tenor/tenor/unit"

// Parties names the two sides of a trade. A participant's copy lacks the other
// side unless the market discloses it.
type Parties struct {
	Buyer  Participant `json:"buyer,omitempty"`
	Seller Participant `json:"seller,omitempty"`
}

// Match says that two orders traded. It binds once it is confirmed. The legs of
// a spread or a package are matches that share Package, the first one's number.
//
//wire:event 30 match
type Match struct {
	Trade TradeNumber `json:"trade"`
	Parties
	BidID   ID `json:"bid_id,omitempty"`   // the buyer's own; a taker has none
	OfferID ID `json:"offer_id,omitempty"` // the seller's own
	Book
	Quoted
	Quantity    unit.Nominal        `json:"quantity"`
	Aggressor   Side                `json:"aggressor,omitempty"`    // the side of the incoming order
	UnwindUntil unit.Time           `json:"unwind_until,omitempty"` // either party may send RejectMatch before this
	AllocateBy  unit.Time           `json:"allocate_by,omitempty"`  // the seller should send Allocate before this
	Via         Via                 `json:"via,omitempty"`
	Broker      Participant         `json:"broker,omitempty"`
	Package     TradeNumber         `json:"package,omitempty"`
	SpreadLevel Optional[unit.Rate] `json:"spread_level"`
	Reverses    TradeNumber         `json:"reverses,omitempty"` // the trade that this one undoes
}

// Confirmation makes a trade binding. There is one for each security. An open or
// variable repo has no end cash yet, and a loan has a value and a fee for cash.
//
//wire:event 31 confirmation
type Confirmation struct {
	Trade TradeNumber `json:"trade"`
	Parties
	Book
	Quoted
	Nominal         unit.Nominal        `json:"nominal"`
	Currency        Currency            `json:"currency"`
	DirtyPrice      unit.Price          `json:"dirty_price,omitempty"` // clean price and accrued interest
	StartCash       Optional[unit.Cash] `json:"start_cash"`            // of a repo: what the buyer pays at its start
	EndCash         Optional[unit.Cash] `json:"end_cash"`              // what the seller pays at its end
	TermDays        uint32              `json:"term_days,omitempty"`
	SettlementDate  unit.Date           `json:"settlement_date,omitempty"` // of a bond trade
	Cash            Optional[unit.Cash] `json:"cash"`                      // what the buyer of a bond pays
	LoanValue       Optional[unit.Cash] `json:"loan_value"`
	LoanFee         Optional[unit.Cash] `json:"loan_fee"`
	CollateralValue unit.Cash           `json:"collateral_value,omitempty" wire:"added=2"` // that a loan with a haircut needs
	Payments        []Payment           `json:"interest_payments,omitempty"`               // before the end, in a repo of over a year
	Clearing        Clearing            `json:"clearing"`
	UTI             UTI                 `json:"uti"`
	MatchedAt       unit.Time           `json:"matched_at"`
	Package         TradeNumber         `json:"package,omitempty"` // the first leg of its spread or package
	// Where the parties share no clearing house, Clearing is the buyer's and this is the
	// seller's. A participant's copy has only Clearing, which is its own.
	SellerClearing Clearing `json:"seller_clearing,omitempty" wire:"added=2"`
}

// UTI is a unique trade identifier as SFTR asks: at most 52 capitals and digits.
type UTI string

// Payment is cash due on a date.
type Payment struct {
	Date unit.Date `json:"date"`
	Cash unit.Cash `json:"cash"`
}

// PrimaryConfirmation gives the details of a match that cannot be confirmed at
// once. For a basket that is yet to be allocated it has no cash.
//
//wire:event 34 primary_confirmation
type PrimaryConfirmation struct{ Confirmation }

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

// Allocate names the securities that the seller delivers for a trade in a basket,
// in place of any that it has named before.
//
//wire:command 33 allocate
type Allocate struct {
	Participant Participant `json:"participant"`
	Trade       TradeNumber `json:"trade"`
	Securities  []Holding   `json:"securities"`
	Partial     bool        `json:"partial,omitempty" wire:"added=2"` // a piece, which adds to the pieces before it
}

// Holding is an amount of one security. Where a basket is traded in cash, the
// seller gives each security's share of the cash, and its nominal follows.
type Holding struct {
	ISIN    ISIN         `json:"isin"`
	Nominal unit.Nominal `json:"nominal,omitempty"`
	Cash    unit.Cash    `json:"cash,omitempty"`
}

// Allocated gives both parties a trade's collateral.
//
//wire:event 33 allocated
type Allocated struct {
	Trade      TradeNumber `json:"trade"`
	Securities []Holding   `json:"securities"`
	Reconfirms bool        `json:"reconfirms,omitempty" wire:"added=2"` // the trade's confirmations are withdrawn, and new ones follow
}

// PartlyAllocated gives the seller its pieces so far, which do not yet add up to the trade.
//
//wire:event 44 partly_allocated since=2
type PartlyAllocated struct {
	Trade      TradeNumber `json:"trade"`
	Securities []Holding   `json:"securities"`
}

// VoidTrade is the operator's decision that a trade is void. One that has
// settled is undone by an opposite trade. Each party pays any handling fee.
//
//wire:command 35 void_trade
type VoidTrade struct {
	Trade       TradeNumber    `json:"trade"`
	Note        Note           `json:"note,omitempty"`
	Settled     Optional[bool] `json:"settled"`
	HandlingFee unit.Cash      `json:"handling_fee,omitempty"`
}

// Reversed says that an opposite trade undoes one that had settled. Where the
// rulebook asks for it, everyone is told.
//
//wire:event 35 reversed
type Reversed struct {
	Trade    TradeNumber `json:"trade"`
	Opposite TradeNumber `json:"opposite"`
	Book
	Quoted
	Quantity unit.Nominal `json:"quantity"`
	Reason   Ending       `json:"reason"`
}

// AnswerClearing records what the clearing house or a sponsor said of a trade.
// A rejection voids it, and an acceptance completes a novation.
//
//wire:command 36 answer_clearing
type AnswerClearing struct {
	Trade  TradeNumber `json:"trade"`
	Accept bool        `json:"accept"`
	Note   Note        `json:"note,omitempty"`
}

// ClearingStatus follows a trade's way into clearing.
//
//wire:event 36 clearing_status
type ClearingStatus struct {
	Trade  TradeNumber `json:"trade"`
	Status Status      `json:"status"`
}

// Status is how far a trade is on its way into clearing.
//
//wire:enum
type Status uint8

// The values of Status, each with its name in JSON.
const (
	StatusAwaitingApproval Status = iota + 1 // awaiting_approval
	StatusApproved                           // approved
	StatusAwaitingNovation                   // awaiting_novation
	StatusReleased                           // released
	StatusAccepted                           // accepted
)

// ApprovalWanted asks a clearing agent to approve its client's trade by the close.
//
//wire:event 37 approval_wanted
type ApprovalWanted struct {
	Trade  TradeNumber `json:"trade"`
	Client Participant `json:"client"`
	Leg
}

// Approve is a clearing agent's answer. A refusal voids the trade.
//
//wire:command 37 approve
type Approve struct {
	Participant Participant `json:"participant"`
	Trade       TradeNumber `json:"trade"`
	Accept      bool        `json:"accept"`
}

// ApprovalGiven repeats Approve.
//
//wire:event 39 approval_given
type ApprovalGiven struct{ Approve }

// SetFunds records the cash that a Select Invest firm has ready today, beyond
// what its released trades need.
//
//wire:command 38 set_funds
type SetFunds struct {
	Participant Participant `json:"participant"`
	Market      Market      `json:"market"`
	Cash        unit.Cash   `json:"cash"`
}

// FundsSet repeats SetFunds.
//
//wire:event 38 funds_set
type FundsSet struct{ SetFunds }

// Release is a Select Invest firm's choice of a trade to send for novation now.
//
//wire:command 39 release
type Release struct {
	Participant Participant `json:"participant"`
	Trade       TradeNumber `json:"trade"`
}
