package fix

import (
	"cmp"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
	"github.com/tenor/tenor/message"
)

// refusal is why a request is not carried out, whether the gateway or the venue says so.
type refusal struct {
	reason message.Reason
	text   string
}

const otherReason = "99"

var orderHasEnded = refusal{message.ReasonTooLate, "the order has ended"}

var (
	orderRejectReasons = map[message.Reason]string{
		message.ReasonUnknownMarket: "1", message.ReasonUnknownSecurity: "1", message.ReasonClosed: "2", message.ReasonLimit: "3",
		message.ReasonUnknownOrder: "5", message.ReasonDuplicateID: "6", message.ReasonSize: "13",
	}
	cancelRejectReasons     = map[message.Reason]string{message.ReasonTooLate: "0", message.ReasonUnknownOrder: "1", message.ReasonDuplicateID: "6"}
	massCancelRejectReasons = map[message.Reason]string{message.ReasonUnknownSecurity: "1", message.ReasonUnknownMarket: "6"}
	businessRejectReasons   = map[message.Reason]string{
		message.ReasonUnknownOrder: "1", message.ReasonUnknownTrade: "1", message.ReasonUnknownSecurity: "2", message.ReasonNotEntitled: "6",
	}
	responseTo = map[msgType]string{msgOrderCancelRequest: "1", msgOrderCancelReplaceRequest: "2"}
)

// refuse answers a request with the message that FIX has for its kind.
func (t *turn) refuse(r *request, why refusal) {
	if r.Type == "" {
		return
	}
	if (why.reason == message.ReasonUnknownOrder || r.changesOrder()) && r.ID == 0 && t.mayLackOrders() {
		t.refuseUnknown(r)
		return
	}
	t.gateway.metrics.refusals.Inc()
	if !r.changesOrder() {
		t.dropEntry(r)
	}
	answer := t.refusalOf(r, why.reason)
	if t.isDropCopy() && r.Type != msgNewOrderSingle && answer.Fields[tag.OrderID] == noOrder && answer.Fields[tag.OrdStatus] != "" {
		answer = businessReject(r, why.reason) // it knows neither the orders that ended before it began, nor every ClOrdID
	}
	answer.Fields[tag.Text] = why.text
	if answer.Type != msgMarketDataRequestReject && answer.Type != msgSecurityStatus {
		answer.Fields[tag.RejectText] = why.reason.String()
	}
	t.send(answer)
}

func (t *turn) refusalOf(r *request, reason message.Reason) body {
	with := func(kind msgType, f fields) body { return newBody(kind, fields{}.With(f).With(r.Echo)) }
	switch r.Type {
	case msgNewOrderSingle, msgOrderStatusRequest:
		return t.orderRefusal(r, reason)
	case msgOrderCancelRequest, msgOrderCancelReplaceRequest:
		o := cmp.Or(t.order(r.ID), t.orderNamed(r.Original), &order{Status: statusRejected})
		return newBody(msgOrderCancelReject, fields{
			tag.OrderID: o.orderID(), tag.ClOrdID: r.Name, tag.OrigClOrdID: r.Original, tag.OrdStatus: string(o.Status),
			tag.CxlRejResponseTo: responseTo[r.Type], tag.CxlRejReason: cmp.Or(cancelRejectReasons[reason], otherReason),
		})
	case msgOrderMassCancelRequest:
		return with(msgOrderMassCancelReport, fields{
			tag.ClOrdID: r.Name, tag.OrderID: noOrder, tag.MassCancelRequestType: cancelsAll, tag.MassCancelResponse: "0",
			tag.MassCancelRejectReason: cmp.Or(massCancelRejectReasons[reason], "0"),
		})
	case msgAllocationInstruction:
		return with(msgAllocationInstructionAck, fields{tag.AllocID: r.Name, tag.AllocStatus: "1", tag.AllocRejCode: "7", tag.TransactTime: t.timeText()})
	case msgTradeCaptureReport:
		return t.changeAck(r, fields{tag.ExecType: string(execRejected), tag.TrdRptStatus: "1", tag.TradeReportRejectReason: otherReason})
	case msgTradeCaptureReportRequest:
		return with(msgTradeCaptureReportRequestAck, fields{tag.TradeRequestID: r.Name, tag.TradeRequestResult: otherReason, tag.TradeRequestStatus: "2", tag.Symbol: noSymbol})
	case msgQuoteRequest:
		return requestEnded(r.Name, r.Echo[tag.Symbol])
	case msgMarketDataRequest:
		return with(msgMarketDataRequestReject, fields{tag.MDReqID: r.Name})
	case msgSecurityListRequest:
		if reason == message.ReasonNotAvailable {
			return t.fragment(r, listUnavailable, true)
		}
		return t.fragment(r, listInvalid, true)
	case msgSecurityStatusRequest:
		return with(msgSecurityStatus, fields{tag.SecurityStatusReqID: r.Name, tag.Symbol: noSymbol, tag.SecurityTradingStatus: securityUnknown})
	case msgTradingSessionStatusRequest:
		return with(msgTradingSessionStatus, fields{tag.TradSesReqID: r.Name, tag.TradingSessionID: wholeVenue, tag.TradSesStatus: "6", tag.TradSesStatusRejReason: "1"})
	default:
		return businessReject(r, reason)
	}
}

