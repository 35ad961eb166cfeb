package report

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// records lists each event in the life of each order, quote and binding offer, with
// the fields of MiFID II's RTS 24. docs/regulatory-reports.md has their numbers.
//
// It follows every order, in the scope or not, since a match is read from both sides.
type records struct {
	known  *directory
	scope  Scope
	stamp  message.Stamp
	live   map[orderName][]*record // a package has one for each leg
	agreed []*record               // the legs of the offer just accepted, whose matches follow
	taken  message.Seq             // the last take, after which the venue shrinks linked quotes
	rows   []row
}

// record is an order as it stands. Its Quoted, Quantity and Author are the latest.
type record struct {
	message.Accepted
	received, priority, expires unit.Time
	open, shown                 unit.Nominal
	refreshed                   message.Seq // when it last showed afresh
	inPackage                   bool
}

// Orders returns the RTS 24 fields that the venue holds, for the order events of the period.
func Orders(scope Scope) *Report {
	r := &records{known: newDirectory(), scope: scope, live: map[orderName][]*record{}}
	return &Report{r.known, scope, r}
}

func (r *records) observe(stamp message.Stamp, event message.Event) {
	r.stamp = stamp
	switch e := event.(type) {
	case *message.Accepted:
		r.enter(&record{Accepted: *e})
	case *message.OfferMade:
		for _, leg := range append([]message.Leg{e.Leg}, e.Package...) {
			r.enter(&record{expires: e.Expires, inPackage: len(e.Package) != 0, Accepted: message.Accepted{
				Participant: e.Participant, ID: e.ID, Order: e.Order, Book: leg.Book, Side: leg.Side, Quoted: leg.Quoted,
				Quantity: leg.Quantity, AllOrNothing: true, Author: e.Author, Via: e.Via,
			}})
		}
	case *message.Amended:
		r.amend(r.live[orderName{e.Participant, e.ID}][0], e)
	case *message.Cancelled:
		r.end(orderName{e.Participant, e.ID}, e.Reason, e.Author)
	case *message.OfferEnded:
		if name := (orderName{e.Participant, e.ID}); len(r.live[name]) != 0 && r.live[name][0].Order == e.Order {
			r.end(name, e.Reason, message.Author{})
		}
	case *message.Match:
		r.match(e)
	case *message.Rejected:
		r.refuse(e)
	}
}

func (r *records) enter(o *record) {
	name := orderName{o.Participant, o.ID}
	r.live[name] = append(r.live[name], o)
	o.received, o.open = r.stamp.Time, o.Quantity
	o.queue(r.stamp)
	r.write(o, "NEWO", nil)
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
		r.write(o, "REMA", row{"reason": text(message.EndLinked)})
		return
	}
	o.Author = e.Author
	r.write(o, "REME", nil)
}

func (r *records) end(name orderName, reason message.Ending, by message.Author) {
	legs := r.live[name]
	delete(r.live, name)
	if reason == message.EndAccepted {
		r.agreed = legs
		return
	}
	for _, o := range legs {
		if by != (message.Author{}) {
			o.Author = by
		}
		left := o.open
		o.open, o.shown = 0, 0
		r.write(o, endingCode(reason), row{"reason": unlessZero(reason), "cancelled_quantity": text(left)})
	}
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
	var offer *record
	if len(r.agreed) != 0 {
		offer, r.agreed = r.agreed[0], r.agreed[1:]
		r.fill(offer, e)
	}
	if e.Via == message.ViaQuote || e.Via == message.ViaOfferToAll {
		r.taken = r.stamp.Seq
	}
	for _, s := range sidesOf(e) {
		switch name := (orderName{s.firm, s.order}); {
		case offer != nil && e.Via != message.ViaBroker && s.side == offer.Side: // filled above
		case len(r.live[name]) != 0:
			if r.fill(r.live[name][0], e); r.live[name][0].open == 0 {
				delete(r.live, name)
			}
		case e.Via != message.ViaOrderBook && e.Via != message.ViaReversal: // it took or accepted, with no order of its own
			r.fill(&record{received: r.stamp.Time, open: e.Quantity, Accepted: message.Accepted{
				Participant: s.firm, Book: e.Book, Side: s.side, Kind: message.FillOrKill, Quoted: e.Quoted, Quantity: e.Quantity, Via: e.Via,
			}}, e)
		}
	}
}

func (r *records) fill(o *record, e *message.Match) {
	// An order shows afresh only once the walk is over, whatever else the walk takes of it.
	if o.open, o.shown = o.open-e.Quantity, o.shown-e.Quantity; o.shown <= 0 || o.refreshed == r.stamp.Seq {
		o.refresh(r.stamp.Seq)
	}
	event, cells := "PARF", row{"transaction_price": text(e.Level()), "traded_quantity": text(e.Quantity), "trade": text(e.Trade)}
	if o.open == 0 {
		event = "FILL"
	}
	if e.SpreadLevel.Set {
		cells["transaction_price"] = text(e.SpreadLevel.Value)
	}
	if e.Aggressor == o.Side {
		cells["passive_or_aggressive"] = "AGRE"
	} else if e.Aggressor != 0 {
		cells["passive_or_aggressive"] = "PASV"
	}
	r.write(o, event, cells)
}

// refuse has little to record: the event does not repeat the command, nor say its market.
func (r *records) refuse(e *message.Rejected) {
	if e.Cause == cause.WrongFirm || e.Cause == cause.WrongRole {
		return // any user can name any firm, so it is not the firm's order
	}
	if _, known := r.known.firms[e.Participant]; known && e.ID != 0 && r.scope.covers(e.Participant) && r.scope.Period.has(r.stamp.Time.Date()) {
		r.rows = append(r.rows, amended(r.eventCells("REMO"), row{"participant": text(e.Participant), "id": text(e.ID), "reason": text(e.Reason)}))
	}
}

func (r *records) write(o *record, event string, more row) {
	if r.scope.covers(o.Participant) && r.scope.coversMarket(o.Market) && r.scope.Period.has(r.known.today(o.Market)) {
		r.rows = append(r.rows, amended(amended(r.orderCells(o), r.eventCells(event)), more))
	}
}

func (r *records) table() (*Table, error) { return &Table{columns: recordColumns, rows: r.rows}, nil }
