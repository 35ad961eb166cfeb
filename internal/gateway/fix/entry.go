package fix

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// orderEchoes is what FIX has an order's reports repeat.
var orderEchoes = []tag.Tag{
	tag.Account, tag.AcctIDSource, tag.AccountType, tag.SecondaryClOrdID, tag.ClOrdLinkID, tag.HandlInst, tag.OrderCapacity, tag.OrderRestrictions,
	tag.CustOrderCapacity, tag.ComplianceID, tag.SolicitedFlag, tag.Product, tag.SecurityType,
}

func (t *turn) newOrder(f *form) message.Command {
	f.require(tag.OrderQty, tag.Price)
	c := &message.Order{
		Participant: t.firm, ID: t.newID(), Book: f.book(f.Fields), Side: sideOf(f.Fields[tag.Side]), Kind: kindIn(f),
		Quantity: f.nominal(tag.OrderQty), Show: f.show(), MinPart: f.nominal(tag.MinQty), AllOrNothing: f.execInst() == instAllOrNone, Author: t.author(f),
	}
	c.Quoted = f.quoted(tag.Price, &c.Book)
	if f.has(tag.ExecInst) {
		if c.Kind != message.FillAndStore {
			f.refuse(message.ReasonInvalid, "an order with ExecInst (18) only rests, so its TimeInForce (59) is 0")
		}
		c.Kind = message.Store
	}
	f.forbid("an order lasts for the day", tag.ExpireTime)
	t.enter(f, &order{
		ID: c.ID, Terms: t.books.termsOf(&c.Book), Side: c.Side, Level: c.Level(), Quantity: c.Quantity,
		Conditions: conditions(c.Kind, c.AllOrNothing, c.Show.Value, c.MinPart),
	})
	return c
}

// enter records an order before the venue has it, so that a cancel can follow at once.
func (t *turn) enter(f *form, o *order) {
	if !t.claimName(f, o.ID) {
		return
	}
	t.request.ID = o.ID
	o.Name, o.Echo, o.Status = t.request.Name, f.Fields.Only(orderEchoes...), statusPending
	if o.EnteredAs = o.Terms.Fields[tag.Symbol]; o.EnteredAs != f.Fields[tag.Symbol] {
		o.EnteredAs = strings.Clone(f.Fields[tag.Symbol])
	}
	t.keep(o)
}

// dropEntry ends the order of a refused request.
func (t *turn) dropEntry(r *request) {
	for _, id := range []message.ID{r.ID, r.Twin} {
		if o := t.live[id]; o != nil && o.Status == statusPending {
			o.Status = statusRejected
			t.keep(o)
		}
	}
}

// original finds the order to amend or cancel. What the request repeats of it must be so.
func (t *turn) original(f *form) *order {
	o := t.named(f, t.request.Original)
	if o == nil {
		return nil
	}
	t.request.ID = o.ID
	if !o.isLive() {
		f.refuse(orderHasEnded.reason, "%s", orderHasEnded.text)
	}
	same := func(at tag.Tag, given, is string) {
		if given != "" && given != is {
			f.refuse(message.ReasonInvalid, "%s is not the order's, and cannot be changed", nameOf(at))
		}
	}
	same(tag.Side, f.Fields[tag.Side], sideText[o.Side])
	if !o.answersTo(f.Fields[tag.Symbol]) {
		same(tag.Symbol, f.Fields[tag.Symbol], noSymbol)
	}
	if o.Status != statusPending {
		same(tag.OrderID, strings.TrimPrefix(f.Fields[tag.OrderID], noOrder), o.orderID())
	}
	for _, at := range []tag.Tag{tag.StartDate, tag.EndDate} {
		if is := o.Terms.Fields[at]; is != "" || o.Status != statusPending { // a tenor has no dates until the venue gives them
			same(at, f.Fields[at], is)
		}
	}
	if f.Type == msgOrderCancelReplaceRequest {
		b, _ := f.books.parse(o.Terms.Fields[tag.Symbol])
		if b.Basket == "" { // whose book several markets may share
			f.checkMarket(f.Fields, b.Market)
		}
		f.checkPriceType(o.Terms.ByRate)
		f.checkISIN(f.Fields, message.ISIN(o.Terms.Fields[tag.SecurityID]))
		f.checkTerms(f.Fields, &b)
		f.forbid("an order lasts for the day", tag.ExpireTime)
		same(tag.TimeInForce, f.Fields[tag.TimeInForce], o.Conditions[tag.TimeInForce])
		same(tag.ExecInst, f.execInst(), o.Conditions[tag.ExecInst])
		sameSize := func(at tag.Tag, given message.Optional[unit.Nominal]) {
			if given.Set {
				same(at, given.Value.String(), cmp.Or(o.Conditions[at], "0"))
			}
		}
		sameSize(tag.MaxFloor, f.show())
		sameSize(tag.MinQty, f.optionalNominal(tag.MinQty))
	}
	t.claimName(f, o.ID)
	return o
}

