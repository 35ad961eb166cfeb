package message

import "github.com/tenor/tenor/unit"

// Terms are a market's rules. A rulebook profile gives their defaults, and
// docs/markets.md explains each.
type Terms struct {
	Product  Optional[Product]  `json:"product"`
	Text     Optional[RuleText] `json:"text"`      // whose rule numbers refusals cite
	TimeZone Optional[Label]    `json:"time_zone"` // such as Europe/Amsterdam
	PreOpen  Optional[Clock]    `json:"pre_open"`  // quotes can be entered from then
	Open     Optional[Clock]    `json:"open"`
	Close    Optional[Clock]    `json:"close"`

	SettlementCalendar Optional[Calendar] `json:"settlement_calendar" wire:"added=2"` // by default the currency's

	// What can be traded, and how.
	Functions           []Function               `json:"functions,omitempty"`
	RFQOnly             Optional[bool]           `json:"rfq_only"` // takes away the order book and spreads
	Collateral          []Collateral             `json:"collateral,omitempty"`
	Currencies          []Currency               `json:"currencies,omitempty"`
	BookContracts       []Contract               `json:"book_contracts,omitempty"`       // in the order book
	NegotiatedContracts []Contract               `json:"negotiated_contracts,omitempty"` // in quotes, offers and RFQ
	MinSize             Optional[unit.Nominal]   `json:"min_size"`                       // for a single security
	Lot                 Optional[unit.Nominal]   `json:"lot"`
	GCMinSize           Optional[unit.Nominal]   `json:"gc_min_size"` // for a basket
	GCLot               Optional[unit.Nominal]   `json:"gc_lot"`
	SizeRules           []SizeRule               `json:"size_rules,omitempty"`
	NegotiatedMinimum   Optional[bool]           `json:"negotiated_minimum"` // offers and RFQ keep to the minimum and lot too
	Tick                Optional[unit.Level]     `json:"tick"`               // the step of a rate, price or spread
	HiddenPriority      Optional[HiddenPriority] `json:"hidden_priority"`
	MaxStartMonths      Optional[uint16]         `json:"max_start_months"` // from today
	MaxEndMonths        Optional[uint16]         `json:"max_end_months"`
	NamedTenors         []Tenor                  `json:"named_tenors,omitempty"` // that fees depend on
	SharedBooks         []SharedBook             `json:"shared_books,omitempty" wire:"added=2"`

	// Who may trade.
	Country              Optional[Label] `json:"country"` // the issuer's
	AlsoClearedBy        []Clearing      `json:"also_cleared_by,omitempty"`
	DirectMembers        Optional[bool]  `json:"direct_members"`                  // a firm must be a clearing member itself
	SponsoredRFQ         Optional[bool]  `json:"sponsored_rfq"`                   // a sponsored firm may trade by RFQ
	SettlementFacilities []Label         `json:"settlement_facilities,omitempty"` // the order book needs an account at one
	RFQNeedsAccount      Optional[bool]  `json:"rfq_needs_account"`
	PrimaryDealers       Optional[bool]  `json:"primary_dealers"` // only the Country's may trade
	Faces                Optional[Faces] `json:"faces"`
	RegisteredSoftware   Optional[bool]  `json:"registered_software"`
	DiscloseNames        Optional[bool]  `json:"disclose_names"`

	// After the match.
	UnwindSeconds           Optional[Seconds]   `json:"unwind_seconds"` // to reject a bilateral repo match
	NegotiatedUnwindSeconds Optional[Seconds]   `json:"negotiated_unwind_seconds"`
	BindsAtMatch            Optional[bool]      `json:"binds_at_match"` // a suspension voids no match
	StandardBands           []Band              `json:"standard_bands,omitempty"`
	ItalianBands            []Band              `json:"italian_bands,omitempty"`
	GCInCash                Optional[bool]      `json:"gc_in_cash"`      // a basket's quantity is cash
	CutOff                  Optional[Clock]     `json:"cut_off"`         // the clearing house's, on the start date
	SettlementDays          Optional[Days]      `json:"settlement_days"` // from a bond trade to its settlement
	YearlyInterest          Optional[bool]      `json:"yearly_interest"` // a repo of over a year pays interest each year
	Notices                 []Notice            `json:"notices,omitempty"`
	Review                  Optional[Procedure] `json:"review"`
	ReviewSeconds           Optional[Seconds]   `json:"review_seconds"` // to ask for a review
	ReviewFee               Optional[unit.Cash] `json:"review_fee"`
	UTIPrefix               Optional[Label]     `json:"uti_prefix"` // the venue's LEI

	// Limits on a participant's day in the market's segment.
	CountRatioLimit  Optional[uint32] `json:"count_ratio_limit"`
	VolumeRatioLimit Optional[uint32] `json:"volume_ratio_limit"`
	UsageLimit       Optional[uint32] `json:"usage_limit"` // on entries, changes and deletions
}

