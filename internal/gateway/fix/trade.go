package fix

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Values of TradeReportTransType and MatchStatus.
const (
	captureNew     = "0"
	captureCancel  = "1"
	captureReplace = "2"

	confirmed   = "0"
	unconfirmed = "1"
)

// trade is one of the firm's trades.
type trade struct {
	Level    unit.Level // as it was matched
	Quantity unit.Nominal
	Basket   message.Basket
	Times    fields
	Ends     unit.Date // once it is known
	Parts    []part    // two if the firm traded with itself
	Captures []body    // every report of it so far
	Proposal *body     // the report of one that waits for an answer
}

// part is the firm's side of a trade.
type part struct {
	Side   message.Side
	ID     message.ID
	Number message.OrderNumber
	Name   string
	// Fill is the execution report, if the session has the order. It waits for the
	// cash, which the same command always gives in a confirmation of either kind.
	Fill *body
}

func (r *trade) code(c *codec) {
	codeNumber(c, &r.Level)
	codeNumber(c, &r.Quantity)
	codeText(c, &r.Basket)
	c.fields(&r.Times)
	codeNumber(c, &r.Ends)
	codeList(c, &r.Parts, func(p *part) {
		codeNumber(c, &p.Side)
		codeNumber(c, &p.ID)
		codeNumber(c, &p.Number)
		codeText(c, &p.Name)
		c.optionalBody(&p.Fill)
	})
	codeList(c, &r.Captures, c.body)
	c.optionalBody(&r.Proposal)
}

func (t *turn) trade(number message.TradeNumber) *trade {
	return load[trade](&t.shelf, numbered(tableTrades, number))
}

func (t *turn) keepTrade(number message.TradeNumber, record *trade) {
	t.save(numbered(tableTrades, number), record)
}

// standing returns the reports that no later one has replaced or cancelled. Those of format 1 name no earlier report.
func (r *trade) standing() (live []body) {
	for _, capture := range r.Captures {
		earlier := capture.Fields[tag.TradeReportRefID]
		at := slices.IndexFunc(live, func(b body) bool { return b.Fields[tag.TradeReportID] == earlier })
		switch kind := capture.Fields[tag.TradeReportTransType]; {
		case kind == captureCancel && at < 0:
			live = nil
		case kind == captureCancel:
			live = slices.Delete(live, at, at+1)
		case kind == captureReplace && len(live) > 0:
			if at < 0 {
				at = max(replacedBy(live, capture.Fields[tag.RegulatoryTradeID]), 0)
			}
			live[at] = capture
		default:
			live = append(live, capture)
		}
	}
	return live
}

// replacedBy finds the report that a confirmation replaces, or gives -1 for that of a further security.
func replacedBy(live []body, uti string) int {
	if at := slices.IndexFunc(live, func(b body) bool { return b.Fields[tag.RegulatoryTradeID] == uti }); at >= 0 {
		return at
	}
	return slices.IndexFunc(live, func(b body) bool { return b.Fields[tag.MatchStatus] == unconfirmed })
}

// followUp returns a report that replaces or cancels another, and so far repeats it.
func followUp(earlier body, id, kind string) body {
	earlier.Fields, earlier.Groups = maps.Clone(earlier.Fields), maps.Clone(earlier.Groups)
	earlier.Fields[tag.TradeReportRefID] = earlier.Fields[tag.TradeReportID]
	earlier.Fields.With(fields{tag.TradeReportID: id, tag.TradeReportTransType: kind})
	return earlier
}

func (t *turn) capture(record *trade, report body) {
	t.send(report)
	record.Captures = append(record.Captures, report)
}

// withdrawReports cancels reports. Those after an event's first have a number after its id.
func (t *turn) withdrawReports(record *trade, reports []body, first int, why string) {
	for place, earlier := range reports {
		id := t.eventID()
		if first+place > 0 {
			id += "-" + strconv.Itoa(first+place)
		}
		report := followUp(earlier, id, captureCancel)
		report.Fields[tag.Text] = why
		t.capture(record, report)
	}
}

func (t *turn) reportTrade(event message.Event) {
	switch e := event.(type) {
	case *message.Taken:
		if e.Participant == t.firm {
			t.taker = taker{t.stamp.Seq, e.Author}
		}
	case *message.Match:
		t.matched(e)
	case *message.PrimaryConfirmation:
		t.confirmed(&e.Confirmation, unconfirmed)
	case *message.Confirmation:
		t.confirmed(e, confirmed)
	case *message.Void:
		t.voided(e)
	case *message.Allocated:
		t.allocated(e)
	}
}