func (t *turn) amend(f *form) message.Command {
	o := t.original(f)
	if o == nil {
		return nil
	}
	c := &message.Amend{Participant: t.firm, ID: o.ID, Quantity: f.optionalNominal(tag.OrderQty), Author: t.author(f)}
	if c.Quantity.Set {
		c.Quantity.Value += o.Busted // the venue still counts it as filled
	}
	if f.has(tag.Price) {
		c.Quoted = o.Terms.quoted(read(f, f.Fields, tag.Price, unit.ParseLevel))
	}
	return c
}

func (t *turn) cancel(f *form) message.Command {
	o := t.original(f)
	if o == nil {
		return nil
	}
	return &message.Cancel{Participant: t.firm, ID: o.ID, Author: t.author(f)}
}

// Values of MassCancelRequestType and MassStatusReqType.
const (
	byInstrument = "1"
	cancelsAll   = "7"
)

var massCancelEchoes = []tag.Tag{tag.MassCancelRequestType, tag.SecondaryClOrdID, tag.Symbol, tag.Side, tag.TradingSessionID, tag.MarketSegmentID}

// massScope reads what a mass request is about. Fields that narrow it do so whatever its type.
func massScope(f *form, kind tag.Tag) message.Scope {
	scope := f.scope()
	switch by := f.Fields[kind]; {
	case by == byInstrument && scope.ISIN == "" && scope.Basket == "":
		f.refuse(message.ReasonUnknownSecurity, "name the instrument, in Symbol (55) or SecurityID (48)")
	case by != byInstrument && by != cancelsAll && scope.Market == "":
		f.refuse(message.ReasonUnknownMarket, "name the market, in TradingSessionID (336) or MarketSegmentID (1300)")
	}
	return scope
}

func (t *turn) cancelAll(f *form) message.Command {
	return &message.CancelAll{Participant: t.firm, Scope: massScope(f, tag.MassCancelRequestType), Author: f.author()}
}

func (t *turn) status(f *form) message.Command {
	if o := t.named(f, t.request.Name); o != nil {
		t.tellOf(o, execStatus, fields{tag.OrdStatusReqID: f.Fields[tag.OrdStatusReqID]})
	}
	return nil
}

func (t *turn) massStatus(f *form) message.Command {
	scope := massScope(f, tag.MassStatusReqType)
	if f.fault != nil {
		return nil
	}
	live := slices.SortedFunc(maps.Values(t.live), func(a, b *order) int { return cmp.Compare(a.ID, b.ID) })
	if scope != (message.Scope{}) {
		live = slices.DeleteFunc(live, func(o *order) bool { return !o.isIn(&scope) })
	}
	total := decimal(len(live))
	if len(live) == 0 { // FIX 4.4 has no other way to say so
		live = []*order{{Terms: unknownTerms, Side: message.Bid, Status: statusRejected}}
	}
	for _, o := range live {
		t.tellOf(o, execStatus, fields{tag.MassStatusReqID: t.request.Name, tag.TotNumReports: total})
	}
	return nil
}