// SharedBook sends a market's orders and quotes in a basket to another market, so
// that several have one book for it. A firm that is in the first is in that one too.
type SharedBook struct {
	Basket Basket `json:"basket"`
	Market Market `json:"market"`
}

// Band is the most securities that a seller may allocate to a trade of up to a
// given quantity.
type Band struct {
	UpTo       unit.Nominal `json:"up_to"`
	Securities uint8        `json:"securities"`
}

// SizeRule gives the minimum and lot of the securities that meet all of its
// conditions. The first rule that fits holds.
type SizeRule struct {
	Bill            bool         `json:"bill,omitempty"`
	InflationLinked bool         `json:"inflation_linked,omitempty"`
	MaturesOn       unit.Date    `json:"matures_on,omitempty"`
	MaturesBy       unit.Date    `json:"matures_by,omitempty"`
	UnderYears      uint8        `json:"under_years,omitempty"`
	MinSize         unit.Nominal `json:"min_size"`
	Lot             unit.Nominal `json:"lot"`
}

// Notice says when an open repo ends: Days business days after a notice given by
// the deadline, and one more after a later one. The first that fits holds.
type Notice struct {
	Issuer   Optional[Issuer] `json:"issuer"`
	USISIN   bool             `json:"us_isin,omitempty"`
	Deadline Clock            `json:"deadline"`
	TimeZone Label            `json:"time_zone"`
	Days     Days             `json:"days"`
}

// RuleText is the published text whose rule numbers a market's refusals cite.
//
//wire:enum
type RuleText uint8

// The values of RuleText, each with its name in JSON.
const (
	BrokerTecRepo2024  RuleText = iota + 1 // brokertec-repo-2024
	BrokerTecRepo2020                      // brokertec-repo-2020
	BrokerTecMTF2021                       // brokertec-mtf-2021
	BrokerTecBonds2019                     // brokertec-bonds-2019
	EurexRepo2026                          // eurex-repo-2026
)

// Segment groups the markets of a rulebook that has segments.
//
//wire:enum
type Segment uint8

// The values of Segment, each with its name in JSON.
const (
	SegmentSpecial       Segment = iota + 1 // special
	SegmentGC                               // gc
	SegmentGCPooling                        // gc_pooling
	SegmentSelectInvest                     // select_invest
	SegmentSelectFinance                    // select_finance
	SegmentETriParty                        // etriparty
	SegmentHQLAx                            // hqlax
)

// Function is something that a market may offer.
//
//wire:enum
type Function uint8

// The values of Function, each with its name in JSON.
const (
	CanOrderBook     Function = iota + 1 // order_book
	CanSpread                            // spread
	CanQuote                             // quote
	CanOfferToAll                        // offer_to_all
	CanLink                              // linked
	CanAddress                           // addressed
	CanPreArrange                        // pre_arranged
	CanBroker                            // broker
	CanRFQ                               // rfq
	CanRFQToAll                          // rfq_to_all
	CanPackage                           // package
	CanOwnPool                           // own_pool
	CanOpenEnded                         // open_ended
	CanVariable                          // variable
	CanExtend                            // extendable
	CanCancel                            // cancel
	CanAmend                             // amend
	CanEndEarly                          // end_early
	CanRerate                            // rerate
	CanSubstitute                        // substitute
	CanPartialReturn                     // partial_return
	CanModify                            // modify
)

// Collateral is what a market's books can be in. Where it has triparty and not
// basket, every basket is triparty.
//
//wire:enum
type Collateral uint8

// The values of Collateral, each with its name in JSON.
const (
	InSecurity Collateral = iota + 1 // security
	InBasket                         // basket
	InTriparty                       // triparty
)

// Faces says which two participants can trade with each other.
//
//wire:enum
type Faces uint8

// The values of Faces, each with its name in JSON.
const (
	FacesAnyone        Faces = iota // anyone
	FacesQualified                  // qualified
	FacesSelectInvest               // select_invest
	FacesSelectFinance              // select_finance
	FacesListed                     // listed
)

// Procedure is how a rulebook reviews an error trade.
//
//wire:enum
type Procedure uint8

// The values of Procedure, each with its name in JSON.
const (
	RepoSurvey    Procedure = iota + 1 // repo_survey
	ConsentFirst                       // consent_first
	BondQuotes                         // bond_quotes
	MarketPrice                        // market_price
	OperatorAudit                      // operator_audit
)
