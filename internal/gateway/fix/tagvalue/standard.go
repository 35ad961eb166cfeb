package tagvalue

import (
	"slices"
	"strings"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
)

// This file has what is known of FIX 4.4 beyond the dictionary. It tells a message that breaks
// the standard, which the session rejects, from one that only asks for what is not served.

// IsStandard reports whether FIX 4.4 has a tag.
func IsStandard(t tag.Tag) bool { return t >= 1 && t <= 956 && t != 101 && t != 261 && t != 809 }

// isStandard includes the types that start with U, which FIX leaves to its users.
func (t Type) isStandard() bool {
	switch {
	case len(t) == 1:
		return isDigit(t[0]) || t[0] >= 'a' && t[0] <= 'z' || t[0] >= 'A' && t[0] <= 'Z' && !strings.ContainsAny(string(t), "IOU")
	case len(t) == 2 && t >= "AA" && t <= "BH":
		return t[1] >= 'A' && t[1] <= 'Z'
	}
	return strings.HasPrefix(string(t), "U")
}

// standardValues is for the fields on which engines are known to be tested. Any other value
// that the dictionary lacks is taken to be standard.
var standardValues = map[tag.Tag][]string{
	tag.HandlInst:   strings.Split("123", ""),
	tag.OrdType:     strings.Split("123456789ABCDEFGHIJKLMP", ""),
	tag.Side:        strings.Split("123456789ABCDEFG", ""),
	tag.TimeInForce: strings.Split("01234567", ""),
	tag.SecurityType: strings.Fields(`ABS AMENDED AN BA BN BOX BRADY BRIDGE BUYSELL CB CD CL CMBS CMO COFO COFP CORP CP CPP CS DEFLTED DINP DN
		DUAL EUCD EUCORP EUCP EUSOV EUSUPRA FAC FADN FOR FORWARD FUT GO IET LOFC LQN MATURED MBS MF MIO MLEG MPO MPP MPT MT MTN NONE ONITE OPT PEF
		PFAND PN PS PZFJ RAN REPLACD REPO RETIRED REV RVLV RVLVTRM SECLOAN SECPLEDGE SPCLA SPCLO SPCLT STN STRUCT SUPRA SWING TAN TAXA TBA TBILL
		TBOND TCAL TD TECP TERM TINT TIPS TNOTE TPRN TRAN UST USTB VRDN WAR WITHDRN WLD XCN XLINKD YANK YCD`),
}

func mayBeStandard(t tag.Tag, value string) bool {
	return standardValues[t] == nil || slices.Contains(standardValues[t], value)
}

// takesAnyValue has the fields whose listed values are only those that mean something here.
var takesAnyValue = []tag.Tag{tag.PartyIDSource, tag.PartyRole, tag.PartyRoleQualifier, tag.SecurityIDSource, tag.MDEntryType}

// optionalInStandard has the fields that the dictionary requires, where FIX 4.4 may do without them.
var optionalInStandard = []tag.Tag{tag.Symbol, tag.OrderQty, tag.Price, tag.TrdMatchID, tag.NoUnderlyings, tag.TradeReportTransType, tag.QuoteID}

// lengthOf gives the field that counts the bytes of a data field, which may hold anything.
func lengthOf(t tag.Tag) tag.Tag {
	switch t {
	case tag.Signature:
		return tag.SignatureLength
	case 91, 96, 213, 349, 351, 353, 355, 357, 359, 361, 363, 365, 446, 619, 622:
		return t - 1
	default:
		return 0
	}
}

// Reason is the value of SessionRejectReason.
type Reason uint8

// The reasons that are given.
const (
	InvalidTag      Reason = 0
	MissingTag      Reason = 1
	TagNotInMessage Reason = 2
	NoValue         Reason = 4
	WrongValue      Reason = 5
	WrongFormat     Reason = 6
	WrongCompID     Reason = 9
	WrongTime       Reason = 10
	InvalidType     Reason = 11
	RepeatedTag     Reason = 13
	TagOutOfOrder   Reason = 14
	GroupOutOfOrder Reason = 15
	WrongCount      Reason = 16
	OtherReason     Reason = 99
)

// The wording is the standard's name for each reason, since peers' tests compare it.
var reasonTexts = map[Reason]string{
	InvalidTag:      "Invalid tag number",
	MissingTag:      "Required tag missing",
	TagNotInMessage: "Tag not defined for this message type",
	NoValue:         "Tag specified without a value",
	WrongValue:      "Value is incorrect (out of range) for this tag",
	WrongFormat:     "Incorrect data format for value",
	WrongCompID:     "CompID problem",
	WrongTime:       "SendingTime accuracy problem",
	InvalidType:     "Invalid MsgType",
	RepeatedTag:     "Tag appears more than once",
	TagOutOfOrder:   "Tag specified out of required order",
	GroupOutOfOrder: "Repeating group fields out of order",
	WrongCount:      "Incorrect NumInGroup count for repeating group",
}

// Fault is a ground for a Reject.
type Fault struct {
	Reason Reason
	Tag    string // as RefTagID gives it, if a field is at fault
	Text   string
}

// FaultOf returns a fault of a whole message.
func FaultOf(reason Reason) *Fault { return &Fault{Reason: reason, Text: reasonTexts[reason]} }

// FaultIn returns a fault of one field.
func FaultIn(t tag.Tag, reason Reason) *Fault { return &Fault{reason, t.String(), reasonTexts[reason]} }

func (f *Fault) Error() string {
	if f.Tag == "" {
		return f.Text
	}
	return "tag " + f.Tag + ": " + f.Text
}
