package fix

import (
	"cmp"
	"strconv"

	"github.com/cockroachdb/pebble/v2"
	"github.com/quickfixgo/quickfix"

	"github.com/tenor/tenor/message"
)

// request is what is kept of a message until the venue has answered its command.
type request struct {
	Type     msgType
	Name     string // the peer's own: ClOrdID, AllocID and the like
	Original string `json:",omitempty"` // OrigClOrdID
	SeqNum   string
	Number   message.Number
	ID       message.ID          `json:",omitempty"` // of the order concerned
	Twin     message.ID          `json:",omitempty"` // of a quote's other side
	Trade    message.TradeNumber `json:",omitempty"`
	Echo     fields              `json:",omitempty"` // repeated in the refusal of an order
}

// handler answers a message itself, or returns the command for it.
type handler struct {
	name   quickfix.Tag
	handle func(*turn, *form) message.Command
	trades bool
}

var handlers = map[msgType]handler{
	msgNewOrderSingle:            {tagClOrdID, (*turn).newOrder, true},
	msgOrderCancelReplaceRequest: {tagClOrdID, (*turn).amend, true},
	msgOrderCancelRequest:        {tagClOrdID, (*turn).cancel, true},
	msgOrderMassCancelRequest:    {tagClOrdID, (*turn).cancelAll, true},
	msgAllocationInstruction:     {tagAllocID, (*turn).allocate, true},
	msgDontKnowTrade:             {tagTrdMatchID, (*turn).rejectMatch, true},
	msgQuote:                     {tagQuoteID, (*turn).quote, true},
	msgQuoteResponse:             {tagQuoteRespID, (*turn).respond, true},
	msgQuoteRequest:              {tagQuoteReqID, (*turn).requestQuote, true},
	msgQuoteCancel:               {tagQuoteReqID, (*turn).cancelRequest, true},
	msgOrderStatusRequest:        {tagClOrdID, (*turn).status, false},
	msgOrderMassStatusRequest:    {tagMassStatusReqID, (*turn).massStatus, false},
	msgTradeCaptureReportRequest: {tagTradeRequestID, (*turn).listTrades, false},
	msgSecurityListRequest:       {tagSecurityReqID, (*turn).listSecurities, false},
	msgMarketDataRequest:         {tagMDReqID, (*turn).watch, false},
}

// handle runs on the engine's goroutine, one message at a time.
func (s *session) handle(f *form) quickfix.MessageRejectError {
	h, known := handlers[f.Type]
	if f.Type == msgBusinessMessageReject {
		return nil // to answer it could start a loop
	} else if !known {
		return quickfix.UnsupportedMessageType()
	}
	r := &request{Type: f.Type, Name: f.Fields[h.name], Original: f.Fields[tagOrigClOrdID], SeqNum: f.Fields[tagMsgSeqNum], Number: s.numbered + 1}
	r.Echo = fields{tagSymbol: f.Fields[tagSymbol], tagSide: f.Fields[tagSide]}
	f.checkID(h.name)
	if h.trades && s.isDropCopy() {
		f.refuse(message.ReasonNotEntitled, "a drop copy takes no orders")
	}
	if f.Type == msgMarketDataRequest {
		s.subscribe(f)
	}
	var command message.Command
	recorded := s.take(pebble.Sync, func(t *turn) {
		t.request = r
		command = t.translate(h, f)
		save(t.change, tableNextTarget.key(), s.store.NextTargetMsgSeqNum()+1)
	})
	if recorded && command != nil {
		s.numbered++
		// Send fails only once the link has ended. The next Logon then refuses the request.
		if _, err := s.venue.Send(command); err != nil {
			s.end(err)
		}
	}
	return nil
}

func (t *turn) translate(h handler, f *form) (command message.Command) {
	if h.trades {
		h = t.checkRepeat(h, f)
	}
	if f.fault == nil {
		command = h.handle(t, f)
	}
	if f.fault == nil && command != nil {
		if err := command.Check(); err != nil {
			f.refuse(message.ReasonInvalid, "%v", err)
		}
	}
	if f.fault != nil {
		t.refuse(t.request, *f.fault)
		return nil
	}
	if command != nil {
		save(t.change, numbered(tableRequests, t.request.Number), t.request)
	}
	return command
}

// checkRepeat keeps a request that is sent again from being carried out twice, or long after it was meant.
func (t *turn) checkRepeat(h handler, f *form) handler {
	seq, _ := strconv.Atoi(t.request.SeqNum)
	age, isDated := ageOf(f.Fields[tagOrigSendingTime])
	mayBeRepeat := f.Fields[tagPossResend] == "Y"
	switch {
	case seq < t.session.progress.FirstSeqNum:
		f.refuse(message.ReasonTooLate, "the request is older than the gateway's records of the session, so it is not carried out now")
	case f.Type == msgOrderCancelRequest, f.Type == msgOrderMassCancelRequest, f.Type == msgQuoteCancel:
	case mayBeRepeat && f.Type == msgNewOrderSingle && t.orderNamed(t.request.Name) != nil:
		return handlers[msgOrderStatusRequest]
	case mayBeRepeat: // a reset may have freed its name
		f.refuse(message.ReasonInvalid, "a request with PossResend (97) is not carried out: check your orders and trades, and send a new one")
	case f.Fields[tagPossDupFlag] == "Y" && (!isDated || age >= maxAge):
		f.refuse(message.ReasonTooLate, "a resent request is carried out only within two minutes of its OrigSendingTime (122)")
	}
	return h
}

