package fix

import (
	"cmp"
	"strings"
	"time"

	"github.com/tenor/tenor/internal/gateway/fix/session"
	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
	"github.com/tenor/tenor/message"
)

// request is what is kept of a message until the venue has answered its command. The gateway's own has no Type.
type request struct {
	Type     msgType
	Name     string // the peer's own: ClOrdID, AllocID and the like
	Original string // OrigClOrdID
	SeqNum   string
	Number   message.Number // on the link, or 0 while it is held
	ID       message.ID     // of the order concerned
	Twin     message.ID     // of a quote's other side
	Trade    message.TradeNumber
	Echo     fields // repeated in its answer

	serial        uint64
	command       message.Command
	isTraceable   bool   // its events will name it, so its command need not wait for its record
	awaits        uint64 // a sync
	load          int
	takenAt       time.Time
	isToldPending bool
}

func (r *request) code(c *codec) {
	codeText(c, &r.Type)
	codeText(c, &r.Name)
	codeText(c, &r.Original)
	codeText(c, &r.SeqNum)
	codeNumber(c, &r.Number)
	codeNumber(c, &r.ID)
	codeNumber(c, &r.Twin)
	codeNumber(c, &r.Trade)
	c.fields(&r.Echo)
}

func (r *request) key() key { return numbered(tableRequests, r.serial) }

// protects holds for a request that can only take risk away, so is never too late.
func (r *request) protects() bool {
	return r.Type == "" || r.Type == msgOrderCancelRequest || r.Type == msgOrderMassCancelRequest || r.Type == msgQuoteCancel
}

func (r *request) changesOrder() bool {
	return r.Type == msgOrderCancelRequest || r.Type == msgOrderCancelReplaceRequest
}

// handler answers a message itself, or returns the command for it.
type handler struct {
	name   tag.Tag
	handle func(*turn, *form) message.Command
	effect effect
	echoes []tag.Tag
}

type effect uint8

const (
	reads effect = iota
	acts
	// setsTerms is for a request that any field could change, so one that is not understood refuses it.
	setsTerms
)

var handlers = map[msgType]handler{
	msgNewOrderSingle:              {tag.ClOrdID, (*turn).newOrder, setsTerms, nil},
	msgOrderCancelReplaceRequest:   {tag.ClOrdID, (*turn).amend, setsTerms, orderEchoes},
	msgOrderCancelRequest:          {tag.ClOrdID, (*turn).cancel, acts, nil},
	msgOrderMassCancelRequest:      {tag.ClOrdID, (*turn).cancelAll, acts, massCancelEchoes},
	msgAllocationInstruction:       {tag.AllocID, (*turn).allocate, acts, nil},
	msgDontKnowTrade:               {tag.TrdMatchID, (*turn).rejectMatch, acts, nil},
	msgTradeCaptureReport:          {tag.TradeReportID, (*turn).changeTrade, setsTerms, changeEchoes},
	msgQuote:                       {tag.QuoteID, (*turn).quote, setsTerms, nil},
	msgQuoteResponse:               {tag.QuoteRespID, (*turn).respond, setsTerms, nil},
	msgQuoteRequest:                {tag.QuoteReqID, (*turn).requestQuote, setsTerms, nil},
	msgQuoteCancel:                 {tag.QuoteReqID, (*turn).cancelQuote, acts, nil},
	msgOrderStatusRequest:          {tag.ClOrdID, (*turn).status, reads, []tag.Tag{tag.Symbol, tag.Side, tag.OrdStatusReqID}},
	msgOrderMassStatusRequest:      {tag.MassStatusReqID, (*turn).massStatus, reads, nil},
	msgTradeCaptureReportRequest:   {tag.TradeRequestID, (*turn).listTrades, reads, []tag.Tag{tag.TradeRequestType, tag.SubscriptionRequestType}},
	msgSecurityListRequest:         {tag.SecurityReqID, (*turn).listSecurities, reads, nil},
	msgSecurityStatusRequest:       {tag.SecurityStatusReqID, (*turn).securityStatus, reads, []tag.Tag{tag.Symbol}},
	msgTradingSessionStatusRequest: {tag.TradSesReqID, (*turn).marketStatus, reads, []tag.Tag{tag.TradingSessionID}},
	msgMarketDataRequest:           {tag.MDReqID, (*turn).watch, reads, nil},
}

