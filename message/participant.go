package message

import "github.com/tenor/tenor/unit"

// AddParticipant admits a firm to some markets. Without further fields it is a
// clearing member with every function.
//
//wire:command 13 add_participant
type AddParticipant struct {
	Participant Participant `json:"participant"`
	Markets     []Market    `json:"markets"`
	LEI         LEI         `json:"lei,omitempty" wire:"added=2"`
	Profile
}

// ParticipantAdded repeats AddParticipant.
//
//wire:event 13 participant_added
type ParticipantAdded struct{ AddParticipant }

// SetParticipant replaces a firm's profile, and cancels what it no longer allows. The firm keeps its LEI.
//
//wire:command 72 set_participant
type SetParticipant struct {
	Participant Participant `json:"participant"`
	Profile
}

// ParticipantSet repeats SetParticipant. While a notice runs, NoQuoteFrom is the day
// from which no_quote holds as the profile has it.
//
//wire:event 72 participant_set
type ParticipantSet struct {
	SetParticipant
	NoQuoteFrom unit.Date `json:"no_quote_from,omitempty" wire:"added=2"`
}

// Profile is what a firm is and may do. docs/markets.md explains each field.
type Profile struct {
	SelfMatch SelfMatch `json:"self_match,omitempty"`

	// A list that is absent has everything in it, but a firm with a clearer or a
	// sponsor is a member only where it says so.
	MemberOf        Optional[[]Clearing] `json:"member_of"`              // its clearing houses
	SponsoredAt     []Clearing           `json:"sponsored_at,omitempty"` // those that it reaches through an agent or sponsor
	AccountsAt      Optional[[]Label]    `json:"accounts_at"`            // its settlement facilities
	PrimaryDealerIn Optional[[]Label]    `json:"primary_dealer_in"`      // countries

	Class         Class       `json:"class,omitempty"`
	Select        Select      `json:"select,omitempty"`
	Domicile      Domicile    `json:"domicile,omitempty"`
	NoQuote       bool        `json:"no_quote,omitempty"`       // it waives Eurex's quote function in Special and GC
	ClearsThrough Participant `json:"clears_through,omitempty"` // the firm that clears for it
	NeedsApproval bool        `json:"needs_approval,omitempty"` // its Select Finance trades wait for that firm
	AutoAccept    bool        `json:"auto_accept,omitempty"`    // it accepts a broker's offer unasked
	Novation      Novation    `json:"novation,omitempty"`
	FeeGroup      FeeGroup    `json:"fee_group,omitempty"`
	Reports       bool        `json:"reports,omitempty"` // it takes Eurex's reporting service
}

// Qualified reports whether the firm may face every other.
func (p *Profile) Qualified() bool { return p.Class <= Institution && p.Select == 0 }

// MayQuote reports whether the firm has the quote function where a market does.
func (p *Profile) MayQuote() bool { return p.Qualified() && !p.NoQuote && p.Domicile == Elsewhere }

// Class is a kind of participant.
//
//wire:enum
type Class uint8

// The values of Class, each with its name in JSON.
const (
	ClearingMember    Class = iota // clearing_member
	CreditInstitution              // credit_institution
	Institution                    // institution
	FinancialFirm                  // financial_firm
	RealEconomy                    // real_economy
	Broker                         // broker
	ClearingAgent                  // clearing_agent
)

// Select marks a buy-side participant with a segment of its own.
//
//wire:enum
type Select uint8

// The values of Select, each with its name in JSON.
const (
	SelectInvest  Select = iota + 1 // invest
	SelectFinance                   // finance
)

// Domicile is a participant's home, where that restricts it.
//
//wire:enum
type Domicile uint8

// The values of Domicile, each with its name in JSON.
const (
	Elsewhere    Domicile = iota // elsewhere
	UnitedStates                 // us
	Ontario                      // ontario
)

// Novation says how a Select Invest firm's trades are released for clearing.
//
//wire:enum
type Novation uint8

// The values of Novation, each with its name in JSON.
const (
	InTimeOrder Novation = iota // time_order
	ByChoice                    // choice
	AutoRelease                 // auto_release
)

// FeeGroup is a participant's column in a tariff.
//
//wire:enum
type FeeGroup uint8

// The values of FeeGroup, each with its name in JSON.
const (
	LiquidityTaker     FeeGroup = iota // liquidity_taker
	LiquidityProvider2                 // liquidity_provider_2
	LiquidityProvider1                 // liquidity_provider_1
)
