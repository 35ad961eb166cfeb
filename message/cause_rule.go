package message

import "github.com/tenor/tenor/internal/encoding/cause"

// citation is a cause's rule number in each family of texts. The three BrokerTec
// repo texts number these rules alike.
type citation struct{ repo, bonds, eurex Label }

var citations = map[Cause]citation{
	cause.NotInMarket:            {"3.1", "3.1", "2.2"},
	cause.NotClearingMember:      {"3.1.1", "3.1.1", "2.2"},
	cause.SponsoredRFQOnly:       {"3.1.1", "3.1.1", ""},
	cause.NoAccount:              {"3.1.1", "3.1.1", "2.2"},
	cause.NotPrimaryDealer:       {"", "3.1.2", ""},
	cause.ClassNotInSegment:      {"", "", "2.1.2(4)"},
	cause.NotATrader:             {"", "", "2.9.1"},
	cause.NotABroker:             {"", "", "2.4"},
	cause.NotTheAgent:            {"", "", "1.3.4"},
	cause.CannotFace:             {"", "", "1.3"},
	cause.NotListedByEachOther:   {"", "", "2.2(6), 3.5"},
	cause.FunctionNotForClass:    {"", "", "5.2.2(3)"},
	cause.FunctionNotInOntario:   {"", "", "5.2.1(10)"},
	cause.NoQuoteBookInUS:        {"", "", "2.1.1(8)"},
	cause.UnregisteredSoftware:   {"", "", "2.6(6)"},
	cause.NetBorrowing:           {"", "", "1.4.1"},
	cause.NotSeller:              {"4.3.2, 10.2.3", "", "3.1.1"},
	cause.Suspended:              {"4.3, 9.1", "", "2.7(4)"},
	cause.Closed:                 {"2.3", "2.3", "5.1"},
	cause.PreTrading:             {"", "", "5.5(1)"},
	cause.InstrumentHalted:       {"", "", "5.10"},
	cause.NoFunction:             {"4.1, Annex 1", "4.1", "5.2"},
	cause.NoChange:               {"10", "", "5.2"},
	cause.ContractNotOffered:     {"4.1.5, Annex 1", "", "3.1"},
	cause.AllOrNothingNeedsStore: {"1", "", ""},
	cause.NoUnwind:               {"8.2", "", "5.8(1)"},
	cause.UnwindOver:             {"8.4", "", ""},
	cause.BelowMinimum:           {"4.1.2, 4.1.3", "4.1.1", "3, 5.5(3)"},
	cause.OffLot:                 {"4.1.3", "4.1.1", ""},
	cause.OffTick:                {"", "", "3.1.1.1(6)"},
	cause.Crossed:                {"4.1.4", "4.1.2", ""},
	cause.NoCredit:               {"7.1.1", "3.1.3", ""},
	cause.NoCreditWith:           {"7.1.1", "3.1.3", ""},
	cause.NotOwnPool:             {"1", "", ""},
	cause.NotABenchmark:          {"1", "1", ""},
	cause.NoReference:            {"4.4", "7.4", ""},
	cause.NoAllocation:           {"4.3", "", ""},
	cause.AboveOpen:              {"", "", "5.5(3)"},
	cause.ReleaseTooEarly:        {"", "", "3.3.3"},
	cause.BadLink:                {"", "", "5.2.1(2)"},
	cause.CashSplit:              {"", "", "3.1.1"},
	cause.OwnQuote:               {"", "", "5.5(3)"},
	cause.StartsTooLate:          {"", "", "4.1.4"},
	cause.EndsTooLate:            {"", "", "4.1.4"},
	cause.NotInBasket:            {"4.3.2", "", "3.1.1"},
	cause.AllocationTotal:        {"4.3.2", "", "3.1.1"},
	cause.TooManySecurities:      {"4.3.2, Annex 2", "", ""},
	cause.SettlementPassed:       {"10.1.1", "", "5.2.1(6)"},
	cause.NoticeTooShort:         {"10.2.1, Annex 4", "", "5.2.5"},
	cause.LastDayBegun:           {"4.3, 10", "", "5.2"},
	cause.InterestFixed:          {"", "", "3.1.1.1(7)"},
	cause.EndBeforeChange:        {"10.2", "", "5.2"},
	cause.EndNeedsConsent:        {"", "", "5.2.5(1)"},
	cause.CouponPassed:           {"10.2.3", "", ""},
	cause.NotTheRequester:        {"Annex 3, 3.2", "", ""},
	cause.NotOpenEnded:           {"10.2.1", "", "3.1.1.2(2), 4.1.3"},
	cause.NotPartial:             {"", "", "5.2.2(1)"},
	cause.Novated:                {"", "", "3.3.5(4)"},
	cause.CutOffPassed:           {"", "", "3.3.3"},
	cause.NotFunded:              {"", "", "3.3.3(2)"},
	cause.WrongStage:             {"Annex 3", "Annex 2", "5.8"},
	cause.SurveySize:             {"Annex 3", "Annex 2, 3.4", "5.8(2)"},
	cause.SurveyedParty:          {"Annex 3", "Annex 2, 3.4", "5.8(2)"},
	cause.FeeTooHigh:             {"", "", "5.8(3)"},
	cause.SpreadShape:            {"4.4.4", "7.3", ""},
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
