package report

import (
	"cmp"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// records lists each event in the life of each order, quote and binding offer, with
// the fields of MiFID II's RTS 24. docs/regulatory-reports.md has their numbers.
//
// It follows every order, in the scope or not, since a match is read from both sides.
type records struct {
	known     *directory
	scope     Scope
	stamp     message.Stamp
	live      map[orderName][]*record // a package has one for each leg, and a broker's offer one for each firm
	names     map[message.OrderNumber]orderName
	enquiries map[enquiry]message.Leg // that firms may answer
	brokered  *message.OfferMade      // the last broker's offer, whose firms the next events name
	agreed    []*record               // the legs of the offer just accepted, whose matches follow
	taken     message.Seq             // the last take, after which the venue shrinks linked quotes
	lastBook  message.Book            // and its code, which the next event often shares
	bookCode  string
	out       *Table
}

// enquiry is a request for quote that a firm has been sent.
type enquiry struct {
	firm message.Participant
	rfq  message.RFQNumber
}

// record is an order as it stands. Its Quoted, Quantity and Author are the latest.
type record struct {
	message.Accepted
	received, priority, expires unit.Time
	open, shown                 unit.Nominal
	refreshed                   message.Seq // when it last showed afresh
	inPackage                   bool
	broker                      message.Participant // who entered it for the firm, and whose ID it has
	byBroker                    bool                // its Author is the broker's
}

// Orders returns the RTS 24 fields that the venue holds, for the order events of the period.
func Orders(scope Scope) *Report {
	r := &records{known: newDirectory(), scope: scope, live: map[orderName][]*record{}, names: map[message.OrderNumber]orderName{}, out: newTable(recordColumns)}
	r.enquiries = map[enquiry]message.Leg{}
	r.out.lookUp("lei", "participant", r.known.lei)
	r.out.lookUp("non_executing_broker_lei", "non_executing_broker", r.known.lei)
	r.out.lookUp("mic", "market", r.known.mic)
	r.out.lookUp("basket_isin", "basket", r.known.isin)
	return &Report{r.known, scope, r}
}

func (r *records) observe(stamp message.Stamp, event message.Event) {
	r.stamp = stamp
	switch e := event.(type) {
	case *message.Accepted:
		r.enter(&record{Accepted: *e})
	case *message.OfferMade:
		if e.Via == message.ViaBroker {
			r.brokered = e
			return
		}
		for _, leg := range append([]message.Leg{e.Leg}, e.Package...) {
			r.enter(offered(e, e.Participant, leg))
		}
	case *message.OfferReceived:
		if e.Broker != "" {
			o := offered(r.brokered, e.Participant, e.Leg)
			o.broker, o.byBroker = e.Broker, true
			r.enter(o)
		}
	case *message.OfferTaken:
		for _, o := range r.live[r.names[e.Order]] {
			if o.Participant == e.Participant {
				r.noteAcceptance(o)
				r.write(o, "CHME", cell{"reason", text(message.EndAccepted)})
			}
		}
	case *message.Amended:
		r.amend(r.live[orderName{e.Participant, e.ID}][0], e)
	case *message.Cancelled:
		r.end(orderName{e.Participant, e.ID}, e.Reason, e.Author)
	case *message.OfferEnded:
		if name := (orderName{e.Participant, e.ID}); len(r.live[name]) != 0 && r.live[name][0].Order == e.Order {
			r.end(name, e.Reason, r.withdrawer(e.Reason))
		}
	case *message.Match:
		r.match(e)
	case *message.RFQReceived:
		r.enquiries[enquiry{e.Participant, e.RFQ}] = e.Leg
	case *message.RFQEnded:
		delete(r.enquiries, enquiry{e.Participant, e.RFQ})
	case *message.Rejected:
		r.refuse(e)
	}
}

// offered is a firm's part in one leg of an offer.
func offered(e *message.OfferMade, firm message.Participant, leg message.Leg) *record {
	return &record{expires: e.Expires, inPackage: len(e.Package) != 0 || e.Via == message.ViaBroker, Accepted: message.Accepted{
		Participant: firm, ID: e.ID, Order: e.Order, Book: leg.Book, Side: leg.Side, Quoted: leg.Quoted,
		Quantity: leg.Quantity, AllOrNothing: true, Author: e.Author, Via: e.Via,
	}}
}

func (r *records) enter(o *record) {
	name := orderName{cmp.Or(o.broker, o.Participant), o.ID}
	r.live[name], r.names[o.Order] = append(r.live[name], o), name
	o.received, o.open = r.stamp.Time, o.Quantity
	o.queue(r.stamp)
	r.write(o, "NEWO")
}

func (o *record) queue(stamp message.Stamp) {
	o.priority = stamp.Time
	o.refresh(stamp.Seq)
}

func (o *record) refresh(seq message.Seq) {
	if o.shown, o.refreshed = o.open, seq; o.Show != 0 {
		o.shown = min(o.Show, o.open)
	}
}

func (r *records) amend(o *record, e *message.Amended) {
	keepsPlace := e.Quoted == o.Quoted && e.Quantity <= o.open
	o.Quoted, o.Quantity, o.open, o.shown = e.Quoted, o.Quantity-o.open+e.Quantity, e.Quantity, min(o.shown, e.Quantity)
	if !keepsPlace {
		o.queue(r.stamp)
	}
	if r.taken == r.stamp.Seq {
		r.write(o, "REMA", cell{"reason", text(message.EndLinked)})
		return
	}
	o.Author = e.Author
	r.write(o, "REME")
}

func (r *records) end(name orderName, reason message.Ending, by message.Author) {
	legs := r.forget(name)
	if reason == message.EndAccepted {
		r.agreed = legs
		return
	}
	for _, o := range legs {
		if by != (message.Author{}) {
			o.Author, o.byBroker = by, o.broker != ""
		}
		left := o.open
		o.open, o.shown = 0, 0
		r.write(o, endingCode(reason), cell{"reason", unlessZero(reason)}, cell{"cancelled_quantity", text(left)})
	}
}

func (r *records) forget(name orderName) (legs []*record) {
	if legs = r.live[name]; len(legs) != 0 {
		delete(r.names, legs[0].Order)
		delete(r.live, name)
	}
	return legs
}

// withdrawer returns the labels of the command that withdrew an offer, if one did.
func (r *records) withdrawer(reason message.Ending) message.Author {
	if reason == message.EndRequested {
		switch c := r.known.applied.Command().(type) {
		case *message.Cancel:
			return r.known.authorOf(c.Author)
		case *message.CancelAll:
			return r.known.authorOf(c.Author)
		}
	}
	return message.Author{}
}

func endingCode(reason message.Ending) string {
	switch reason {
	case message.EndRequested:
		return "CAME"
	case message.EndUnfilled, message.EndOfDay, message.EndExpired:
		return "EXPI"
	default:
		return "CAMO"
	}
}

func (r *records) match(e *message.Match) {
	if e.Via == message.ViaBroker {
		for _, o := range r.agreed {
			r.noteAcceptance(o)
			r.fill(o, e)
		}
		r.agreed = nil
		return
	}
	if e.Via == message.ViaQuote || e.Via == message.ViaOfferToAll {
		r.taken = r.stamp.Seq
	}
	var take *record
	for _, s := range sidesOf(e) {
		if s.takes(e) {
			take = r.enterTake(s, e)
		}
	}
	for _, s := range sidesOf(e) {
		switch name := (orderName{s.firm, s.order}); {
		case s.takes(e):
		case len(r.agreed) != 0:
			r.fill(r.agreed[0], e)
			r.agreed = r.agreed[1:]
		case len(r.live[name]) != 0:
			if r.fill(r.live[name][0], e); r.live[name][0].open == 0 {
				r.forget(name)
			}
		}
	}
	if take != nil {
		r.fill(take, e)
	}
}

// firstCode is above any number that the venue gives an order, and exact in JSON.
const firstCode = 1_000_000_000_000_000

// codeOfCommand numbers an order that the venue does not: a take, an acceptance, or one that it refuses.
func (r *records) codeOfCommand() message.OrderNumber {
	return firstCode + message.OrderNumber(r.stamp.Seq)
}

func (r *records) enterTake(s side, e *message.Match) *record {
	o := &record{received: r.stamp.Time, open: e.Quantity, inPackage: e.Package != 0, Accepted: message.Accepted{
		Participant: s.firm, Order: r.codeOfCommand(), Book: e.Book, Side: s.side, Kind: message.FillOrKill, Quoted: e.Quoted, Quantity: e.Quantity, Via: e.Via,
	}}
	r.noteAcceptance(o)
	r.write(o, "NEWO")
	return o
}

// noteAcceptance gives an order the labels of the command in hand, if with that its firm takes or accepts.
func (r *records) noteAcceptance(o *record) {
	switch c := r.known.applied.Command().(type) {
	case *message.Take:
		if c.Participant == o.Participant {
			o.Author = r.known.authorOf(c.Author)
		}
	case *message.AcceptOffer:
		if c.Participant == o.Participant {
			o.Author, o.byBroker = r.known.authorOf(c.Author), false
		}
	}
}

func (r *records) fill(o *record, e *message.Match) {
	// An order shows afresh only once the walk is over, whatever else the walk takes of it.
	if o.open, o.shown = o.open-e.Quantity, o.shown-e.Quantity; o.shown <= 0 || o.refreshed == r.stamp.Seq {
		o.refresh(r.stamp.Seq)
	}
	event, level, role := "PARF", text(e.Level()), ""
	if o.open == 0 {
		event = "FILL"
	}
	if e.SpreadLevel.Set {
		level = text(e.SpreadLevel.Value)
	}
	if e.Aggressor == o.Side {
		role = "AGRE"
	} else if e.Aggressor != 0 {
		role = "PASV"
	}
	r.write(o, event, cell{"transaction_price", level}, cell{"traded_quantity", text(e.Quantity)}, cell{"trade", text(e.Trade)}, cell{"passive_or_aggressive", role})
}

type cell struct{ column, text string }

func (r *records) write(o *record, event string, more ...cell) {
	isFor := r.scope.covers(o.Participant) || o.broker != "" && r.scope.covers(o.broker)
	if !isFor || !r.scope.coversMarket(o.Market) || !r.scope.Period.has(r.known.today(o.Market)) {
		return
	}
	r.setEvent(event)
	r.setOrder(o)
	for _, c := range more {
		r.out.set(c.column, c.text)
	}
	r.out.finish(asWritten)
}

func (r *records) table() (*Table, error) { return r.out, nil }
