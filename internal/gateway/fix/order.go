package fix

import (
	"cmp"
	"math/big"
	"strings"

	exact "github.com/shopspring/decimal"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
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

	// These are reported, and never stored.
	statusPendingCancel  ordStatus = "6"
	statusPendingReplace ordStatus = "E"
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

// order is an order, a quote, an offer or a take as FIX reports it. Its maps may be shared, so are replaced and never changed.
type order struct {
	ID         message.ID
	Twin       message.ID // the other side of a two-sided quote
	Number     message.OrderNumber
	Took       message.TradeNumber // for a take, which has no number at the venue
	Name       string              // its latest ClOrdID
	EnteredAs  string              // the symbol that the peer gave
	Terms      terms
	Conditions fields
	Echo       fields         // the peer's own, repeated in each report
	Author     message.Author // on a drop copy
	Side       message.Side
	Status     ordStatus
	Level      unit.Level
	Quantity   unit.Nominal
	Filled     unit.Nominal
	Busted     unit.Nominal // in neither Quantity nor Filled
	Value      big.Int      // the sum over its fills of level times quantity
	AsOf       message.Seq  // if it was rebuilt: the last command that it takes in
	EndedAt    instant
	EndedIn    era
}

func (o *order) code(c *codec) {
	codeNumber(c, &o.ID)
	codeNumber(c, &o.Twin)
	codeNumber(c, &o.Number)
	codeNumber(c, &o.Took)
	codeText(c, &o.Name)
	codeText(c, &o.EnteredAs)
	o.Terms.code(c)
	c.fields(&o.Conditions)
	c.fields(&o.Echo)
	codeText(c, &o.Author.Trader)
	codeText(c, &o.Author.Algorithm)
	codeNumber(c, &o.Side)
	codeText(c, &o.Status)
	codeNumber(c, &o.Level)
	codeNumber(c, &o.Quantity)
	codeNumber(c, &o.Filled)
	codeNumber(c, &o.Busted)
	c.big(&o.Value)
	codeNumber(c, &o.AsOf)
	codeNumber(c, &o.EndedAt)
	codeNumber(c, &o.EndedIn)
}

func (o *order) isLive() bool {
	return o.Status == statusPending || o.Status == statusNew || o.Status == statusPartial
}

func (o *order) orderID() string {
	switch {
	case o.Number != 0:
		return decimal(o.Number)
	case o.Took != 0:
		return "T" + decimal(o.Took)
	}
	return noOrder
}

func (o *order) isIn(scope *message.Scope) bool {
	b, _ := parseSymbol(o.Terms.Fields[tag.Symbol])
	return scope.Covers(&b, o.Side)
}

// mayBeIn is isIn for an order whose dates, or whose whole book, the venue may have yet to give.
func (o *order) mayBeIn(scope message.Scope) bool {
	if o.Terms.Fields[tag.StartDate] == "" && o.Terms.ByRate {
		scope.Start, scope.End = 0, 0
	}
	return o.Terms.Fields[tag.Symbol] == noSymbol || o.isIn(&scope)
}

// answersTo reports whether a request's symbol may be the order's. If the one that it was entered with is lost, that
// may have had a tenor, or a market that shares the book, or been the peer's own name. So only what is plain must agree.
func (o *order) answersTo(symbol string) bool {
	switch {
	case symbol == "" || symbol == noSymbol || symbol == o.EnteredAs || o.Terms.isNamedBy(symbol):
		return true
	case o.EnteredAs != "":
		return false
	case !strings.Contains(symbol, "/"):
		return !message.ISIN(symbol).Valid() && !strings.HasPrefix(symbol, basketPrefix)
	}
	b, err := parseSymbol(symbol)
	if b.Basket != "" {
		b.Market = ""
	}
	return err == nil && o.isIn(&message.Scope{Market: b.Market, ISIN: b.ISIN, Basket: b.Basket, Start: b.Start, End: b.End})
}

// rename gives an order the ClOrdID of the request that changed it.
func (o *order) rename(name string) fields {
	previous := o.Name
	o.Name = name
	return fields{tag.OrigClOrdID: previous}
}

func (o *order) addEchoes(more fields) {
	if len(more) != 0 {
		o.Echo = fields{}.With(o.Echo).With(more)
	}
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

// order returns nil for one that is unknown, or has been forgotten.
func (t *turn) order(id message.ID) *order {
	if o := t.live[id]; o != nil || id == 0 {
		return o
	}
	return load[order](&t.shelf, numbered(tableFinished, id))
}

// keep records a change to an order. Live ones stay in memory too.
func (t *turn) keep(o *order) {
	k, wasLive := numbered(tableOrders, o.ID), t.live[o.ID] != nil
	if o.isLive() {
		if t.index(o); wasLive {
			t.save(k, o)
		} else {
			t.create(k, o)
		}
		return
	}
	if wasLive {
		delete(t.live, o.ID)
		delete(t.idOf, o.Number)
		t.remove(k)
		o.EndedAt, o.EndedIn = instantOf(t.now), t.progress.Era
	}
	t.save(numbered(tableFinished, o.ID), o)
}

func (t *turn) index(o *order) {
	if t.live[o.ID] = o; o.Number != 0 {
		t.idOf[o.Number] = o.ID
	}
}

// loadOrders also moves the finished orders that format 1 kept among the live.
func (t *turn) loadOrders() {
	each(&t.shelf, tableOrders, func(_ key, o *order) {
		if t.index(o); !o.isLive() {
			t.keep(o)
		}
	})
}

// liveOrder returns the order that an event is about, if the session reports it.
func (t *turn) liveOrder(firm message.Participant, id message.ID) *order {
	if o := t.live[id]; o != nil && firm == t.firm && o.Status != statusPending && (t.silent || t.stamp.Seq > o.AsOf) {
		return o
	}
	return nil
}

const usualReportFields = 28

// tellOf sends an execution report. One that is written at once needs no fields of its own.
func (t *turn) tellOf(o *order, kind execType, more fields) {
	if !t.machine.CanSend() {
		t.send(t.execution(o, kind, more))
		return
	}
	clear(t.scratch)
	t.send(t.executionIn(t.scratch, o, kind, more))
}

func (t *turn) execution(o *order, kind execType, more fields) body {
	return t.executionIn(make(fields, usualReportFields), o, kind, more)
}

func (t *turn) executionIn(f fields, o *order, kind execType, more fields) body {
	var leaves unit.Nominal
	if o.isLive() {
		leaves = o.Quantity - o.Filled
	}
	f[tag.OrderID], f[tag.ClOrdID], f[tag.Account], f[tag.Side] = o.orderID(), o.Name, string(t.firm), sideText[o.Side]
	f[tag.ExecType], f[tag.OrdStatus] = string(kind), string(o.Status)
	f[tag.OrderQty], f[tag.Price] = nominalText(o.Quantity), o.Level.String()
	f[tag.LeavesQty], f[tag.CumQty], f[tag.AvgPx] = leaves.String(), o.Filled.String(), o.average().String()
	if t.stamp.Seq != 0 {
		f[tag.ExecID], f[tag.TransactTime] = t.eventID()+"."+sideText[o.Side], timeText(t.stamp.Time)
	} else {
		f[tag.ExecID] = t.ownID()
	}
	report := newBody(msgExecutionReport, f.With(o.Terms.Fields).With(o.Conditions).With(o.Echo).With(more))
	report = withParty(report, roleTrader, o.Author.Trader, "")
	return withParty(report, roleTrader, o.Author.Algorithm, qualifierAlgorithm)
}

// withParty leaves out one that has no name, as a firm has unless the venue has disclosed it.
func withParty[Name ~string](b body, role string, name Name, qualifier string) body {
	if name == "" {
		return b
	}
	party := fields{tag.PartyID: string(name), tag.PartyIDSource: "D", tag.PartyRole: role, tag.PartyRoleQualifier: qualifier}
	return b.Group(tag.NoPartyIDs, append(b.Groups[tag.NoPartyIDs], party)...)
}

// eventID is the same on every session, so a drop copy can be reconciled.
// It has any epoch, since a lost history may have used the stamp.
func (t *turn) eventID() string {
	id := decimal(t.stamp.Seq) + "." + decimal(t.stamp.Index)
	if t.link.epoch != 0 {
		return decimal(t.link.epoch) + "." + id
	}
	return id
}

// Values of TimeInForce and ExecInst.
const (
	forDay        = "0"
	instStore     = "6"
	instAllOrNone = "G"
)

var (
	kindOf      = map[string]message.Kind{forDay: message.FillAndStore, "3": message.FillAndKill, "4": message.FillOrKill}
	timeInForce = map[message.Kind]string{message.Store: forDay, message.FillAndStore: forDay, message.FillAndKill: "3", message.FillOrKill: "4"}
	dayOrder    = fields{tag.TimeInForce: forDay}
)

func conditions(kind message.Kind, allOrNothing bool, show, minPart unit.Nominal) fields {
	if kind == message.FillAndStore && show == 0 && minPart == 0 {
		return dayOrder
	}
	f := fields{tag.TimeInForce: timeInForce[kind], tag.MaxFloor: nominalText(show), tag.MinQty: nominalText(minPart)}
	if allOrNothing {
		f[tag.ExecInst] = instAllOrNone
	} else if kind == message.Store {
		f[tag.ExecInst] = instStore
	}
	return f
}

func kindIn(f *form) message.Kind { return kindOf[cmp.Or(f.Fields[tag.TimeInForce], forDay)] }