// taker is who made the firm's last take, for a drop copy.
type taker struct {
	seq    message.Seq
	author message.Author
}

func (t *turn) matched(e *message.Match) {
	record := &trade{
		Level: e.Level(), Quantity: e.Quantity, Basket: e.Basket,
		Times: fields{tag.UnwindUntil: timeText(e.UnwindUntil), tag.AllocateBy: timeText(e.AllocateBy)},
	}
	if e.Buyer == t.firm {
		record.Parts = append(record.Parts, t.fill(e, message.Bid, e.BidID, e.Seller))
	}
	if e.Seller == t.firm {
		record.Parts = append(record.Parts, t.fill(e, message.Offer, e.OfferID, e.Buyer))
	}
	if len(record.Parts) != 0 {
		t.keepTrade(e.Trade, record)
	}
}

func (t *turn) fill(e *message.Match, side message.Side, id message.ID, contra message.Participant) part {
	o := t.liveOrder(t.firm, id)
	switch {
	case e.Reverses != 0, e.SpreadLevel.Set && e.Package != e.Trade:
		return part{Side: side} // no order was filled, or the spread's first leg has counted
	case id == 0 && !t.silent && (t.answers(msgQuoteResponse) || t.isDropCopy()):
		o = t.takeOf(e, side)
	case o == nil:
		return part{Side: side}
	}
	level := unit.Level(e.SpreadLevel.Or(unit.Rate(e.Level())))
	if o.count(level, e.Quantity); o.ID != 0 {
		t.keep(o)
	}
	report := t.execution(o, execTrade, fields{tag.LastQty: e.Quantity.String(), tag.LastPx: level.String(), tag.TrdMatchID: decimal(e.Trade)})
	if !t.silent && (e.UnwindUntil != 0 || e.AllocateBy != 0) {
		t.save(tableFills.named(report.Fields[tag.ExecID]), new(storedNumber(e.Trade)))
	}
	return part{Side: side, ID: o.ID, Number: o.Number, Name: o.Name, Fill: new(withParty(report, roleContraFirm, contra, ""))}
}

// takeOf returns the order that stands for a take or an acceptance, which has none at the venue.
func (t *turn) takeOf(e *message.Match, side message.Side) *order {
	o := new(order)
	if t.request != nil {
		o = cmp.Or(t.live[t.request.ID], &order{Name: t.request.Name})
	} else if t.taker.seq == t.stamp.Seq {
		o.Name, o.Author = string(t.taker.author.ClientOrderID), t.taker.author
	}
	o.Took, o.Terms, o.Side, o.Level, o.Quantity, o.Status = e.Trade, t.books.termsOf(&e.Book), side, e.Level(), e.Quantity, statusNew
	return o
}

func cashFields(e *message.Confirmation) fields {
	f := fields{tag.Currency: string(e.Currency), tag.NetMoney: cashText(e.Cash), tag.StartCash: cashText(e.StartCash), tag.EndCash: cashText(e.EndCash)}
	if e.StartCash.Set && e.EndCash.Set && e.Contract == message.Classic && len(e.Payments) == 0 {
		f[tag.EndAccruedInterestAmt] = (e.EndCash.Value - e.StartCash.Value).String()
	}
	return f
}

func (t *turn) confirmed(e *message.Confirmation, status string) {
	record := cmp.Or(t.trade(e.Trade), t.earlierTrade(e))
	if record == nil {
		return
	}
	if e.ExtendDays == 0 {
		record.Ends = max(e.End, e.SettlementDate)
	}
	shared := fields{tag.SettlDate: dateText(e.SettlementDate), tag.RegulatoryTradeID: string(e.UTI)}
	if status == unconfirmed {
		shared.With(record.Times)
	}
	report := newBody(msgTradeCaptureReport, fields{
		tag.TradeReportID: t.eventID(), tag.TradeReportTransType: captureNew, tag.TrdMatchID: decimal(e.Trade), tag.PreviouslyReported: "N",
		tag.MatchStatus: status, tag.LastQty: e.Nominal.String(), tag.LastPx: e.Level().String(),
		tag.TradeDate: dateText(e.MatchedAt.Date()), tag.TransactTime: timeText(e.MatchedAt),
	}.With(t.books.termsOf(&e.Book).Fields).With(shared)).Group(tag.NoSides, record.sides(e)...)
	if t.silent {
		report.Fields[tag.TradeReportID] = "R" + decimal(e.Trade) + "-" + decimal(len(record.Captures))
	}
	live := record.standing()
	if at := replacedBy(live, string(e.UTI)); at >= 0 {
		report.Fields.With(fields{tag.TradeReportTransType: captureReplace, tag.TradeReportRefID: live[at].Fields[tag.TradeReportID]})
	}
	for _, p := range record.Parts {
		if p.Fill != nil && len(record.Captures) == 0 {
			p.Fill.Fields.With(shared).With(cashFields(e))
			t.send(*p.Fill)
		}
	}
	t.capture(record, report)
	t.keepTrade(e.Trade, record)
}

