// Package rules lists the rule versions, and what each one changes.
//
// A venue's version only rises, by a journaled command, so every stretch of a journal
// replays under the rules that it was written under. Code never compares versions: it
// asks whether the venue has a Change. So the uses of a name below are all the places
// that depend on it.
package rules

import "github.com/tenor/tenor/message"

const (
	// First is the first release's version, and that of a journal that names none.
	First message.RuleVersion = 1
	// Newest is the version at which a new venue starts.
	Newest message.RuleVersion = 2
)

// Change is a difference from the rules before it. Its value is the version that brought it.
type Change message.RuleVersion

// Version 2.
const (
	// ConsentKeepsLimits holds a change by consent to both parties' limits on size,
	// value and level, when it is proposed and again when it is accepted.
	ConsentKeepsLimits Change = 2
	// RatiosUseOwnMinimum divides the volume of a firm that has not traded in a segment
	// by the least minimum size of the markets that it was active in. Before, it was
	// that of whichever market was used, or closed, last.
	RatiosUseOwnMinimum Change = 2
	// EachPartyHasItsReview takes a request from each party, whatever the other has done.
	EachPartyHasItsReview Change = 2
	// ReviewsKeepTheMatchsTime takes a request before a trade is confirmed, and ends
	// the time for a survey at the close of the day of the match.
	ReviewsKeepTheMatchsTime Change = 2
	// ReviewsEndTheirProposals ends a review's proposal to cancel with the step that made it.
	ReviewsEndTheirProposals Change = 2
	// SurveysJudgeTheMatch tests the level at which a trade was made, and no later one.
	SurveysJudgeTheMatch Change = 2
	// ErrorsPriceNothing keeps a level that was reversed or corrected from serving as a reference.
	ErrorsPriceNothing Change = 2
	// WaiverByQuarter confines no_quote to the Special and GC segments, and has a change
	// of it wait for the quarter's end. Before, it held in every segment, and at once.
	WaiverByQuarter Change = 2
	// TakeIsAnOrder tells a firm who took a quote or accepted an offer for it, and
	// counts that as an order in its MiFID II ratios.
	TakeIsAnOrder Change = 2
	// LegsKeepLimits holds each leg of a spread to the limits, at entry and at the match,
	// a package's legs together, a request that has no rate, and the cash of an allocation.
	LegsKeepLimits Change = 2
	// EntriesCanSettle refuses a basket that has nothing to deliver for the term, and a
	// rate at which the end cash would be negative.
	EntriesCanSettle Change = 2
	// OnlyTradableIsDelivered keeps a security that may not be traded from being
	// allocated or substituted, and its trades from growing.
	OnlyTradableIsDelivered Change = 2
	// SelectHoldsEverywhere holds a Select firm to its cover, or to its agent's
	// approval, in every segment and for a trade's whole life.
	SelectHoldsEverywhere Change = 2
	// SelectFinanceKeepsItsTerms takes rate changes and partial returns from that segment.
	SelectFinanceKeepsItsTerms Change = 2
	// SpecialsCountCash lets a special in a segment reach the minimum by its start cash.
	SpecialsCountCash Change = 2
	// TradesClearAtOwnHouse sends a trade to the clearing house of its parties, where
	// a market has more than one.
	TradesClearAtOwnHouse Change = 2
	// SellersAllocateAgain lets a seller replace an allocation until the deadline.
	SellersAllocateAgain Change = 2
	// ReferencesCentreCollars takes the operator's level in any repo market, for the collar on rates.
	ReferencesCentreCollars Change = 2
	// TermsAreDated has a new rate or new collateral hold only until the next that is
	// agreed, and restates interest that has fallen due. Before, it replaced all that followed.
	TermsAreDated Change = 2
	// ChangesArePricedForTheirDay prices a substitute, and what an increase adds, for the day of delivery.
	// What the buyer holds already keeps its price.
	ChangesArePricedForTheirDay Change = 2
	// ChangesKeepEndCash refuses a change that would leave a repo's end cash below zero.
	ChangesKeepEndCash Change = 2
	// ReversalsReturnWhatIsHeld gives an opposite repo the terms of its first day, not the last agreed.
	ReversalsReturnWhatIsHeld Change = 2
	// ProposalsLapse ends a proposal at the close of the next trading day.
	ProposalsLapse Change = 2
	// MatchFixesItsTerms keeps a trade's index ratios, coupons, days of interest and UTI as they were at its match.
	MatchFixesItsTerms Change = 2
	// LoansAreAtMarketValue has a loan's haircut raise its collateral. Before, it lowered its value and fee.
	LoansAreAtMarketValue Change = 2
	// TermLimitsHold holds extendable and open loans to the market's longest term.
	TermLimitsHold Change = 2
	// FixingsRestateInterest corrects interest that has fallen due when a fixing that it used changes.
	FixingsRestateInterest Change = 2
	// SettlementHasOwnDays counts dates on the calendar of a market's currency. Before,
	// they were counted on its trading days.
	SettlementHasOwnDays Change = 2
	// BondsKeepConventions lets a first coupon date show the day on which a bond pays, and
	// gives a bond with an Italian ISIN that country's coupon days, rounding and yield.
	BondsKeepConventions Change = 2
	// CutOffEndsSameDay stops trading for delivery today at a market's cut-off.
	CutOffEndsSameDay Change = 2
	// AllFollowsCalendars ends the offers and requests whose dates can no longer be traded,
	// and moves the last day of an open repo, when a calendar or a market's terms change.
	AllFollowsCalendars Change = 2
	// StandingHoldsAtEachStep asks for what a new trade would need when one grows, extends itself,
	// is approved or is released, and voids a match that does not yet bind a firm that has lost it.
	StandingHoldsAtEachStep Change = 2
	// NothingWaitsInVain takes notice on a binding repo before its allocation, has a package allocated
	// for its first leg, accepts automatically at the open, and leaves a seller something to allocate.
	NothingWaitsInVain Change = 2
	// WholeYearsHaveNoStub pays no interest for the few days by which the calendar lengthens a term of whole years.
	WholeYearsHaveNoStub Change = 2
	// FeesFollowTheTerms ends free cancellation at the close, not at midnight, and
	// charges basic fees to a firm of any class that can quote in eTriParty or HQLAx.
	FeesFollowTheTerms Change = 2
	// ReversalsCancelOut keeps a trade and its opposite equal: neither changes or goes alone, a
	// bond's opposite allows for coupons and maturity, and voiding an opposite restores the trade.
	ReversalsCancelOut Change = 2
	// BegunTradesStand lets novation say whether a trade has settled, and keeps a rejection or
	// an exclusion from voiding a trade that runs.
	BegunTradesStand Change = 2
	// ImposedEndsHold has an exclusion follow what a repo holds, and keeps an old proposal, an
	// extension or a notice from undoing what a notice, an exclusion or the operator has set.
	ImposedEndsHold Change = 2
	// SettledCashStands has a correction of cash that has been paid give the difference.
	SettledCashStands Change = 2
	// MassEndingsAreToldInSlices leaves to later ticks the cancelled events of a firm that loses very many orders at once.
	MassEndingsAreToldInSlices Change = 2
	// SelfMatchesAreBounded cancels the rest of an order that has filled or cancelled very many of its firm's own.
	SelfMatchesAreBounded Change = 2
	// NamesReadAsTheyAre refuses a new name that is blank, padded or hides a character, and a firm or a user that looks like another.
	NamesReadAsTheyAre Change = 2
	// TenorsMayHaveSlashes reads O/N, T/N, S/N and C/N.
	TenorsMayHaveSlashes Change = 2
	// FixingsGiveTheirRange has the refusal of a fixing that is too large say what would pass.
	FixingsGiveTheirRange Change = 2
)

// In reports whether a version has the change.
func (c Change) In(version message.RuleVersion) bool { return version >= message.RuleVersion(c) }
