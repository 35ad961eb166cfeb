package message

import (
	"errors"

	"github.com/tenor/tenor/unit"
)

// ProposalNumber is the venue's number for a proposed change, from 1.
type ProposalNumber uint64

// Change is a cancellation, or new terms for a confirmed trade. Securities
// replace its collateral.
type Change struct {
	Cancel bool `json:"cancel,omitempty"`
	Quoted
	Quantity   unit.Nominal `json:"quantity,omitempty"`
	End        unit.Date    `json:"end,omitempty"`
	Securities []Holding    `json:"securities,omitempty"`
}

func (c *Change) consistent() error {
	switch terms := c.IsSet() || c.Quantity != 0 || c.End != 0 || len(c.Securities) != 0; {
	case !terms && !c.Cancel:
		return errors.New(`missing field "cancel", "rate", "price", "quantity", "end" or "securities"`)
	case terms && c.Cancel:
		return errors.New(`give "cancel" or new terms, not both`)
	case c.Quantity != 0 && len(c.Securities) != 0:
		return errors.New(`give "quantity" or "securities", not both`)
	}
	return c.atMostOne()
}

// Propose asks the other party to agree to a change. It replaces any earlier
// proposal on the trade.
//
//wire:command 90 propose
type Propose struct {
	Participant Participant `json:"participant"`
	Trade       TradeNumber `json:"trade"`
	Change
}

// Proposed tells both parties of a proposal. By is the proposer's side.
//
//wire:event 90 proposed
type Proposed struct {
	Trade    TradeNumber    `json:"trade"`
	Proposal ProposalNumber `json:"proposal"`
	By       Side           `json:"by"`
	Change
}

// Answer accepts or declines a proposal. Its proposer declines to withdraw it.
//
//wire:command 91 answer
type Answer struct {
	Participant Participant    `json:"participant"`
	Trade       TradeNumber    `json:"trade"`
	Proposal    ProposalNumber `json:"proposal"`
	Accept      bool           `json:"accept"`
}

// Answered tells both parties what became of a proposal.
//
//wire:event 91 answered
type Answered struct {
	Trade    TradeNumber    `json:"trade"`
	Proposal ProposalNumber `json:"proposal"`
	Accept   bool           `json:"accept"`
}

// Terminate gives notice on an open repo, to end as soon as the notice period
// allows or on a later date. On an extendable loan it stops the extensions.
//
//wire:command 92 terminate
type Terminate struct {
	Participant Participant `json:"participant"`
	Trade       TradeNumber `json:"trade"`
	End         unit.Date   `json:"end,omitempty"`
}

// Override is the operator's change to a trade, which needs no consent. Effective
// gives the day from which it holds: the trade's start restates it altogether, and
// with the rate last agreed it moves the day on which that rate begins.
//
//wire:command 93 override
type Override struct {
	Trade TradeNumber `json:"trade"`
	Change
	Effective unit.Date `json:"effective,omitempty"`
	Note      Note      `json:"note,omitempty"`
}

// TradeChanged gives a trade's terms from Effective on. Cash is then the sum lent,
// a loan's value or a bond's settlement cash, and Payment is what the buyer pays
// the seller that day to make it so. Interest, or a loan's fee, is what has built
// up by then. EndInterest and EndCash are known once there is an end and a fixed rate.
//
//wire:event 93 trade_changed
type TradeChanged struct {
	Trade     TradeNumber  `json:"trade"`
	Market    Market       `json:"market"`
	Reason    ChangeReason `json:"reason"`
	Effective unit.Date    `json:"effective"`
	Quoted
	Quantity    unit.Nominal        `json:"quantity"`
	End         unit.Date           `json:"end,omitempty"`
	Securities  []Holding           `json:"securities,omitempty"`
	Cash        unit.Cash           `json:"cash"`
	Payment     unit.Cash           `json:"payment"`
	Interest    Optional[unit.Cash] `json:"interest"`
	EndInterest Optional[unit.Cash] `json:"end_interest"`
	EndCash     Optional[unit.Cash] `json:"end_cash"`
	Payments    []Payment           `json:"interest_payments,omitempty"` // before the end, in a repo of over a year
}

// ChangeReason is what changed a trade.
//
//wire:enum
type ChangeReason uint8

// The values of ChangeReason, each with its name in JSON.
const (
	ByConsent   ChangeReason = iota + 1 // consent
	ByNotice                            // notice
	ByOperator                          // operator
	ByExtension                         // extension
	ByMaturity                          // maturity
	ByExclusion                         // exclusion
)

// InterestDue gives a variable repo's interest for a period, once its fixings
// are known. The last period's has the end cash.
//
//wire:event 94 interest_due
type InterestDue struct {
	Trade    TradeNumber         `json:"trade"`
	From     unit.Date           `json:"from"`
	To       unit.Date           `json:"to"`
	Interest unit.Cash           `json:"interest"`
	EndCash  Optional[unit.Cash] `json:"end_cash"`
}

// AdjustCash records the parties' agreed change to a trade's cash after its
// closing leg. The trade has left the venue's state, so the operator names them.
// Amount is what the seller pays the buyer, and can be negative.
//
//wire:command 95 adjust_cash
type AdjustCash struct {
	Trade  TradeNumber `json:"trade"`
	Buyer  Participant `json:"buyer"`
	Seller Participant `json:"seller"`
	Market Market      `json:"market"`
	Amount unit.Cash   `json:"amount"`
	Note   Note        `json:"note,omitempty"`
}

// CashAdjusted tells both parties of AdjustCash.
//
//wire:event 95 cash_adjusted
type CashAdjusted struct {
	Trade TradeNumber `json:"trade"`
	Parties
	Market   Market    `json:"market"`
	Amount   unit.Cash `json:"amount"`
	Currency Currency  `json:"currency"`
	Note     Note      `json:"note,omitempty"`
}

func (m *Propose) consistent() error  { return m.Change.consistent() }
func (m *Override) consistent() error { return m.Change.consistent() }
