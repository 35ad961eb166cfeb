package message

import "github.com/tenor/tenor/unit"

// RequestReview asks for a confirmed trade to be reviewed as an error. A late
// request becomes a proposal to cancel.
//
//wire:command 100 request_review
type RequestReview struct {
	Participant Participant `json:"participant"`
	Trade       TradeNumber `json:"trade"`
	Note        Note        `json:"note,omitempty"`
}

// EscalateReview takes a review on to a survey: by its requester when the other
// party has not agreed to cancel, or by either as an objection to a market price.
//
//wire:command 101 escalate_review
type EscalateReview struct {
	Participant Participant `json:"participant"`
	Trade       TradeNumber `json:"trade"`
}

// NameMarketPrice is the operator's view of the market when a trade was made.
//
//wire:command 102 name_market_price
type NameMarketPrice struct {
	Trade TradeNumber `json:"trade"`
	Rate  unit.Rate   `json:"rate"`
}

// Survey enters the two-way quotes that decide a review. Standing says that they
// stood in the book at the time of the trade. For a market price, each firm's bid
// and offer are the same.
//
//wire:command 103 survey
type Survey struct {
	Trade    TradeNumber     `json:"trade"`
	Quotes   []SurveyedQuote `json:"quotes"`
	Standing bool            `json:"standing,omitempty"`
}

// SurveyedQuote is one firm's answer.
type SurveyedQuote struct {
	Participant Participant `json:"participant"`
	TwoWay
}

// TwoWay is a bid and an offer, as rates or prices.
type TwoWay struct {
	Bid   unit.Level `json:"bid"`
	Offer unit.Level `json:"offer"`
}

// Surveyed repeats Survey, for operators only.
//
//wire:event 103 surveyed
type Surveyed struct{ Survey }

// DecideReview is the operator's finding, with or without a request. An error is
// undone, or with a rate or price adjusted instead. The requester pays any handling fee.
//
//wire:command 104 decide_review
type DecideReview struct {
	Trade TradeNumber `json:"trade"`
	Error bool        `json:"error"`
	Quoted
	Note        Note           `json:"note"`
	Settled     Optional[bool] `json:"settled"`
	HandlingFee unit.Cash      `json:"handling_fee,omitempty"`
}

func (m *DecideReview) consistent() error { return m.atMostOne() }

// Review tells both parties each step of a review, and so is its record. By is
// the requester's side. Bid and Offer are a survey's averages.
//
//wire:event 100 review
type Review struct {
	Trade       TradeNumber          `json:"trade"`
	Procedure   Procedure            `json:"procedure"`
	Stage       Stage                `json:"stage"`
	By          Side                 `json:"by,omitempty"`
	Bid         Optional[unit.Level] `json:"bid"`
	Offer       Optional[unit.Level] `json:"offer"`
	MarketPrice Optional[unit.Level] `json:"market_price"`
	BestEfforts bool                 `json:"best_efforts,omitempty"`
	Note        Note                 `json:"note,omitempty"`
}

// Stage is how far a review has come.
//
//wire:enum
type Stage uint8

// The values of Stage, each with its name in JSON.
const (
	StageLate           Stage = iota + 1 // late
	StageSeekingConsent                  // seeking_consent
	StageWithOperator                    // with_operator
	StagePriceNamed                      // price_named
	StageSurveying                       // surveying
	StagePriceBinding                    // price_binding
	StageError                           // error
	StageNoError                         // no_error
	StageCancelled                       // cancelled
	StageLapsed                          // lapsed
)

// AskSurveyPrices asks for the quotes of a survey. They are given, without
// names and in order of price, once both parties have asked, for a week after the finding.
//
//wire:command 105 ask_survey_prices
type AskSurveyPrices struct {
	Participant Participant `json:"participant"`
	Trade       TradeNumber `json:"trade"`
}

// SurveyPrices answers AskSurveyPrices. It has no quotes until both have asked.
//
//wire:event 105 survey_prices
type SurveyPrices struct {
	Trade  TradeNumber `json:"trade"`
	Quotes []TwoWay    `json:"quotes,omitempty"`
}

// Charge is a fee for a review or a cancellation, in euros.
//
//wire:event 106 charge
type Charge struct {
	Participant Participant `json:"participant"`
	Market      Market      `json:"market"`
	Trade       TradeNumber `json:"trade"`
	Amount      unit.Cash   `json:"amount"`
}