func (t *turn) handle(m *tagvalue.Message) {
	h, known := handlers[m.Type]
	if m.Type == msgBusinessMessageReject {
		return // to answer it could start a loop
	} else if !known {
		t.send(newBody(msgBusinessMessageReject, fields{
			tag.RefSeqNum: m.Fields[tag.MsgSeqNum], tag.RefMsgType: string(m.Type), tag.BusinessRejectRefID: m.Fields[tag.ClOrdID],
			tag.BusinessRejectReason: "3", tag.Text: "Unsupported Message Type",
		}))
		return
	}
	f := &form{Message: m, books: &t.books, markets: t.venue.phases}
	r := &request{
		Type: m.Type, Name: strings.Clone(m.Fields[h.name]), Original: m.Fields[tag.OrigClOrdID], SeqNum: m.Fields[tag.MsgSeqNum],
		Echo: m.Fields.Only(h.echoes...), load: 1 + m.Size/loadBytes,
	}
	t.request = r
	f.checkID(h.name)
	if h.effect != reads && t.isRepeat(f) {
		return
	}
	t.screen(f, h.effect)
	if f.fault == nil {
		r.command = h.handle(t, f)
	}
	if f.fault == nil && r.command != nil {
		t.checkCommand(f, r.command)
	}
	if f.fault != nil {
		if r.Type == msgNewOrderSingle { // whose order, once it has one, has these
			r.Echo = m.Fields.Only(tag.Symbol, tag.Side)
		} else if r.changesOrder() && r.ID == 0 { // whose refusal gives its order's status
			r.ID = cmp.Or(t.named(f, r.Original), new(order)).ID
		}
		t.refuse(r, *f.fault)
	} else if r.command != nil {
		t.submit(r)
	}
}

// screen refuses what no handler need look at.
func (t *turn) screen(f *form, e effect) {
	switch {
	case e != reads && t.isDropCopy():
		f.refuse(message.ReasonNotEntitled, "a drop copy takes no orders")
	case f.Unserved != 0 && f.Type != msgOrderCancelRequest:
		f.refuse(message.ReasonNotAvailable, "that value of %s is not served", nameOf(f.Unserved))
	case f.Unlisted != 0 && e == setsTerms:
		f.refuse(message.ReasonNotAvailable, "%s is not served in this message", nameOf(f.Unlisted))
	}
}

func (t *turn) checkCommand(f *form, command message.Command) {
	if err := command.Check(); err != nil {
		f.refuse(message.ReasonInvalid, "%v", err)
	} else if needs := message.VersionOf(command); needs > t.venue.rules {
		f.refuse(message.ReasonNotAvailable, "the request needs rule version %d, and the venue has %d", needs, t.venue.rules)
	}
}

// isRepeat keeps a request that is sent again from being carried out twice, or long after it was meant.
// It reports whether it has answered the request.
func (t *turn) isRepeat(f *form) bool {
	r := t.request
	isOld := session.NumberIn(f.Fields, tag.MsgSeqNum) < t.progress.FirstSeqNum
	mayBeRepeat := f.Fields.Is(tag.PossResend)
	if (isOld || mayBeRepeat) && (r.Type == msgNewOrderSingle || r.Type == msgQuote || isOld && r.changesOrder()) {
		// A request of this era is not about the order that had its name before the reset.
		if o := t.orderNamed(r.Name); o != nil && (mayBeRepeat || t.progress.MissedReset || t.isInUse(r.Name)) {
			t.recoverEchoes(f, o)
			t.tellOf(o, execStatus, nil)
			return true
		}
	}
	meant, _ := f.Fields.Time(tag.SendingTime)
	if f.Fields.Is(tag.PossDupFlag) {
		meant, _ = f.Fields.Time(tag.OrigSendingTime)
	}
	switch {
	case (isOld || mayBeRepeat) && t.mayLackOrders() && r.Type != msgOrderCancelRequest:
		t.refuseUnknown(r)
		return true
	case isOld && r.Type != msgOrderCancelRequest:
		f.refuse(message.ReasonTooLate, "the request is older than the gateway's records of the session, so it is not carried out now")
	case r.protects():
	case mayBeRepeat: // a reset may have freed its name
		f.refuse(message.ReasonInvalid, "a request with PossResend (97) is not carried out: check your orders and trades, and send a new one")
	case t.now.Sub(meant) >= session.MaxAge:
		f.refuse(message.ReasonTooLate, "a request is carried out only within two minutes of when it was first sent")
	}
	return false
}

// recoverEchoes gives an order what a crash lost of its request, now that the peer has sent that again.
func (t *turn) recoverEchoes(f *form, o *order) {
	if f.Type == msgNewOrderSingle && o.EnteredAs == "" && o.Echo == nil {
		o.EnteredAs, o.Echo = strings.Clone(f.Fields[tag.Symbol]), f.Fields.Only(orderEchoes...)
		t.keep(o)
	} else if f.Type == msgOrderCancelReplaceRequest {
		o.addEchoes(t.request.Echo)
		t.keep(o)
	}
}

// newID differs between sessions, and stays exact as a JSON number.
func (t *turn) newID() message.ID {
	t.progress.Entries++
	return t.idBase | message.ID(t.progress.Entries%(1<<entryBits))
}

// noteID keeps newID clear of an id that was given before the records were lost.
func (t *turn) noteID(id message.ID) {
	if id>>entryBits == t.idBase>>entryBits {
		t.progress.Entries = max(t.progress.Entries, uint64(id-t.idBase))
	}
}

// author also gives the venue the request's name, where its rules have a place for that.
func (t *turn) author(f *form) message.Author {
	author := f.author()
	if t.venue.rules >= namesFrom {
		author.ClientOrderID = message.Note(t.request.Name)
		t.request.isTraceable = f.Type == msgNewOrderSingle || t.request.changesOrder()
	}
	return author
}

var namesFrom = message.VersionOf(&message.Cancel{Author: message.Author{ClientOrderID: "any"}})