// newID differs between sessions, and stays exact as a JSON number.
func (t *turn) newID() message.ID {
	const sessionBits, numberBits = 20, 32
	session := t.session.hash()%(1<<sessionBits) | 1<<sessionBits
	t.session.progress.Entries++
	return message.ID(session<<numberBits | t.session.progress.Entries%(1<<numberBits))
}

const (
	noOrder     = "NONE"
	otherReason = "99"
)

var (
	orderRejectReasons = map[message.Reason]string{
		message.ReasonUnknownMarket: "1", message.ReasonUnknownSecurity: "1", message.ReasonClosed: "2", message.ReasonLimit: "3",
		message.ReasonUnknownOrder: "5", message.ReasonDuplicateID: "6", message.ReasonSize: "13",
	}
	cancelRejectReasons   = map[message.Reason]string{message.ReasonTooLate: "0", message.ReasonUnknownOrder: "1", message.ReasonDuplicateID: "6"}
	businessRejectReasons = map[message.Reason]string{
		message.ReasonUnknownOrder: "1", message.ReasonUnknownTrade: "1", message.ReasonUnknownSecurity: "2", message.ReasonNotEntitled: "6",
	}
)

// refuse answers a request with the message that FIX has for its kind.
func (t *turn) refuse(r *request, why refusal) {
	f := fields{tagText: why.text, tagRejectText: why.reason.String()}
	switch r.Type {
	case msgNewOrderSingle, msgOrderStatusRequest:
		if o := t.orderNamed(r.Name); r.ID == 0 && o != nil {
			// With OrdStatus 8, the peer would take the order that has the name for dead.
			t.send(t.execution(o, execRejected, f.with(fields{tagClOrdID: r.Name, tagOrdRejReason: orderRejectReasons[message.ReasonDuplicateID]})))
			return
		}
		t.dropEntry(r)
		execType := execRejected
		if r.Type == msgOrderStatusRequest {
			execType = execStatus
		}
		t.send(newBody(msgExecutionReport, f.with(r.Echo).with(fields{
			tagOrderID: noOrder, tagClOrdID: r.Name, tagExecID: t.ownID(), tagExecType: string(execType), tagOrdStatus: string(statusRejected),
			tagOrdRejReason: cmp.Or(orderRejectReasons[why.reason], otherReason), tagLeavesQty: "0", tagCumQty: "0", tagAvgPx: "0",
			tagSymbol: cmp.Or(r.Echo[tagSymbol], "[N/A]"),
		})))
	case msgOrderCancelRequest, msgOrderCancelReplaceRequest:
		o := loadOr(t.change, numbered(tableOrders, r.ID), order{Status: statusRejected})
		t.send(newBody(msgOrderCancelReject, f.with(fields{
			tagOrderID: o.orderID(), tagClOrdID: r.Name, tagOrigClOrdID: r.Original, tagOrdStatus: string(o.Status),
			tagCxlRejResponseTo: map[msgType]string{msgOrderCancelRequest: "1", msgOrderCancelReplaceRequest: "2"}[r.Type],
			tagCxlRejReason:     cmp.Or(cancelRejectReasons[why.reason], otherReason),
		})))
	case msgOrderMassCancelRequest:
		t.send(newBody(msgOrderMassCancelReport, f.with(fields{tagClOrdID: r.Name, tagOrderID: noOrder, tagMassCancelRequestType: "7", tagMassCancelResponse: "0"})))
	case msgAllocationInstruction:
		t.send(newBody(msgAllocationInstructionAck, f.with(fields{tagAllocID: r.Name, tagAllocStatus: "1"})))
	case msgQuoteRequest:
		t.send(newBody(msgQuoteRequestReject, f.with(fields{tagQuoteReqID: r.Name, tagQuoteRequestRejectReason: otherReason})))
	case msgMarketDataRequest:
		t.send(newBody(msgMarketDataRequestReject, fields{tagMDReqID: r.Name, tagText: why.text}))
	default:
		t.dropEntry(r)
		t.send(newBody(msgBusinessMessageReject, f.with(fields{
			tagRefSeqNum: r.SeqNum, tagRefMsgType: string(r.Type), tagBusinessRejectRefID: r.Name,
			tagBusinessRejectReason: cmp.Or(businessRejectReasons[why.reason], "0"),
		})))
	}
}

// ownID names the next report, where no event of the venue does.
func (t *turn) ownID() string { return "G" + decimal(t.session.progress.Reports+1) }
