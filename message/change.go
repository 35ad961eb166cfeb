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

func (c *Change) hasTerms() bool {
	return c.IsSet() || c.Quantity != 0 || c.End != 0 || len(c.Securities) != 0
}

func (c *Change) consistent() error {
	switch terms := c.hasTerms(); {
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

// Proposed tells both parties of a proposal. By is the proposer's side. One that a
// review puts forward has no Lapses, and ends with that step of the review.
//
//wire:event 90 proposed
type Proposed struct {
	Trade    TradeNumber    `json:"trade"`
	Proposal ProposalNumber `json:"proposal"`
	By       Side           `json:"by"`
	Change
	Lapses unit.Time `json:"lapses,omitempty" wire:"added=2"`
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
	Lapsed   bool           `json:"lapsed,omitempty" wire:"added=2"` // its time ran out with no answer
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
// gives the day from which it holds, until the next agreed change of the same term.
// With a rate that was agreed, it moves the day on which that rate begins.
//
//wire:command 93 override
type Override struct {
	Trade TradeNumber `json:"trade"`
	Change
	Effective unit.Date `json:"effective,omitempty"`
	Note      Note      `json:"note,omitempty"`
	Redating
}

// Redating is a new day for a trade's first delivery.
type Redating struct {
	Start          unit.Date `json:"start,omitempty" wire:"added=2"`           // of a repo
	SettlementDate unit.Date `json:"settlement_date,omitempty" wire:"added=2"` // of a bond trade
}

// TradeChanged gives a trade's terms from Effective on. Cash is then the sum lent,
// a loan's value or a bond's settlement cash, and Payment is what the buyer pays
// the seller that day to make it so. Interest, or a loan's fee, is what has built
// up by then. EndInterest and EndCash are known once there is an end and a fixed rate.
// A term that the change leaves alone is given as last agreed, even for a later day.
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
	Redating
	AllocateBy      unit.Time         `json:"allocate_by,omitempty" wire:"added=2"`      // for a new start, if the seller can still allocate
	LaterRates      []DatedRate       `json:"later_rates,omitempty" wire:"added=2"`      // that still follow a new rate
	LaterCollateral []DatedCollateral `json:"later_collateral,omitempty" wire:"added=2"` // that still follows a new quantity or new securities
}

// DatedRate is a repo's rate from a day on.
type DatedRate struct {
	Effective unit.Date `json:"effective"`
	Rate      unit.Rate `json:"rate"`
}

// DatedCollateral is a repo's collateral from a day on, with its cash and that day's payment.
type DatedCollateral struct {
	Effective  unit.Date    `json:"effective"`
	Quantity   unit.Nominal `json:"quantity"`
	Securities []Holding    `json:"securities,omitempty"`
	Cash       unit.Cash    `json:"cash"`
	Payment    unit.Cash    `json:"payment"`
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
	ByLostCover                         // uncovered since=2
)

// InterestDue gives a variable repo's interest for a period, once its fixings
// are known. The last period's has the end cash. With Replaces, it corrects the
// interest that has fallen due on any repo, and only the difference is still owed.
//
//wire:event 94 interest_due
type InterestDue struct {
	Trade    TradeNumber         `json:"trade"`
	From     unit.Date           `json:"from"`
	To       unit.Date           `json:"to"`
	Interest unit.Cash           `json:"interest"`
	EndCash  Optional[unit.Cash] `json:"end_cash"`
	Replaces Optional[unit.Cash] `json:"replaces" wire:"added=2"` // the interest that was given before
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

func (m *Propose) consistent() error { return m.Change.consistent() }

func (m *Override) consistent() error {
	switch {
	case m.Redating == Redating{}:
	case m.Start != 0 && m.SettlementDate != 0:
		return errors.New(`give "start" or "settlement_date", not both`)
	case m.Cancel || m.Effective != 0:
		return errors.New(`a new "start" or "settlement_date" goes with neither "cancel" nor "effective"`)
	case !m.hasTerms():
		return nil
	}
	return m.Change.consistent()
}
