package message

// Side says whether an order buys or sells the securities. A repo bid lends cash.
//
//wire:enum
type Side uint8

// The values of Side, each with its name in JSON.
const (
	Bid   Side = iota + 1 // bid
	Offer                 // offer
)

// Kind says whether an order matches on entry, and whether its remainder rests.
//
//wire:enum
type Kind uint8

// The values of Kind, each with its name in JSON.
const (
	// Store rests, and never matches on entry.
	Store Kind = iota + 1 // store
	// FillAndStore matches what it can, and the remainder rests.
	FillAndStore // fas
	// FillAndKill matches what it can, and the remainder is cancelled.
	FillAndKill // fak
	// FillOrKill matches in full, or is cancelled.
	FillOrKill // fok
)

// Contract is the legal form of a repo or loan. A loan's seller is its lender,
// and its rate is the fee.
//
//wire:enum
type Contract uint8

// The values of Contract, each with its name in JSON.
const (
	Classic           Contract = iota // classic
	BuySellBack                       // buy_sell_back
	SecuritiesLending                 // securities_lending
)

// SelfMatch says what happens when a firm's order meets its own.
//
//wire:enum
type SelfMatch uint8

// The values of SelfMatch, each with its name in JSON.
const (
	// CancelIncoming ends the walk, and cancels the remainder of the incoming order.
	CancelIncoming SelfMatch = iota // cancel_incoming
	// CancelResting cancels the resting order, and the walk goes on.
	CancelResting // cancel_resting
	// AllowSelfMatch lets the two trade.
	AllowSelfMatch // allow
)

// HiddenPriority says whether hidden volume trades straight after its order's
// shown amount, or after all that is shown at its level.
//
//wire:enum
type HiddenPriority uint8

// The values of HiddenPriority, each with its name in JSON.
const (
	HiddenByOrder HiddenPriority = iota // order
	HiddenByLevel                       // level
)

// Product is what a market trades.
//
//wire:enum
type Product uint8

// The values of Product, each with its name in JSON.
const (
	Repo Product = iota + 1 // repo
	Bond                    // bond
)

// DayCount is the convention by which a bond's interest accrues.
//
//wire:enum
type DayCount uint8

// The values of DayCount, each with its name in JSON.
const (
	ActActICMA  DayCount = iota + 1 // ACT/ACT-ICMA
	Thirty360E                      // 30E/360
	Act360                          // ACT/360
	Act365Fixed                     // ACT/365F
)

// Allocation says who picks the securities for a trade in a basket.
//
//wire:enum
type Allocation uint8

// The values of Allocation, each with its name in JSON.
const (
	BySeller   Allocation = iota // seller
	ByTriparty                   // triparty
)

// Bands says which of a market's allocation tables applies to a basket.
//
//wire:enum
type Bands uint8

// The values of Bands, each with its name in JSON.
const (
	StandardBands Bands = iota // standard
	ItalianBands               // italian
)

// Role is what a user may do.
//
//wire:enum
type Role uint8

// The values of Role, each with its name in JSON.
const (
	// Operator runs the venue, and sees every event.
	Operator Role = iota + 1 // operator
	// Trader trades for its firms, and sees their events.
	Trader // trader
	// ReadOnly sees its firms' events, and changes nothing.
	ReadOnly // read_only
)

// Ending is why an order, offer or request ended, or why a match is void.
//
//wire:enum
type Ending uint8

// The values of Ending, each with its name in JSON.
const (
	EndRequested        Ending = iota + 1 // requested
	EndUnfilled                           // unfilled
	EndBelowMinimum                       // below_minimum
	EndCrossed                            // crossed
	EndSelfMatch                          // self_match
	EndMatchRejected                      // match_rejected
	EndSuspended                          // suspended
	EndOfDay                              // end_of_day
	EndDisconnected                       // disconnected
	EndKillSwitch                         // kill_switch
	EndHalted                             // halted
	EndHoliday                            // holiday
	EndOperator                           // operator
	EndTermsChanged                       // terms_changed
	EndNotEntitled                        // not_entitled
	EndLinked                             // linked
	EndExpired                            // expired
	EndAccepted                           // accepted
	EndRejected                           // rejected
	EndReplaced                           // replaced
	EndRFQEnded                           // rfq_ended
	EndClearingRejected                   // clearing_rejected
	EndConsent                            // consent
	EndErrorTrade                         // error_trade
	EndNotApproved                        // not_approved
	EndNotNovated                         // not_novated
	EndExcluded                           // excluded
	EndNoLegs                             // no_legs
	EndCutOff                             // cut_off since=2
	EndDelisted                           // delisted since=2
	EndMarketRetired                      // market_retired since=2
	EndLimit                              // limit since=2
	EndUncovered                          // uncovered since=2
)

// Phase is whether a market trades.
//
//wire:enum
type Phase uint8

// The values of Phase, each with its name in JSON.
const (
	PhaseClosed     Phase = iota // closed
	PhaseOpen                    // open
	PhaseHalted                  // halted
	PhasePreTrading              // pre_trading
)

// Standing is whether a participant may trade.
//
//wire:enum
type Standing uint8

// The values of Standing, each with its name in JSON.
const (
	StandingActive    Standing = iota // active
	StandingKilled                    // killed
	StandingSuspended                 // suspended
)

// RateIndex is the overnight rate that a variable repo follows.
//
//wire:enum
type RateIndex uint8

// The values of RateIndex, each with its name in JSON.
const (
	ESTR  RateIndex = iota + 1 // ESTR
	SONIA                      // SONIA
)

// Spread says how a spread's reference leg is sized.
//
//wire:enum
type Spread uint8

// The values of Spread, each with its name in JSON.
const (
	ParFilled    Spread = iota + 1 // par_filled
	MoneyFilled                    // money_filled
	DV01Weighted                   // dv01
)

// Issuer is the class of issuer that sets an open repo's notice period.
//
//wire:enum
type Issuer uint8

// The values of Issuer, each with its name in JSON.
const (
	Sovereign Issuer = iota // sovereign
	Corporate               // corporate
	Emerging                // emerging
)

// Via is how a trade came about.
//
//wire:enum
type Via uint8

// The values of Via, each with its name in JSON.
const (
	ViaOrderBook   Via = iota // order_book
	ViaQuote                  // quote
	ViaOfferToAll             // offer_to_all
	ViaAddressed              // addressed
	ViaPreArranged            // pre_arranged
	ViaRFQ                    // rfq
	ViaIndication             // indication
	ViaBroker                 // broker
	ViaReversal               // reversal
)