func (t *turn) orderRefusal(r *request, reason message.Reason) body {
	if o := t.orderNamed(r.Name); r.ID == 0 && o != nil && (r.Type == msgOrderStatusRequest || t.isInUse(r.Name)) {
		// With OrdStatus 8, the peer would take the order that has the name for dead.
		return t.execution(o, execRejected, fields{tag.ClOrdID: r.Name, tag.OrdRejReason: orderRejectReasons[message.ReasonDuplicateID]})
	}
	kind := execRejected
	if r.Type == msgOrderStatusRequest {
		kind = execStatus
	}
	f := fields{
		tag.OrderID: noOrder, tag.ClOrdID: r.Name, tag.ExecID: t.ownID(), tag.ExecType: string(kind), tag.OrdStatus: string(statusRejected),
		tag.OrdRejReason: cmp.Or(orderRejectReasons[reason], otherReason), tag.LeavesQty: "0", tag.CumQty: "0", tag.AvgPx: "0", tag.Symbol: noSymbol,
	}
	if o := t.order(r.ID); o != nil {
		f.With(o.Echo).With(fields{tag.Symbol: o.EnteredAs, tag.Side: sideText[o.Side]})
	}
	return newBody(msgExecutionReport, f.With(r.Echo))
}

func businessReject(r *request, reason message.Reason) body {
	return newBody(msgBusinessMessageReject, fields{
		tag.RefSeqNum: r.SeqNum, tag.RefMsgType: string(r.Type), tag.BusinessRejectRefID: r.Name,
		tag.BusinessRejectReason: cmp.Or(businessRejectReasons[reason], "0"),
	})
}

// mayLackOrders holds for a while after the session's records have been lost.
func (t *turn) mayLackOrders() bool { return t.progress.LostAt.age(t.now) < t.gateway.config.Keep }

// refuseUnknown says nothing of an order's status, since the order may have been filled.
func (t *turn) refuseUnknown(r *request) {
	t.gateway.metrics.refusals.Inc()
	answer := businessReject(r, message.ReasonUnknownOrder)
	answer.Fields.With(fields{
		tag.RejectText: message.ReasonUnknownOrder.String(),
		tag.Text:       "it is not carried out now, and the gateway has lost its records of what had ended: ask for live orders (AF) and trades (AD)",
	})
	t.send(answer)
}

// ownID names the next report, where no event of the venue does.
func (t *turn) ownID() string { return "G" + decimal(t.progress.Reports+1) }

// timeText gives the time of the event, or else the gateway's.
func (t *turn) timeText() string { return cmp.Or(timeText(t.stamp.Time), tagvalue.TimeText(t.now)) }
