package fix

import (
	"cmp"

	"github.com/quickfixgo/quickfix"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Values of TimeInForce and ExecInst.
const (
	forDay        = "0"
	instStore     = "6"
	instAllOrNone = "G"
)

var (
	kindOf      = map[string]message.Kind{forDay: message.FillAndStore, "3": message.FillAndKill, "4": message.FillOrKill}
	timeInForce = map[message.Kind]string{message.Store: forDay, message.FillAndStore: forDay, message.FillAndKill: "3", message.FillOrKill: "4"}
)

func (t *turn) newOrder(f *form) message.Command {
	c := &message.Order{
		Participant: t.session.firm, ID: t.newID(), Book: f.book(f.Fields), Side: sideOf(f.Fields[tagSide]),
		Kind: kindOf[cmp.Or(f.Fields[tagTimeInForce], forDay)], Quantity: f.nominal(tagOrderQty), Show: f.optionalNominal(tagMaxFloor),
		MinPart: f.nominal(tagMinQty), AllOrNothing: f.Fields[tagExecInst] == instAllOrNone, Author: f.author(),
	}
	c.Quoted = f.quoted(tagPrice, &c.Book)
	if f.has(tagExecInst) {
		if c.Kind != message.FillAndStore {
			f.refuse(message.ReasonInvalid, "an order with ExecInst (18) only rests, so its TimeInForce (59) is 0")
		}
		c.Kind = message.Store
	}
	t.enter(f, &order{
		ID: c.ID, Terms: termsOf(&c.Book), Side: c.Side, Level: c.Level(), Quantity: c.Quantity,
		Conditions: conditions(c.Kind, c.AllOrNothing, c.Show.Value, c.MinPart),
	})
	return c
}

func conditions(kind message.Kind, allOrNothing bool, show, minPart unit.Nominal) fields {
	f := fields{tagTimeInForce: timeInForce[kind], tagMaxFloor: nominalText(show), tagMinQty: nominalText(minPart)}
	if allOrNothing {
		f[tagExecInst] = instAllOrNone
	} else if kind == message.Store {
		f[tagExecInst] = instStore
	}
	return f
}

// enter records an order before the venue has it, so that a cancel can follow at once.
func (t *turn) enter(f *form, o *order) {
	if !t.claimName(f, o.ID) {
		return
	}
	t.request.ID = o.ID
	o.Name, o.EnteredAs, o.Status = t.request.Name, f.Fields[tagSymbol], statusPending
	t.keep(o)
}

func (t *turn) claimName(f *form, id message.ID) bool {
	name := tableNames.named(t.request.Name)
	if load[message.ID](t.change, name) != nil {
		f.refuse(message.ReasonDuplicateID, "%q has been used on this session", t.request.Name)
	}
	if f.fault == nil {
		save(t.change, name, id)
	}
	return f.fault == nil
}

// dropEntry ends the order of a refused request.
func (t *turn) dropEntry(r *request) {
	for _, id := range []message.ID{r.ID, r.Twin} {
		if o := t.order(id); o != nil && o.Status == statusPending {
			o.Status = statusRejected
			t.keep(o)
		}
	}
}

func (t *turn) orderNamed(name string) *order {
	return t.order(loadOr[message.ID](t.change, tableNames.named(name), 0))
}

func (t *turn) named(f *form, name string) *order {
	o := t.orderNamed(name)
	if o != nil && o.Twin != 0 {
		if f.require(tagSide); f.has(tagSide) && sideOf(f.Fields[tagSide]) != o.Side {
			o = t.order(o.Twin)
		}
	}
	if o == nil {
		f.refuse(message.ReasonUnknownOrder, "this session has no order %.64q", name)
	}
	return o
}

// original finds the order to amend or cancel. What the request repeats of it must be so.
func (t *turn) original(f *form) *order {
	o := t.named(f, t.request.Original)
	if o == nil {
		return nil
	}
	t.request.ID = o.ID
	if !o.isLive() {
		f.refuse(message.ReasonTooLate, "the order has ended")
	}
	same := func(tag quickfix.Tag, given, is string) {
		if f.has(tag) && given != is {
			f.refuse(message.ReasonInvalid, "%s is not the order's, and cannot be changed", nameOf(tag))
		}
	}
	same(tagSide, f.Fields[tagSide], sideText[o.Side])
	same(tagPriceType, f.Fields[tagPriceType], o.Terms.Fields[tagPriceType])
	if f.Fields[tagSymbol] != o.EnteredAs {
		same(tagSymbol, f.Fields[tagSymbol], o.Terms.Fields[tagSymbol])
	}
	if o.Status != statusPending {
		same(tagOrderID, f.Fields[tagOrderID], o.orderID())
	}
	same(tagTimeInForce, f.Fields[tagTimeInForce], o.Conditions[tagTimeInForce])
	same(tagExecInst, f.Fields[tagExecInst], o.Conditions[tagExecInst])
	same(tagMaxFloor, nominalText(f.nominal(tagMaxFloor)), o.Conditions[tagMaxFloor])
	same(tagMinQty, nominalText(f.nominal(tagMinQty)), o.Conditions[tagMinQty])
	t.claimName(f, o.ID)
	return o
}

func (t *turn) amend(f *form) message.Command {
	o := t.original(f)
	if o == nil {
		return nil
	}
	c := &message.Amend{Participant: t.session.firm, ID: o.ID, Quantity: f.optionalNominal(tagOrderQty), Author: f.author()}
	if c.Quantity.Set {
		c.Quantity.Value += o.Busted // the venue still counts it as filled
	}
	if f.has(tagPrice) {
		c.Quoted = o.Terms.quoted(read(f, f.Fields, tagPrice, unit.ParseLevel))
	}
	return c
}

func (t *turn) cancel(f *form) message.Command {
	o := t.original(f)
	if o == nil {
		return nil
	}
	return &message.Cancel{Participant: t.session.firm, ID: o.ID, Author: f.author()}
}

func (t *turn) cancelAll(f *form) message.Command {
	return &message.CancelAll{Participant: t.session.firm, Author: f.author()}
}

func (t *turn) status(f *form) message.Command {
	t.request.Echo[tagOrdStatusReqID] = f.Fields[tagOrdStatusReqID]
	if o := t.named(f, t.request.Name); o != nil {
		t.send(t.execution(o, execStatus, fields{tagOrdStatusReqID: f.Fields[tagOrdStatusReqID]}))
	}
	return nil
}

func (t *turn) massStatus(*form) message.Command {
	var live []*order
	each(t.change, tableOrders, tableOrders.key(), func(_ key, o *order) {
		if o.isLive() {
			live = append(live, o)
		}
	})
	total := decimal(len(live))
	if len(live) == 0 { // FIX 4.4 has no other way to say so
		live = []*order{{Terms: terms{Fields: fields{tagSymbol: "[N/A]"}}, Side: message.Bid, Status: statusRejected}}
	}
	for _, o := range live {
		t.send(t.execution(o, execStatus, fields{tagMassStatusReqID: t.request.Name, tagTotNumReports: total}))
	}
	return nil
}

// forgetFinishedOrders frees their ClOrdIDs for use again.
func (t *turn) forgetFinishedOrders() {
	each(t.change, tableOrders, tableOrders.key(), func(k key, o *order) {
		if twin := t.order(o.Twin); !o.isLive() && (twin == nil || !twin.isLive()) {
			t.remove(k)
		}
	})
	each(t.change, tableNames, tableNames.key(), func(k key, id *message.ID) {
		if t.order(*id) == nil {
			t.remove(k)
		}
	})
}
