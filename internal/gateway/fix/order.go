package fix

import (
	"math/big"

	exact "github.com/shopspring/decimal"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

type ordStatus string

const (
	statusPending   ordStatus = "A"
	statusNew       ordStatus = "0"
	statusPartial   ordStatus = "1"
	statusFilled    ordStatus = "2"
	statusCancelled ordStatus = "4"
	statusRejected  ordStatus = "8"
	statusExpired   ordStatus = "C"
)

type execType string

const (
	execNew      execType = "0"
	execReplaced execType = "5"
	execRejected execType = "8"
	execRestated execType = "D"
	execTrade    execType = "F"
	execBust     execType = "H"
	execStatus   execType = "I"
)

// order is an order, a quote or an offer as FIX reports it.
type order struct {
	ID         message.ID
	Twin       message.ID `json:",omitempty"` // the other side of a two-sided quote
	Number     message.OrderNumber
	Name       string // its latest ClOrdID
	EnteredAs  string // the symbol that the peer gave
	Terms      terms
	Conditions fields
	Side       message.Side
	Status     ordStatus
	Level      unit.Level
	Quantity   unit.Nominal `json:",omitempty"`
	Filled     unit.Nominal `json:",omitempty"`
	Busted     unit.Nominal `json:",omitempty"` // in neither Quantity nor Filled
	Value      big.Int      // the sum over its fills of level times quantity
}

func (o *order) isLive() bool {
	return o.Status == statusPending || o.Status == statusNew || o.Status == statusPartial
}

func (o *order) orderID() string {
	if o.Number == 0 {
		return noOrder
	}
	return decimal(o.Number)
}

// count adds a fill, or with a negative quantity takes one away.
func (o *order) count(level unit.Level, quantity unit.Nominal) {
	o.Filled += quantity
	o.Value.Add(&o.Value, new(big.Int).Mul(big.NewInt(int64(level)), big.NewInt(int64(quantity))))
	switch {
	case !o.isLive():
	case o.Filled >= o.Quantity:
		o.Status = statusFilled
	case o.Filled == 0:
		o.Status = statusNew
	default:
		o.Status = statusPartial
	}
}

func (o *order) average() unit.Level {
	if o.Filled == 0 {
		return 0
	}
	return unit.Level(exact.NewFromBigInt(&o.Value, 0).DivRound(exact.NewFromInt(int64(o.Filled)), 0).IntPart())
}

func (t *turn) order(id message.ID) *order { return load[order](t.change, numbered(tableOrders, id)) }

func (t *turn) keep(o *order) { save(t.change, numbered(tableOrders, o.ID), o) }

func (t *turn) liveOrder(firm message.Participant, id message.ID) *order {
	if o := t.order(id); o != nil && firm == t.session.firm && o.isLive() && o.Status != statusPending {
		return o
	}
	return nil
}

func (t *turn) execution(o *order, kind execType, more fields) body {
	var leaves unit.Nominal
	if o.isLive() {
		leaves = o.Quantity - o.Filled
	}
	f := o.Terms.fields().with(o.Conditions).with(fields{
		tagOrderID: o.orderID(), tagClOrdID: o.Name, tagExecID: t.ownID(), tagExecType: string(kind), tagOrdStatus: string(o.Status),
		tagAccount: string(t.session.firm), tagSide: sideText[o.Side], tagOrderQty: nominalText(o.Quantity), tagPrice: o.Level.String(),
		tagLeavesQty: leaves.String(), tagCumQty: o.Filled.String(), tagAvgPx: o.average().String(),
	})
	if t.event.Event != nil {
		f.with(fields{tagExecID: t.eventID() + "." + sideText[o.Side], tagTransactTime: timeText(t.event.Time)})
	}
	return newBody(msgExecutionReport, f.with(more))
}

// report turns an event into messages.
func (t *turn) report(event client.Event) {
	t.event, t.session.progress.Today = event, event.Time.Date()
	if event.Number != 0 {
		for p := &t.session.progress; p.Answered < event.Number; p.Answered++ {
			t.remove(numbered(tableRequests, p.Answered))
		}
		t.request = load[request](t.change, numbered(tableRequests, event.Number))
	}
	switch e := event.Event.(type) {
	case *message.Rejected:
		t.rejected(e)
	case *message.Accepted:
		t.accepted(e.Participant, &order{
			ID: e.ID, Number: e.Order, Terms: termsOf(&e.Book), Side: e.Side, Level: e.Level(), Quantity: e.Quantity,
			Conditions: conditions(e.Kind, e.AllOrNothing, e.Show, e.MinPart),
		})
	case *message.Amended:
		t.amended(e)
	case *message.Cancelled:
		t.ended(e.Participant, e.ID, e.Reason)
	case *message.AllCancelled:
		if t.answers(msgOrderMassCancelRequest) {
			t.send(newBody(msgOrderMassCancelReport, fields{
				tagClOrdID: t.request.Name, tagOrderID: t.eventID(), tagMassCancelRequestType: "7", tagMassCancelResponse: "7",
				tagTotalAffectedOrders: decimal(e.Orders),
			}))
		}
	default:
		t.reportTrade()
		t.reportNegotiation()
	}
}

func (t *turn) answers(kind msgType) bool { return t.request != nil && t.request.Type == kind }

func (t *turn) rejected(e *message.Rejected) {
	if t.request == nil {
		return
	}
	why := refusal{e.Reason, string(e.Message)}
	if e.Reason == message.ReasonUnknownOrder && t.request.Original != "" {
		why = refusal{message.ReasonTooLate, "the order has ended"} // while the request was on its way
	}
	t.refuse(t.request, why)
}

// accepted reports the session's own order, or on a drop copy any of the firm's.
func (t *turn) accepted(firm message.Participant, o *order) {
	entered := t.order(o.ID)
	switch {
	case firm != t.session.firm:
		return
	case t.request != nil && entered != nil && (t.request.ID == o.ID || t.request.Twin == o.ID):
		o.Name, o.EnteredAs, o.Twin = entered.Name, entered.EnteredAs, entered.Twin
		o.Conditions.with(entered.Conditions)
	case !t.session.isDropCopy():
		return
	}
	o.Status = statusNew
	t.keep(o)
	t.send(t.execution(o, execNew, nil))
}

// rename gives an order the ClOrdID of the request that changed it.
func (t *turn) rename(o *order) fields {
	previous := o.Name
	o.Name = t.request.Name
	return fields{tagOrigClOrdID: previous}
}

func (t *turn) amended(e *message.Amended) {
	o := t.liveOrder(e.Participant, e.ID)
	if o == nil {
		return
	}
	kind, more := execRestated, fields{}
	if t.answers(msgOrderCancelReplaceRequest) && t.request.ID == o.ID {
		kind, more = execReplaced, t.rename(o)
	}
	o.Level, o.Quantity = e.Level(), o.Filled+e.Quantity
	t.keep(o)
	t.send(t.execution(o, kind, more))
}

func (t *turn) ended(firm message.Participant, id message.ID, reason message.Ending) {
	o := t.liveOrder(firm, id)
	if o == nil {
		return
	}
	more := fields{tagText: reason.String()}
	if t.answers(msgOrderCancelRequest) && t.request.ID == id && reason == message.EndRequested {
		more.with(t.rename(o))
	}
	o.Status = statusCancelled
	if reason == message.EndOfDay || reason == message.EndExpired {
		o.Status = statusExpired
	}
	t.keep(o)
	t.send(t.execution(o, execType(o.Status), more)) // the two share their values here
}
