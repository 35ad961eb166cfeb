package fix

import (
	"strings"

	"github.com/quickfixgo/quickfix"
)

// msgType is the value of tag 35.
type msgType string

func (m msgType) isAdmin() bool { return len(m) == 1 && strings.ContainsAny(string(m), "012345A") }

// isPassing holds for what is never resent, so need not be kept.
func (m msgType) isPassing() bool {
	return m.isAdmin() || m == msgMarketDataSnapshotFullRefresh || m == msgMarketDataIncrementalRefresh
}

const (
	msgHeartbeat                     msgType = "0"
	msgLogout                        msgType = "5"
	msgLogon                         msgType = "A"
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
)

const (
	tagAccount                  quickfix.Tag = 1
	tagAvgPx                    quickfix.Tag = 6
	tagBeginString              quickfix.Tag = 8
	tagBodyLength               quickfix.Tag = 9
	tagCheckSum                 quickfix.Tag = 10
	tagClOrdID                  quickfix.Tag = 11
	tagCumQty                   quickfix.Tag = 14
	tagCurrency                 quickfix.Tag = 15
	tagExecID                   quickfix.Tag = 17
	tagExecInst                 quickfix.Tag = 18
	tagExecRefID                quickfix.Tag = 19
	tagSecurityIDSource         quickfix.Tag = 22
	tagLastPx                   quickfix.Tag = 31
	tagLastQty                  quickfix.Tag = 32
	tagMsgSeqNum                quickfix.Tag = 34
	tagMsgType                  quickfix.Tag = 35
	tagOrderID                  quickfix.Tag = 37
	tagOrderQty                 quickfix.Tag = 38
	tagOrdStatus                quickfix.Tag = 39
	tagOrigClOrdID              quickfix.Tag = 41
	tagPossDupFlag              quickfix.Tag = 43
	tagPrice                    quickfix.Tag = 44
	tagRefSeqNum                quickfix.Tag = 45
	tagSecurityID               quickfix.Tag = 48
	tagSenderCompID             quickfix.Tag = 49
	tagSenderSubID              quickfix.Tag = 50
	tagSendingTime              quickfix.Tag = 52
	tagSide                     quickfix.Tag = 54
	tagSymbol                   quickfix.Tag = 55
	tagTargetCompID             quickfix.Tag = 56
	tagTargetSubID              quickfix.Tag = 57
	tagText                     quickfix.Tag = 58
	tagTimeInForce              quickfix.Tag = 59
	tagTransactTime             quickfix.Tag = 60
	tagValidUntilTime           quickfix.Tag = 62
	tagSettlDate                quickfix.Tag = 64
	tagAllocID                  quickfix.Tag = 70
	tagTradeDate                quickfix.Tag = 75
	tagAllocStatus              quickfix.Tag = 87
	tagPossResend               quickfix.Tag = 97
	tagCxlRejReason             quickfix.Tag = 102
	tagOrdRejReason             quickfix.Tag = 103
	tagHeartBtInt               quickfix.Tag = 108
	tagMinQty                   quickfix.Tag = 110
	tagMaxFloor                 quickfix.Tag = 111
	tagQuoteID                  quickfix.Tag = 117
	tagNetMoney                 quickfix.Tag = 118
	tagOrigSendingTime          quickfix.Tag = 122
	tagExpireTime               quickfix.Tag = 126
	tagQuoteReqID               quickfix.Tag = 131
	tagBidPx                    quickfix.Tag = 132
	tagOfferPx                  quickfix.Tag = 133
	tagBidSize                  quickfix.Tag = 134
	tagOfferSize                quickfix.Tag = 135
	tagResetSeqNumFlag          quickfix.Tag = 141
	tagNoRelatedSym             quickfix.Tag = 146
	tagExecType                 quickfix.Tag = 150
	tagLeavesQty                quickfix.Tag = 151
	tagCouponRate               quickfix.Tag = 223
	tagMDReqID                  quickfix.Tag = 262
	tagSubscriptionRequestType  quickfix.Tag = 263
	tagMarketDepth              quickfix.Tag = 264
	tagMDUpdateType             quickfix.Tag = 265
	tagNoMDEntryTypes           quickfix.Tag = 267
	tagNoMDEntries              quickfix.Tag = 268
	tagMDEntryType              quickfix.Tag = 269
	tagMDEntryPx                quickfix.Tag = 270
	tagMDEntrySize              quickfix.Tag = 271
	tagMDEntryID                quickfix.Tag = 278
	tagMDUpdateAction           quickfix.Tag = 279
	tagQuoteStatus              quickfix.Tag = 297
	tagQuoteCancelType          quickfix.Tag = 298
	tagQuoteEntryID             quickfix.Tag = 299
	tagUnderlyingSymbol         quickfix.Tag = 311
	tagSecurityReqID            quickfix.Tag = 320
	tagSecurityResponseID       quickfix.Tag = 322
	tagRefMsgType               quickfix.Tag = 372
	tagBusinessRejectRefID      quickfix.Tag = 379
	tagBusinessRejectReason     quickfix.Tag = 380
	tagPriceType                quickfix.Tag = 423
	tagCxlRejResponseTo         quickfix.Tag = 434
	tagPartyIDSource            quickfix.Tag = 447
	tagPartyID                  quickfix.Tag = 448
	tagPartyRole                quickfix.Tag = 452
	tagNoPartyIDs               quickfix.Tag = 453
	tagTradeReportTransType     quickfix.Tag = 487
	tagMassCancelRequestType    quickfix.Tag = 530
	tagMassCancelResponse       quickfix.Tag = 531
	tagTotalAffectedOrders      quickfix.Tag = 533
	tagMaturityDate             quickfix.Tag = 541
	tagNoSides                  quickfix.Tag = 552
	tagUsername                 quickfix.Tag = 553
	tagPassword                 quickfix.Tag = 554
	tagSecurityRequestResult    quickfix.Tag = 560
	tagTradeRequestID           quickfix.Tag = 568
	tagTradeRequestType         quickfix.Tag = 569
	tagPreviouslyReported       quickfix.Tag = 570
	tagTradeReportID            quickfix.Tag = 571
	tagMatchStatus              quickfix.Tag = 573
	tagMassStatusReqID          quickfix.Tag = 584
	tagQuoteRequestRejectReason quickfix.Tag = 658
	tagQuoteRespID              quickfix.Tag = 693
	tagQuoteRespType            quickfix.Tag = 694
	tagNoUnderlyings            quickfix.Tag = 711
	tagTotNumTradeReports       quickfix.Tag = 748
	tagTradeRequestResult       quickfix.Tag = 749
	tagTradeRequestStatus       quickfix.Tag = 750
	tagTerminationType          quickfix.Tag = 788
	tagOrdStatusReqID           quickfix.Tag = 790
	tagUnderlyingQty            quickfix.Tag = 879
	tagTrdMatchID               quickfix.Tag = 880
	tagUnderlyingStartValue     quickfix.Tag = 884
	tagLastFragment             quickfix.Tag = 893
	tagTotNumReports            quickfix.Tag = 911
	tagStartDate                quickfix.Tag = 916
	tagEndDate                  quickfix.Tag = 917
	tagEndAccruedInterestAmt    quickfix.Tag = 920
	tagStartCash                quickfix.Tag = 921
	tagEndCash                  quickfix.Tag = 922
	tagMarketSegmentID          quickfix.Tag = 1300
	tagRejectText               quickfix.Tag = 1328
	tagApplicationSystemName    quickfix.Tag = 1603
	tagRegulatoryTradeID        quickfix.Tag = 1903
	tagPartyRoleQualifier       quickfix.Tag = 2376
	tagCancelOnDisconnect       quickfix.Tag = 20001
	tagUnwindUntil              quickfix.Tag = 20002
	tagAllocateBy               quickfix.Tag = 20003
)