func (t *turn) allocated(e *message.Allocated) {
	if t.answers(msgAllocationInstruction) && t.request.Trade == e.Trade {
		t.send(newBody(msgAllocationInstructionAck, fields{tag.AllocID: t.request.Name, tag.AllocStatus: "0", tag.TransactTime: t.timeText()}))
	}
	if record := t.trade(e.Trade); record != nil && e.Reconfirms {
		isUnconfirmed := func(b body) bool { return b.Fields[tag.MatchStatus] == unconfirmed }
		t.withdrawReports(record, slices.DeleteFunc(record.standing(), isUnconfirmed), 0, "allocated again")
		t.keepTrade(e.Trade, record)
	}
}

// earlierTrade stands for one that the session has no record of.
func (t *turn) earlierTrade(e *message.Confirmation) *trade {
	switch t.firm {
	case e.Buyer:
		return &trade{Parts: []part{{Side: message.Bid}}}
	case e.Seller:
		return &trade{Parts: []part{{Side: message.Offer}}}
	}
	return nil
}

// sides lists the firm's own, and then the other if it is disclosed.
func (r *trade) sides(e *message.Confirmation) (sides []fields) {
	firms := [...]message.Participant{message.Bid: e.Buyer, message.Offer: e.Seller}
	for _, p := range r.Parts {
		side := cashFields(e).With(fields{tag.Side: sideText[p.Side], tag.OrderID: noOrder, tag.ClOrdID: p.Name, tag.Account: string(firms[p.Side])})
		if p.Fill != nil {
			side.With(p.Fill.Fields.Only(tag.OrderID, tag.Account))
		}
		sides = append(sides, side)
	}
	if other := opposite(r.Parts[0].Side); len(r.Parts) == 1 && firms[other] != "" {
		sides = append(sides, fields{tag.Side: sideText[other], tag.OrderID: noOrder, tag.Account: string(firms[other])})
	}
	return sides
}

func (t *turn) voided(e *message.Void) {
	record := t.trade(e.Trade)
	if record == nil || len(record.standing()) == 0 {
		return
	}
	for _, p := range record.Parts {
		if p.Fill != nil {
			t.bust(record, p, e.Reason)
		}
	}
	record.Ends, record.Proposal = t.stamp.Time.Date(), nil
	t.withdrawReports(record, record.standing(), 0, e.Reason.String())
	t.keepTrade(e.Trade, record)
}

// bust takes a fill off its order. The venue does not offer the quantity again.
func (t *turn) bust(record *trade, p part, reason message.Ending) {
	fill := p.Fill.Fields
	o := t.order(p.ID)
	if o == nil || o.Number != p.Number { // forgotten, or never an order
		o = &order{Terms: terms{Fields: fill.Only(tag.Symbol, tag.MarketSegmentID, tag.OrderID)}, Name: p.Name, Side: p.Side, Level: record.Level, Status: statusCancelled}
	} else {
		if o.isLive() {
			o.Quantity, o.Busted = o.Quantity-record.Quantity, o.Busted+record.Quantity
		} else if o.Status == statusFilled {
			o.Status = statusCancelled
		}
		level, err := unit.ParseLevel(fill[tag.LastPx])
		t.note(err)
		o.count(level, -record.Quantity)
		t.keep(o)
	}
	more := fields{tag.ExecRefID: fill[tag.ExecID], tag.Text: reason.String()}
	t.tellOf(o, execBust, more.With(fill.Only(tag.TrdMatchID, tag.LastQty, tag.LastPx)))
}
