package message

// citation is a cause's rule number in each family of texts. The three BrokerTec
// repo texts number these rules alike.
type citation struct{ repo, bonds, eurex Label }

var citations = map[Cause]citation{
	CauseNotInMarket:            {"3.1", "3.1", "2.2"},
	CauseNotClearingMember:      {"3.1.1", "3.1.1", "2.2"},
	CauseSponsoredRFQOnly:       {"3.1.1", "3.1.1", ""},
	CauseNoAccount:              {"3.1.1", "3.1.1", "2.2"},
	CauseNotPrimaryDealer:       {"", "3.1.2", ""},
	CauseClassNotInSegment:      {"", "", "2.1.2(4)"},
	CauseNotATrader:             {"", "", "2.9.1"},
	CauseNotABroker:             {"", "", "2.4"},
	CauseNotTheAgent:            {"", "", "1.3.4"},
	CauseCannotFace:             {"", "", "1.3"},
	CauseNotListedByEachOther:   {"", "", "2.2(6), 3.5"},
	CauseFunctionNotForClass:    {"", "", "5.2.2(3)"},
	CauseFunctionNotInOntario:   {"", "", "5.2.1(10)"},
	CauseNoQuoteBookInUS:        {"", "", "2.1.1(8)"},
	CauseUnregisteredSoftware:   {"", "", "2.6(6)"},
	CauseNetBorrowing:           {"", "", "1.4.1"},
	CauseNotSeller:              {"4.3.2, 10.2.3", "", "3.1.1"},
	CauseSuspended:              {"4.3, 9.1", "", "2.7(4)"},
	CauseClosed:                 {"2.3", "2.3", "5.1"},
	CausePreTrading:             {"", "", "5.5(1)"},
	CauseInstrumentHalted:       {"", "", "5.10"},
	CauseNoFunction:             {"4.1, Annex 1", "4.1", "5.2"},
	CauseNoChange:               {"10", "", "5.2"},
	CauseContractNotOffered:     {"4.1.5, Annex 1", "", "3.1"},
	CauseAllOrNothingNeedsStore: {"1", "", ""},
	CauseNoUnwind:               {"8.2", "", "5.8(1)"},
	CauseUnwindOver:             {"8.4", "", ""},
	CauseBelowMinimum:           {"4.1.2, 4.1.3", "4.1.1", "3, 5.5(3)"},
	CauseOffLot:                 {"4.1.3", "4.1.1", ""},
	CauseOffTick:                {"", "", "3.1.1.1(6)"},
	CauseCrossed:                {"4.1.4", "4.1.2", ""},
	CauseNoCredit:               {"7.1.1", "3.1.3", ""},
	CauseNoCreditWith:           {"7.1.1", "3.1.3", ""},
	CauseNotOwnPool:             {"1", "", ""},
	CauseNoReference:            {"4.4", "7.4", ""},
	CauseNoAllocation:           {"4.3", "", ""},
	CauseAboveOpen:              {"", "", "5.5(3)"},
	CauseReleaseTooEarly:        {"", "", "3.3.3"},
	CauseBadLink:                {"", "", "5.2.1(2)"},
	CauseCashSplit:              {"", "", "3.1.1"},
	CauseOwnQuote:               {"", "", "5.5(3)"},
	CauseStartsTooLate:          {"", "", "4.1.4"},
	CauseEndsTooLate:            {"", "", "4.1.4"},
	CauseNotInBasket:            {"4.3.2", "", "3.1.1"},
	CauseAllocationTotal:        {"4.3.2", "", "3.1.1"},
	CauseTooManySecurities:      {"4.3.2, Annex 2", "", ""},
	CauseSettlementPassed:       {"10.1.1", "", "5.2.1(6)"},
	CauseNoticeTooShort:         {"10.2.1, Annex 4", "", "5.2.5"},
	CauseLastDayBegun:           {"4.3, 10", "", "5.2"},
	CauseInterestFixed:          {"", "", "3.1.1.1(7)"},
	CauseEndBeforeChange:        {"10.2", "", "5.2"},
	CauseEndNeedsConsent:        {"", "", "5.2.5(1)"},
	CauseCouponPassed:           {"10.2.3", "", ""},
	CauseNotTheRequester:        {"Annex 3, 3.2", "", ""},
	CauseNotOpenEnded:           {"10.2.1", "", "3.1.1.2(2), 4.1.3"},
	CauseNotPartial:             {"", "", "5.2.2(1)"},
	CauseNovated:                {"", "", "3.3.5(4)"},
	CauseCutOffPassed:           {"", "", "3.3.3"},
	CauseNotFunded:              {"", "", "3.3.3(2)"},
	CauseWrongStage:             {"Annex 3", "Annex 2", "5.8"},
	CauseSurveySize:             {"Annex 3", "Annex 2, 3.4", "5.8(2)"},
	CauseSurveyedParty:          {"Annex 3", "Annex 2, 3.4", "5.8(2)"},
	CauseFeeTooHigh:             {"", "", "5.8(3)"},
	CauseSpreadShape:            {"4.4.4", "7.3", ""},
}

func (c Cause) rule(text RuleText) Label {
	switch text {
	case BrokerTecRepo2024, BrokerTecRepo2020, BrokerTecMTF2021:
		return citations[c].repo
	case BrokerTecBonds2019:
		return citations[c].bonds
	case EurexRepo2026:
		return citations[c].eurex
	}
	return ""
}
