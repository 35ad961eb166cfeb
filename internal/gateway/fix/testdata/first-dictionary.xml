<?xml version="1.0" encoding="UTF-8"?>
<!-- The messages and fields of Tenor's FIX 4.4 gateway. docs/fix.md gives their meaning. -->
<fix type="FIX" major="4" minor="4" servicepack="0">
  <header>
    <field name="BeginString" required="Y"/>
    <field name="BodyLength" required="Y"/>
    <field name="MsgType" required="Y"/>
    <field name="SenderCompID" required="Y"/>
    <field name="TargetCompID" required="Y"/>
    <field name="MsgSeqNum" required="Y"/>
    <field name="SenderSubID" required="N"/>
    <field name="TargetSubID" required="N"/>
    <field name="PossDupFlag" required="N"/>
    <field name="PossResend" required="N"/>
    <field name="SendingTime" required="Y"/>
    <field name="OrigSendingTime" required="N"/>
  </header>
  <trailer>
    <field name="CheckSum" required="Y"/>
  </trailer>
  <messages>
    <message name="Heartbeat" msgtype="0" msgcat="admin">
      <field name="TestReqID" required="N"/>
    </message>
    <message name="TestRequest" msgtype="1" msgcat="admin">
      <field name="TestReqID" required="Y"/>
    </message>
    <message name="ResendRequest" msgtype="2" msgcat="admin">
      <field name="BeginSeqNo" required="Y"/>
      <field name="EndSeqNo" required="Y"/>
    </message>
    <message name="Reject" msgtype="3" msgcat="admin">
      <field name="RefSeqNum" required="Y"/>
      <field name="RefTagID" required="N"/>
      <field name="RefMsgType" required="N"/>
      <field name="SessionRejectReason" required="N"/>
      <field name="Text" required="N"/>
    </message>
    <message name="SequenceReset" msgtype="4" msgcat="admin">
      <field name="GapFillFlag" required="N"/>
      <field name="NewSeqNo" required="Y"/>
    </message>
    <message name="Logout" msgtype="5" msgcat="admin">
      <field name="Text" required="N"/>
    </message>
    <message name="Logon" msgtype="A" msgcat="admin">
      <field name="EncryptMethod" required="Y"/>
      <field name="HeartBtInt" required="Y"/>
      <field name="ResetSeqNumFlag" required="N"/>
      <field name="Username" required="N"/>
      <field name="Password" required="N"/>
      <field name="ApplicationSystemName" required="N"/>
      <field name="CancelOnDisconnect" required="N"/>
    </message>
    <message name="BusinessMessageReject" msgtype="j" msgcat="app">
      <field name="RefSeqNum" required="N"/>
      <field name="RefMsgType" required="Y"/>
      <field name="BusinessRejectRefID" required="N"/>
      <field name="BusinessRejectReason" required="Y"/>
      <field name="Text" required="N"/>
      <field name="RejectText" required="N"/>
    </message>
    <message name="NewOrderSingle" msgtype="D" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="Symbol" required="Y"/>
      <field name="StartDate" required="N"/>
      <field name="EndDate" required="N"/>
      <field name="Side" required="Y"/>
      <field name="OrderQty" required="Y"/>
      <field name="OrdType" required="Y"/>
      <field name="Price" required="Y"/>
      <field name="PriceType" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="ExecInst" required="N"/>
      <field name="MinQty" required="N"/>
      <field name="MaxFloor" required="N"/>
      <field name="TransactTime" required="N"/>
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="N"/>
        <field name="PartyRole" required="Y"/>
        <field name="PartyRoleQualifier" required="N"/>
      </group>
    </message>
    <message name="OrderCancelReplaceRequest" msgtype="G" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="OrigClOrdID" required="Y"/>
      <field name="OrderID" required="N"/>
      <field name="Symbol" required="N"/>
      <field name="Side" required="N"/>
      <field name="OrderQty" required="N"/>
      <field name="OrdType" required="N"/>
      <field name="Price" required="N"/>
      <field name="PriceType" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="ExecInst" required="N"/>
      <field name="MinQty" required="N"/>
      <field name="MaxFloor" required="N"/>
      <field name="TransactTime" required="N"/>
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="N"/>
        <field name="PartyRole" required="Y"/>
        <field name="PartyRoleQualifier" required="N"/>
      </group>
    </message>
    <message name="OrderCancelRequest" msgtype="F" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="OrigClOrdID" required="Y"/>
      <field name="OrderID" required="N"/>
      <field name="Symbol" required="N"/>
      <field name="Side" required="N"/>
      <field name="OrderQty" required="N"/>
      <field name="TransactTime" required="N"/>
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="N"/>
        <field name="PartyRole" required="Y"/>
        <field name="PartyRoleQualifier" required="N"/>
      </group>
    </message>
    <message name="OrderMassCancelRequest" msgtype="q" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="MassCancelRequestType" required="Y"/>
      <field name="TransactTime" required="N"/>
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="N"/>
        <field name="PartyRole" required="Y"/>
        <field name="PartyRoleQualifier" required="N"/>
      </group>
    </message>
    <message name="OrderStatusRequest" msgtype="H" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="OrdStatusReqID" required="N"/>
      <field name="Symbol" required="N"/>
      <field name="Side" required="Y"/>
    </message>
    <message name="OrderMassStatusRequest" msgtype="AF" msgcat="app">
      <field name="MassStatusReqID" required="Y"/>
      <field name="MassStatusReqType" required="Y"/>
    </message>
    <message name="ExecutionReport" msgtype="8" msgcat="app">
      <field name="OrderID" required="Y"/>
      <field name="ClOrdID" required="N"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="ExecID" required="Y"/>
      <field name="ExecRefID" required="N"/>
      <field name="ExecType" required="Y"/>
      <field name="OrdStatus" required="Y"/>
      <field name="OrdRejReason" required="N"/>
      <field name="OrdStatusReqID" required="N"/>
      <field name="MassStatusReqID" required="N"/>
      <field name="TotNumReports" required="N"/>
      <field name="Account" required="N"/>
      <field name="Symbol" required="Y"/>
      <field name="SecurityID" required="N"/>
      <field name="SecurityIDSource" required="N"/>
      <field name="MarketSegmentID" required="N"/>
      <field name="StartDate" required="N"/>
      <field name="EndDate" required="N"/>
      <field name="TerminationType" required="N"/>
      <field name="PriceType" required="N"/>
      <field name="Side" required="Y"/>
      <field name="OrderQty" required="N"/>
      <field name="Price" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="ExecInst" required="N"/>
      <field name="MinQty" required="N"/>
      <field name="MaxFloor" required="N"/>
      <field name="LastQty" required="N"/>
      <field name="LastPx" required="N"/>
      <field name="LeavesQty" required="Y"/>
      <field name="CumQty" required="Y"/>
      <field name="AvgPx" required="Y"/>
      <field name="TrdMatchID" required="N"/>
      <field name="Currency" required="N"/>
      <field name="SettlDate" required="N"/>
      <field name="NetMoney" required="N"/>
      <field name="EndAccruedInterestAmt" required="N"/>
      <field name="StartCash" required="N"/>
      <field name="EndCash" required="N"/>
      <field name="RegulatoryTradeID" required="N"/>
      <field name="UnwindUntil" required="N"/>
      <field name="AllocateBy" required="N"/>
      <field name="TransactTime" required="N"/>
      <field name="Text" required="N"/>
      <field name="RejectText" required="N"/>
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="N"/>
        <field name="PartyRole" required="Y"/>
        <field name="PartyRoleQualifier" required="N"/>
      </group>
    </message>
    <message name="OrderCancelReject" msgtype="9" msgcat="app">
      <field name="OrderID" required="Y"/>
      <field name="ClOrdID" required="Y"/>
      <field name="OrigClOrdID" required="Y"/>
      <field name="OrdStatus" required="Y"/>
      <field name="CxlRejResponseTo" required="Y"/>
      <field name="CxlRejReason" required="N"/>
      <field name="Text" required="N"/>
      <field name="RejectText" required="N"/>
    </message>
    <message name="OrderMassCancelReport" msgtype="r" msgcat="app">
      <field name="ClOrdID" required="N"/>
      <field name="OrderID" required="Y"/>
      <field name="MassCancelRequestType" required="Y"/>
      <field name="MassCancelResponse" required="Y"/>
      <field name="TotalAffectedOrders" required="N"/>
      <field name="Text" required="N"/>
      <field name="RejectText" required="N"/>
    </message>
    <message name="TradeCaptureReportRequest" msgtype="AD" msgcat="app">
      <field name="TradeRequestID" required="Y"/>
      <field name="TradeRequestType" required="Y"/>
      <field name="TrdMatchID" required="N"/>
    </message>
    <message name="TradeCaptureReportRequestAck" msgtype="AQ" msgcat="app">
      <field name="TradeRequestID" required="Y"/>
      <field name="TradeRequestType" required="Y"/>
      <field name="TotNumTradeReports" required="N"/>
      <field name="TradeRequestResult" required="Y"/>
      <field name="TradeRequestStatus" required="Y"/>
    </message>
    <message name="TradeCaptureReport" msgtype="AE" msgcat="app">
      <field name="TradeReportID" required="Y"/>
      <field name="TradeReportTransType" required="Y"/>
      <field name="TradeRequestID" required="N"/>
      <field name="TrdMatchID" required="Y"/>
      <field name="PreviouslyReported" required="Y"/>
      <field name="MatchStatus" required="N"/>
      <field name="Symbol" required="Y"/>
      <field name="SecurityID" required="N"/>
      <field name="SecurityIDSource" required="N"/>
      <field name="MarketSegmentID" required="N"/>
      <field name="StartDate" required="N"/>
      <field name="EndDate" required="N"/>
      <field name="TerminationType" required="N"/>
      <field name="PriceType" required="N"/>
      <field name="LastQty" required="Y"/>
      <field name="LastPx" required="Y"/>
      <field name="TradeDate" required="Y"/>
      <field name="TransactTime" required="Y"/>
      <field name="SettlDate" required="N"/>
      <field name="RegulatoryTradeID" required="N"/>
      <field name="UnwindUntil" required="N"/>
      <field name="AllocateBy" required="N"/>
      <field name="Text" required="N"/>
      <group name="NoSides" required="Y">
        <field name="Side" required="Y"/>
        <field name="OrderID" required="Y"/>
        <field name="ClOrdID" required="N"/>
        <field name="Account" required="N"/>
        <field name="Currency" required="N"/>
        <field name="NetMoney" required="N"/>
        <field name="EndAccruedInterestAmt" required="N"/>
        <field name="StartCash" required="N"/>
        <field name="EndCash" required="N"/>
      </group>
    </message>
    <message name="DontKnowTrade" msgtype="Q" msgcat="app">
      <field name="TrdMatchID" required="Y"/>
      <field name="OrderID" required="N"/>
      <field name="ExecID" required="N"/>
      <field name="DKReason" required="N"/>
    </message>
    <message name="AllocationInstruction" msgtype="J" msgcat="app">
      <field name="AllocID" required="Y"/>
      <field name="AllocTransType" required="Y"/>
      <field name="TrdMatchID" required="Y"/>
      <group name="NoUnderlyings" required="Y">
        <field name="UnderlyingSymbol" required="Y"/>
        <field name="UnderlyingQty" required="N"/>
        <field name="UnderlyingStartValue" required="N"/>
      </group>
      <field name="TransactTime" required="N"/>
    </message>
    <message name="AllocationInstructionAck" msgtype="P" msgcat="app">
      <field name="AllocID" required="Y"/>
      <field name="AllocStatus" required="Y"/>
      <field name="Text" required="N"/>
      <field name="RejectText" required="N"/>
    </message>
    <message name="SecurityListRequest" msgtype="x" msgcat="app">
      <field name="SecurityReqID" required="Y"/>
      <field name="SecurityListRequestType" required="Y"/>
    </message>
    <message name="SecurityList" msgtype="y" msgcat="app">
      <field name="SecurityReqID" required="Y"/>
      <field name="SecurityResponseID" required="Y"/>
      <field name="SecurityRequestResult" required="Y"/>
      <group name="NoRelatedSym" required="N">
        <field name="Symbol" required="Y"/>
        <field name="SecurityID" required="N"/>
        <field name="SecurityIDSource" required="N"/>
        <field name="MaturityDate" required="N"/>
        <field name="CouponRate" required="N"/>
        <field name="Currency" required="N"/>
        <field name="MarketSegmentID" required="N"/>
      </group>
      <field name="LastFragment" required="Y"/>
    </message>
    <message name="MarketDataRequest" msgtype="V" msgcat="app">
      <field name="MDReqID" required="Y"/>
      <field name="SubscriptionRequestType" required="Y"/>
      <field name="MarketDepth" required="N"/>
      <field name="MDUpdateType" required="N"/>
      <group name="NoMDEntryTypes" required="N">
        <field name="MDEntryType" required="Y"/>
      </group>
      <group name="NoRelatedSym" required="N">
        <field name="Symbol" required="Y"/>
      </group>
    </message>
    <message name="MarketDataSnapshotFullRefresh" msgtype="W" msgcat="app">
      <field name="MDReqID" required="Y"/>
      <field name="Symbol" required="Y"/>
      <field name="SecurityID" required="N"/>
      <field name="SecurityIDSource" required="N"/>
      <field name="MarketSegmentID" required="N"/>
      <field name="StartDate" required="N"/>
      <field name="EndDate" required="N"/>
      <field name="TerminationType" required="N"/>
      <field name="PriceType" required="N"/>
      <group name="NoMDEntries" required="Y">
        <field name="MDEntryType" required="Y"/>
        <field name="MDEntryPx" required="N"/>
        <field name="MDEntrySize" required="N"/>
        <field name="QuoteEntryID" required="N"/>
      </group>
    </message>
    <message name="MarketDataIncrementalRefresh" msgtype="X" msgcat="app">
      <field name="MDReqID" required="Y"/>
      <group name="NoMDEntries" required="Y">
        <field name="MDUpdateAction" required="Y"/>
        <field name="MDEntryType" required="Y"/>
        <field name="MDEntryID" required="N"/>
        <field name="Symbol" required="N"/>
        <field name="MDEntryPx" required="N"/>
        <field name="MDEntrySize" required="N"/>
        <field name="QuoteEntryID" required="N"/>
      </group>
    </message>
    <message name="MarketDataRequestReject" msgtype="Y" msgcat="app">
      <field name="MDReqID" required="Y"/>
      <field name="Text" required="N"/>
    </message>
    <message name="Quote" msgtype="S" msgcat="app">
      <field name="QuoteID" required="Y"/>
      <field name="QuoteReqID" required="N"/>
      <field name="Symbol" required="Y"/>
      <field name="SecurityID" required="N"/>
      <field name="SecurityIDSource" required="N"/>
      <field name="MarketSegmentID" required="N"/>
      <field name="StartDate" required="N"/>
      <field name="EndDate" required="N"/>
      <field name="TerminationType" required="N"/>
      <field name="PriceType" required="N"/>
      <field name="BidPx" required="N"/>
      <field name="OfferPx" required="N"/>
      <field name="BidSize" required="N"/>
      <field name="OfferSize" required="N"/>
      <field name="ValidUntilTime" required="N"/>
      <field name="TransactTime" required="N"/>
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="N"/>
        <field name="PartyRole" required="Y"/>
        <field name="PartyRoleQualifier" required="N"/>
      </group>
    </message>
    <message name="QuoteResponse" msgtype="AJ" msgcat="app">
      <field name="QuoteRespID" required="Y"/>
      <field name="QuoteID" required="Y"/>
      <field name="QuoteRespType" required="Y"/>
      <field name="OrderQty" required="N"/>
      <field name="Price" required="N"/>
      <field name="TransactTime" required="N"/>
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="N"/>
        <field name="PartyRole" required="Y"/>
        <field name="PartyRoleQualifier" required="N"/>
      </group>
    </message>
    <message name="QuoteRequest" msgtype="R" msgcat="app">
      <field name="QuoteReqID" required="Y"/>
      <group name="NoRelatedSym" required="Y">
        <field name="Symbol" required="Y"/>
        <field name="Side" required="Y"/>
        <field name="OrderQty" required="Y"/>
        <field name="StartDate" required="N"/>
        <field name="EndDate" required="N"/>
        <field name="ExpireTime" required="N"/>
      </group>
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="N"/>
        <field name="PartyRole" required="Y"/>
        <field name="PartyRoleQualifier" required="N"/>
      </group>
      <field name="MarketSegmentID" required="N"/>
    </message>
    <message name="QuoteStatusReport" msgtype="AI" msgcat="app">
      <field name="QuoteReqID" required="Y"/>
      <field name="QuoteID" required="Y"/>
      <field name="QuoteStatus" required="Y"/>
      <field name="ValidUntilTime" required="N"/>
    </message>
    <message name="QuoteRequestReject" msgtype="AG" msgcat="app">
      <field name="QuoteReqID" required="Y"/>
      <field name="QuoteRequestRejectReason" required="Y"/>
      <field name="Text" required="N"/>
      <field name="RejectText" required="N"/>
    </message>
    <message name="QuoteCancel" msgtype="Z" msgcat="app">
      <field name="QuoteReqID" required="N"/>
      <field name="QuoteID" required="N"/>
      <field name="QuoteCancelType" required="Y"/>
      <field name="Text" required="N"/>
    </message>
  </messages>
  <components/>
  <fields>
    <field number="1" name="Account" type="STRING"/>
    <field number="6" name="AvgPx" type="PRICE"/>
    <field number="7" name="BeginSeqNo" type="SEQNUM"/>
    <field number="8" name="BeginString" type="STRING"/>
    <field number="9" name="BodyLength" type="LENGTH"/>
    <field number="10" name="CheckSum" type="STRING"/>
    <field number="11" name="ClOrdID" type="STRING"/>
    <field number="14" name="CumQty" type="QTY"/>
    <field number="15" name="Currency" type="CURRENCY"/>
    <field number="16" name="EndSeqNo" type="SEQNUM"/>
    <field number="17" name="ExecID" type="STRING"/>
    <field number="18" name="ExecInst" type="CHAR">
      <value enum="6" description="PARTICIPATE_DONT_INITIATE"/>
      <value enum="G" description="ALL_OR_NONE"/>
    </field>
    <field number="19" name="ExecRefID" type="STRING"/>
    <field number="22" name="SecurityIDSource" type="STRING">
      <value enum="4" description="ISIN"/>
    </field>
    <field number="31" name="LastPx" type="PRICE"/>
    <field number="32" name="LastQty" type="QTY"/>
    <field number="34" name="MsgSeqNum" type="SEQNUM"/>
    <field number="35" name="MsgType" type="STRING"/>
    <field number="36" name="NewSeqNo" type="SEQNUM"/>
    <field number="37" name="OrderID" type="STRING"/>
    <field number="38" name="OrderQty" type="QTY"/>
    <field number="39" name="OrdStatus" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="1" description="PARTIALLY_FILLED"/>
      <value enum="2" description="FILLED"/>
      <value enum="4" description="CANCELED"/>
      <value enum="8" description="REJECTED"/>
      <value enum="A" description="PENDING_NEW"/>
      <value enum="C" description="EXPIRED"/>
    </field>
    <field number="40" name="OrdType" type="CHAR">
      <value enum="2" description="LIMIT"/>
    </field>
    <field number="41" name="OrigClOrdID" type="STRING"/>
    <field number="43" name="PossDupFlag" type="BOOLEAN"/>
    <field number="44" name="Price" type="PRICE"/>
    <field number="45" name="RefSeqNum" type="SEQNUM"/>
    <field number="48" name="SecurityID" type="STRING"/>
    <field number="49" name="SenderCompID" type="STRING"/>
    <field number="50" name="SenderSubID" type="STRING"/>
    <field number="52" name="SendingTime" type="UTCTIMESTAMP"/>
    <field number="54" name="Side" type="CHAR">
      <value enum="1" description="BUY"/>
      <value enum="2" description="SELL"/>
    </field>
    <field number="55" name="Symbol" type="STRING"/>
    <field number="56" name="TargetCompID" type="STRING"/>
    <field number="57" name="TargetSubID" type="STRING"/>
    <field number="58" name="Text" type="STRING"/>
    <field number="59" name="TimeInForce" type="CHAR">
      <value enum="0" description="DAY"/>
      <value enum="3" description="IMMEDIATE_OR_CANCEL"/>
      <value enum="4" description="FILL_OR_KILL"/>
    </field>
    <field number="60" name="TransactTime" type="UTCTIMESTAMP"/>
    <field number="62" name="ValidUntilTime" type="UTCTIMESTAMP"/>
    <field number="64" name="SettlDate" type="LOCALMKTDATE"/>
    <field number="70" name="AllocID" type="STRING"/>
    <field number="71" name="AllocTransType" type="CHAR">
      <value enum="0" description="NEW"/>
    </field>
    <field number="75" name="TradeDate" type="LOCALMKTDATE"/>
    <field number="87" name="AllocStatus" type="INT">
      <value enum="0" description="ACCEPTED"/>
      <value enum="1" description="BLOCK_LEVEL_REJECT"/>
    </field>
    <field number="97" name="PossResend" type="BOOLEAN"/>
    <field number="98" name="EncryptMethod" type="INT">
      <value enum="0" description="NONE"/>
    </field>
    <field number="102" name="CxlRejReason" type="INT">
      <value enum="0" description="TOO_LATE_TO_CANCEL"/>
      <value enum="1" description="UNKNOWN_ORDER"/>
      <value enum="6" description="DUPLICATE_CLORDID"/>
      <value enum="99" description="OTHER"/>
    </field>
    <field number="103" name="OrdRejReason" type="INT">
      <value enum="1" description="UNKNOWN_SYMBOL"/>
      <value enum="2" description="EXCHANGE_CLOSED"/>
      <value enum="3" description="ORDER_EXCEEDS_LIMIT"/>
      <value enum="5" description="UNKNOWN_ORDER"/>
      <value enum="6" description="DUPLICATE_ORDER"/>
      <value enum="13" description="INCORRECT_QUANTITY"/>
      <value enum="99" description="OTHER"/>
    </field>
    <field number="108" name="HeartBtInt" type="INT"/>
    <field number="110" name="MinQty" type="QTY"/>
    <field number="111" name="MaxFloor" type="QTY"/>
    <field number="112" name="TestReqID" type="STRING"/>
    <field number="117" name="QuoteID" type="STRING"/>
    <field number="118" name="NetMoney" type="AMT"/>
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP"/>
    <field number="123" name="GapFillFlag" type="BOOLEAN"/>
    <field number="126" name="ExpireTime" type="UTCTIMESTAMP"/>
    <field number="127" name="DKReason" type="CHAR"/>
    <field number="131" name="QuoteReqID" type="STRING"/>
    <field number="132" name="BidPx" type="PRICE"/>
    <field number="133" name="OfferPx" type="PRICE"/>
    <field number="134" name="BidSize" type="QTY"/>
    <field number="135" name="OfferSize" type="QTY"/>
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN"/>
    <field number="146" name="NoRelatedSym" type="NUMINGROUP"/>
    <field number="150" name="ExecType" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="4" description="CANCELED"/>
      <value enum="5" description="REPLACED"/>
      <value enum="8" description="REJECTED"/>
      <value enum="C" description="EXPIRED"/>
      <value enum="D" description="RESTATED"/>
      <value enum="F" description="TRADE"/>
      <value enum="H" description="TRADE_CANCEL"/>
      <value enum="I" description="ORDER_STATUS"/>
    </field>
    <field number="151" name="LeavesQty" type="QTY"/>
    <field number="223" name="CouponRate" type="PERCENTAGE"/>
    <field number="262" name="MDReqID" type="STRING"/>
    <field number="263" name="SubscriptionRequestType" type="CHAR">
      <value enum="0" description="SNAPSHOT"/>
      <value enum="1" description="SNAPSHOT_PLUS_UPDATES"/>
      <value enum="2" description="UNSUBSCRIBE"/>
    </field>
    <field number="264" name="MarketDepth" type="INT"/>
    <field number="265" name="MDUpdateType" type="INT">
      <value enum="0" description="FULL_REFRESH"/>
      <value enum="1" description="INCREMENTAL_REFRESH"/>
    </field>
    <field number="267" name="NoMDEntryTypes" type="NUMINGROUP"/>
    <field number="268" name="NoMDEntries" type="NUMINGROUP"/>
    <field number="269" name="MDEntryType" type="CHAR">
      <value enum="0" description="BID"/>
      <value enum="1" description="OFFER"/>
      <value enum="2" description="TRADE"/>
    </field>
    <field number="270" name="MDEntryPx" type="PRICE"/>
    <field number="271" name="MDEntrySize" type="QTY"/>
    <field number="278" name="MDEntryID" type="STRING"/>
    <field number="279" name="MDUpdateAction" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="1" description="CHANGE"/>
      <value enum="2" description="DELETE"/>
    </field>
    <field number="297" name="QuoteStatus" type="INT">
      <value enum="0" description="ACCEPTED"/>
    </field>
    <field number="298" name="QuoteCancelType" type="INT">
      <value enum="5" description="CANCEL_QUOTE_SPECIFIED"/>
    </field>
    <field number="299" name="QuoteEntryID" type="STRING"/>
    <field number="311" name="UnderlyingSymbol" type="STRING"/>
    <field number="320" name="SecurityReqID" type="STRING"/>
    <field number="322" name="SecurityResponseID" type="STRING"/>
    <field number="371" name="RefTagID" type="INT"/>
    <field number="372" name="RefMsgType" type="STRING"/>
    <field number="373" name="SessionRejectReason" type="INT"/>
    <field number="379" name="BusinessRejectRefID" type="STRING"/>
    <field number="380" name="BusinessRejectReason" type="INT"/>
    <field number="423" name="PriceType" type="INT">
      <value enum="1" description="PERCENTAGE"/>
      <value enum="24" description="INTEREST_RATE"/>
    </field>
    <field number="434" name="CxlRejResponseTo" type="CHAR">
      <value enum="1" description="ORDER_CANCEL_REQUEST"/>
      <value enum="2" description="ORDER_CANCEL_REPLACE_REQUEST"/>
    </field>
    <field number="447" name="PartyIDSource" type="CHAR">
      <value enum="D" description="PROPRIETARY"/>
    </field>
    <field number="448" name="PartyID" type="STRING"/>
    <field number="452" name="PartyRole" type="INT">
      <value enum="12" description="EXECUTING_TRADER"/>
      <value enum="17" description="CONTRA_FIRM"/>
    </field>
    <field number="453" name="NoPartyIDs" type="NUMINGROUP"/>
    <field number="487" name="TradeReportTransType" type="INT">
      <value enum="0" description="NEW"/>
      <value enum="1" description="CANCEL"/>
      <value enum="2" description="REPLACE"/>
    </field>
    <field number="530" name="MassCancelRequestType" type="CHAR">
      <value enum="7" description="CANCEL_ALL_ORDERS"/>
    </field>
    <field number="531" name="MassCancelResponse" type="CHAR">
      <value enum="0" description="CANCEL_REQUEST_REJECTED"/>
      <value enum="7" description="CANCEL_ALL_ORDERS"/>
    </field>
    <field number="533" name="TotalAffectedOrders" type="INT"/>
    <field number="541" name="MaturityDate" type="LOCALMKTDATE"/>
    <field number="552" name="NoSides" type="NUMINGROUP"/>
    <field number="553" name="Username" type="STRING"/>
    <field number="554" name="Password" type="STRING"/>
    <field number="559" name="SecurityListRequestType" type="INT">
      <value enum="4" description="ALL_SECURITIES"/>
    </field>
    <field number="560" name="SecurityRequestResult" type="INT">
      <value enum="0" description="VALID_REQUEST"/>
      <value enum="4" description="INSTRUMENT_DATA_TEMPORARILY_UNAVAILABLE"/>
    </field>
    <field number="568" name="TradeRequestID" type="STRING"/>
    <field number="569" name="TradeRequestType" type="INT">
      <value enum="0" description="ALL_TRADES"/>
    </field>
    <field number="570" name="PreviouslyReported" type="BOOLEAN"/>
    <field number="571" name="TradeReportID" type="STRING"/>
    <field number="573" name="MatchStatus" type="CHAR">
      <value enum="0" description="CONFIRMED"/>
      <value enum="1" description="UNCONFIRMED"/>
    </field>
    <field number="584" name="MassStatusReqID" type="STRING"/>
    <field number="585" name="MassStatusReqType" type="INT">
      <value enum="7" description="STATUS_FOR_ALL_ORDERS"/>
    </field>
    <field number="658" name="QuoteRequestRejectReason" type="INT">
      <value enum="99" description="OTHER"/>
    </field>
    <field number="693" name="QuoteRespID" type="STRING"/>
    <field number="694" name="QuoteRespType" type="INT">
      <value enum="1" description="HIT_LIFT"/>
      <value enum="2" description="COUNTER"/>
      <value enum="6" description="PASS"/>
    </field>
    <field number="711" name="NoUnderlyings" type="NUMINGROUP"/>
    <field number="748" name="TotNumTradeReports" type="INT"/>
    <field number="749" name="TradeRequestResult" type="INT">
      <value enum="0" description="SUCCESSFUL"/>
    </field>
    <field number="750" name="TradeRequestStatus" type="INT">
      <value enum="0" description="ACCEPTED"/>
    </field>
    <field number="788" name="TerminationType" type="INT">
      <value enum="1" description="OVERNIGHT"/>
      <value enum="2" description="TERM"/>
      <value enum="3" description="FLEXIBLE"/>
      <value enum="4" description="OPEN"/>
    </field>
    <field number="790" name="OrdStatusReqID" type="STRING"/>
    <field number="879" name="UnderlyingQty" type="QTY"/>
    <field number="880" name="TrdMatchID" type="STRING"/>
    <field number="884" name="UnderlyingStartValue" type="AMT"/>
    <field number="893" name="LastFragment" type="BOOLEAN"/>
    <field number="911" name="TotNumReports" type="INT"/>
    <field number="916" name="StartDate" type="LOCALMKTDATE"/>
    <field number="917" name="EndDate" type="LOCALMKTDATE"/>
    <field number="920" name="EndAccruedInterestAmt" type="AMT"/>
    <field number="921" name="StartCash" type="AMT"/>
    <field number="922" name="EndCash" type="AMT"/>
    <field number="1300" name="MarketSegmentID" type="STRING"/>
    <field number="1328" name="RejectText" type="STRING"/>
    <field number="1603" name="ApplicationSystemName" type="STRING"/>
    <field number="1903" name="RegulatoryTradeID" type="STRING"/>
    <field number="2376" name="PartyRoleQualifier" type="INT">
      <value enum="22" description="ALGORITHM"/>
      <value enum="24" description="NATURAL_PERSON"/>
    </field>
    <field number="20001" name="CancelOnDisconnect" type="BOOLEAN"/>
    <field number="20002" name="UnwindUntil" type="UTCTIMESTAMP"/>
    <field number="20003" name="AllocateBy" type="UTCTIMESTAMP"/>
  </fields>
</fix>
