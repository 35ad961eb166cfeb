package fix

import "github.com/tenor/tenor/internal/gateway/fix/tagvalue"

type (
	msgType = tagvalue.Type
	fields  = tagvalue.Fields
	body    = tagvalue.Body
)

// isPassing holds for what would be out of date in a resend, so is not kept.
func isPassing(kind msgType) bool {
	return kind == msgMarketDataSnapshotFullRefresh || kind == msgMarketDataIncrementalRefresh || kind == msgTradingSessionStatus || kind == msgSecurityStatus
}

const (
	msgBusinessMessageReject         msgType = "j"
	msgNewOrderSingle                msgType = "D"
	msgOrderCancelReplaceRequest     msgType = "G"
	msgOrderCancelRequest            msgType = "F"
	msgOrderMassCancelRequest        msgType = "q"
	msgOrderStatusRequest            msgType = "H"
	msgOrderMassStatusRequest        msgType = "AF"
	msgExecutionReport               msgType = "8"
	msgOrderCancelReject             msgType = "9"
	msgOrderMassCancelReport         msgType = "r"
	msgTradeCaptureReportRequest     msgType = "AD"
	msgTradeCaptureReportRequestAck  msgType = "AQ"
	msgTradeCaptureReport            msgType = "AE"
	msgDontKnowTrade                 msgType = "Q"
	msgAllocationInstruction         msgType = "J"
	msgAllocationInstructionAck      msgType = "P"
	msgSecurityListRequest           msgType = "x"
	msgSecurityList                  msgType = "y"
	msgMarketDataRequest             msgType = "V"
	msgMarketDataSnapshotFullRefresh msgType = "W"
	msgMarketDataIncrementalRefresh  msgType = "X"
	msgMarketDataRequestReject       msgType = "Y"
	msgQuote                         msgType = "S"
	msgQuoteResponse                 msgType = "AJ"
	msgQuoteRequest                  msgType = "R"
	msgQuoteStatusReport             msgType = "AI"
	msgQuoteRequestReject            msgType = "AG"
	msgQuoteCancel                   msgType = "Z"
	msgTradeCaptureReportAck         msgType = "AR"
	msgTradingSessionStatusRequest   msgType = "g"
	msgTradingSessionStatus          msgType = "h"
	msgSecurityStatusRequest         msgType = "e"
	msgSecurityStatus                msgType = "f"
)
