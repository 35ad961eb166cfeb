package fix

import (
	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
)

// report turns an event into messages.
func (t *turn) report(event client.Event) {
	t.progress.Today = event.Time.Date()
	if event.Number != 0 {
		if t.request = t.answered(event.Number); t.request == nil {
			t.request = t.adopt(event.Event)
		}
	}
	switch e := event.Event.(type) {
	case *message.Rejected:
		t.rejected(e)
	case *message.Accepted:
		t.accepted(e.Participant, e.Author, t.orderOf(e))
	case *message.Amended:
		t.amended(e)
	case *message.Cancelled:
		t.ended(e.Participant, e.ID, e.Reason, e.Author)
	case *message.AllCancelled:
		t.allCancelled(e)
	default:
		t.reportTrade(e)
		t.reportChange(e)
		t.reportNegotiation(e)
		t.reportStatus(e)
	}
}

// adopt makes up the request behind an event, where a crash has lost the record of it.
func (t *turn) adopt(event message.Event) (r *request) {
	switch e := event.(type) {
	case *message.Accepted:
		r = &request{Type: msgNewOrderSingle, Name: string(e.ClientOrderID), ID: e.ID}
		if r.Name != "" && t.live[e.ID] == nil {
			t.noteID(e.ID)
			t.keep(&order{ID: e.ID, Name: r.Name, Status: statusPending})
		}
	case *message.Amended:
		r = &request{Type: msgOrderCancelReplaceRequest, Name: string(e.ClientOrderID), ID: e.ID}
	case *message.Cancelled:
		r = &request{Type: msgOrderCancelRequest, Name: string(e.ClientOrderID), ID: e.ID}
	}
	if r == nil || r.Name == "" {
		return nil
	}
	t.giveName(r.Name, r.ID)
	return r
}

func (t *turn) answers(kind msgType) bool { return t.request != nil && t.request.Type == kind }

func (t *turn) rejected(e *message.Rejected) {
	if t.request == nil {
		return
	}
	why := refusal{e.Reason, string(e.Message)}
	if e.Reason == message.ReasonUnknownOrder && t.request.changesOrder() {
		why = orderHasEnded // while the request was on its way
	}
	t.refuse(t.request, why)
}

func (t *turn) orderOf(e *message.Accepted) order {
	return order{
		ID: e.ID, Number: e.Order, Terms: t.books.termsOf(&e.Book), Side: e.Side, Level: e.Level(), Quantity: e.Quantity,
		Conditions: conditions(e.Kind, e.AllOrNothing, e.Show, e.MinPart),
	}
}

// accepted reports the session's own order, or on a drop copy any of the firm's.
func (t *turn) accepted(firm message.Participant, author message.Author, told order) {
	o := t.live[told.ID]
	switch {
	case firm != t.firm, o != nil && o.AsOf >= t.stamp.Seq:
		return
	case t.request != nil && o != nil && (t.request.ID == o.ID || t.request.Twin == o.ID):
		told.Name, told.EnteredAs, told.Twin, told.Echo = o.Name, o.EnteredAs, o.Twin, o.Echo
		if o.Conditions != nil {
			told.Conditions = o.Conditions
		}
	case t.isDropCopy():
		o, told.Name, told.Author = new(order), string(author.ClientOrderID), author
		t.giveName(told.Name, told.ID)
	default:
		return
	}
	*o = told
	o.Status = statusNew
	t.keep(o)
	t.tellOf(o, execNew, nil)
}

// renamed returns the OrigClOrdID of an order that a request has changed, or nil if the change was not asked for.
func (t *turn) renamed(o *order, kind msgType, author message.Author) fields {
	switch {
	case t.answers(kind) && t.request.ID == o.ID:
		return o.rename(t.request.Name)
	case !t.isDropCopy():
		return nil
	case author.Trader != "":
		o.Author = author
	}
	if author.ClientOrderID == "" {
		return nil
	}
	t.giveName(string(author.ClientOrderID), o.ID)
	return o.rename(string(author.ClientOrderID))
}

func (t *turn) amended(e *message.Amended) {
	o := t.liveOrder(e.Participant, e.ID)
	if o == nil {
		return
	}
	kind, more := execReplaced, t.renamed(o, msgOrderCancelReplaceRequest, e.Author)
	if more == nil {
		kind, more = execRestated, fields{tag.ExecRestatementReason: otherReason}
	} else if t.request != nil {
		o.addEchoes(t.request.Echo)
	}
	o.Level, o.Quantity = e.Level(), o.Filled+e.Quantity
	t.keep(o)
	t.tellOf(o, kind, more)
}

func (t *turn) ended(firm message.Participant, id message.ID, reason message.Ending, author message.Author) {
	o := t.liveOrder(firm, id)
	if o == nil {
		return
	}
	more := fields{tag.Text: reason.String()}
	if reason == message.EndRequested || author.ClientOrderID != "" {
		more.With(t.renamed(o, msgOrderCancelRequest, author))
	}
	o.Status = statusCancelled
	if reason == message.EndOfDay || reason == message.EndExpired {
		o.Status = statusExpired
	}
	t.keep(o)
	t.tellOf(o, execType(o.Status), more) // the two share their values here
}

func (t *turn) allCancelled(e *message.AllCancelled) {
	if !t.answers(msgOrderMassCancelRequest) {
		return
	}
	f := fields{tag.ClOrdID: t.request.Name, tag.OrderID: t.eventID(), tag.MassCancelRequestType: cancelsAll, tag.TotalAffectedOrders: decimal(e.Orders)}.With(t.request.Echo)
	f[tag.MassCancelResponse] = f[tag.MassCancelRequestType]
	t.send(newBody(msgOrderMassCancelReport, f))
}
