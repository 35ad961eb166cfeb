package message

// Side says whether an order buys or sells the securities. A repo bid lends cash.
//
//wire:enum
type Side uint8

const (
	Bid   Side = iota + 1 // bid
	Offer                 // offer
)

// Kind says whether an order matches on entry, and whether its remainder rests.
//
//wire:enum
type Kind uint8

const (
	Store        Kind = iota + 1 // store
	FillAndStore                 // fas
	FillAndKill                  // fak
	FillOrKill                   // fok
)

// Contract is the legal form of a repo or loan. A loan's seller is its lender,
// and its rate is the fee.
//
//wire:enum
type Contract uint8

const (
	Classic           Contract = iota // classic
	BuySellBack                       // buy_sell_back
	SecuritiesLending                 // securities_lending
)

// SelfMatch says what happens when a firm's order meets its own.
//
//wire:enum
type SelfMatch uint8

const (
	CancelIncoming SelfMatch = iota // cancel_incoming
	CancelResting                   // cancel_resting
	AllowSelfMatch                  // allow
)

// HiddenPriority says whether hidden volume trades straight after its order's
// shown amount, or after all that is shown at its level.
//
//wire:enum
type HiddenPriority uint8

const (
	HiddenByOrder HiddenPriority = iota // order
	HiddenByLevel                       // level
)

// Product is what a market trades.
//
//wire:enum
type Product uint8

const (
	Repo Product = iota + 1 // repo
	Bond                    // bond
)

// DayCount is the convention by which a bond's interest accrues.
//
//wire:enum
type DayCount uint8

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

const (
	BySeller   Allocation = iota // seller
	ByTriparty                   // triparty
)

// Bands says which of a market's allocation tables applies to a basket.
//
//wire:enum
type Bands uint8

const (
	StandardBands Bands = iota // standard
	ItalianBands               // italian
)

// Role is what a user may do.
//
//wire:enum
type Role uint8

const (
	Operator Role = iota + 1 // operator
	Trader                   // trader
	ReadOnly                 // read_only
)

// Ending is why an order, offer or request ended, or why a match is void.
//
//wire:enum
type Ending uint8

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
)

// Phase is whether a market trades.
//
//wire:enum
type Phase uint8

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

const (
	StandingActive    Standing = iota // active
	StandingKilled                    // killed
	StandingSuspended                 // suspended
)

// RateIndex is the overnight rate that a variable repo follows.
//
//wire:enum
type RateIndex uint8

const (
	ESTR  RateIndex = iota + 1 // ESTR
	SONIA                      // SONIA
)

// Spread says how a spread's reference leg is sized.
//
//wire:enum
type Spread uint8

const (
	ParFilled    Spread = iota + 1 // par_filled
	MoneyFilled                    // money_filled
	DV01Weighted                   // dv01
)

// Issuer is the class of issuer that sets an open repo's notice period.
//
//wire:enum
type Issuer uint8

const (
	Sovereign Issuer = iota // sovereign
	Corporate               // corporate
	Emerging                // emerging
)

// Via is how a trade came about.
//
//wire:enum
type Via uint8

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
